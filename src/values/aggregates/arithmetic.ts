import { type Column, isNumeric, isQuantity, type Value, type ValueType } from '../column.js';
import { comparator } from '../compare.js';
import { Decimal, withoutNoise } from '../decimal.js';
import { ExactSum, FloatSum } from '../sum.js';
import { type Accumulator, type Aggregate, keeping, sameType } from './definition.js';

const held = (column: Column, value: Decimal): Value =>
  column.type === 'bigdecimal' ? value.toString() : value.toValue();

function startSum(column: Column): Accumulator {
  if (column.type === 'float') {
    const sum = new FloatSum();
    return { add: (value) => sum.add(value as number), result: () => withoutNoise(sum.total) };
  }
  const sum = new ExactSum(column.scale ?? 0);
  return { add: (value) => sum.add(value as number), result: () => held(column, sum.total) };
}

/** The type of a mean: decimals with at least `scale` places. */
function meanType(column: Column, scale: number): ValueType | undefined {
  if (column.type === 'float' || column.type === 'duration') return sameType(column);
  if (!isQuantity(column.type)) return undefined;
  return { ...sameType(column), type: column.type === 'bigdecimal' ? 'bigdecimal' : 'decimal', scale };
}

function startMean(column: Column, scale: number): Accumulator {
  const sum = startSum(column);
  let count = 0;
  return {
    add(value) {
      sum.add(value);
      count++;
    },
    result() {
      if (count === 0) return null;
      const total = sum.result() as number;
      if (column.type === 'float') return withoutNoise(total / count);
      return held(column, Decimal.of(total).dividedBy(Decimal.of(count), column.type === 'duration' ? 0 : scale));
    },
  };
}

const averageScale = ({ scale = 0 }: Column) => Math.max(scale, 2);
/** One more place holds the point between two values exactly. */
const medianScale = ({ scale = 0 }: Column) => scale + 1;

/** `lost` is 1 for a sample and 0 for a whole population. */
function spread(lost: 0 | 1, finish: (variance: number) => number): Aggregate {
  return {
    type: ({ type }) => (isNumeric(type) ? { type: 'float' } : undefined),
    start(column) {
      // Welford's method, on distances from the first value, which are exact however large the values are.
      let [count, mean, squares] = [0, 0, 0];
      let first: Value = null;
      return {
        add(value) {
          first ??= value;
          const distance =
            column.type === 'float' ? Number(value) - Number(first) : exactDistance(value, first, column.scale ?? 0);
          const step = distance - mean;
          mean += step / ++count;
          squares += step * (distance - mean);
        },
        result: () => (count > lost ? withoutNoise(finish(squares / (count - lost))) : null),
      };
    },
  };
}

function exactDistance(value: Value, first: Value, scale: number): number {
  const unit = 10 ** scale;
  if (typeof value === 'number' && typeof first === 'number' && (Math.abs(value) + Math.abs(first)) * unit < 1e15) {
    return (Math.round(value * unit) - Math.round(first * unit)) / unit;
  }
  return Number(
    Decimal.of(value as string)
      .minus(Decimal.of(first as string))
      .toString(),
  );
}

export const arithmetic = {
  sum: { type: (column) => (isQuantity(column.type) ? sameType(column) : undefined), start: startSum },
  avg: {
    type: (column) => meanType(column, averageScale(column)),
    start: (column) => startMean(column, averageScale(column)),
  },
  median: {
    type: (column) => meanType(column, medianScale(column)),
    start: (column) =>
      keeping((values) => {
        const middle = startMean(column, medianScale(column));
        values.sort(comparator(column.type));
        for (const value of values.slice((values.length - 1) >> 1, (values.length >> 1) + 1)) middle.add(value);
        return middle.result();
      }),
  },
  variance: spread(1, Number),
  variancePopulation: spread(0, Number),
  deviation: spread(1, Math.sqrt),
  deviationPopulation: spread(0, Math.sqrt),
} satisfies Record<string, Aggregate>;
