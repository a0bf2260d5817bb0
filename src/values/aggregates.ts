import { choices } from '../choices.js';
import { TallypressError } from '../errors.js';
import { type Column, isQuantity, type Value, type ValueType } from './column.js';
import { comparator } from './compare.js';
import { Decimal, withoutNoise } from './decimal.js';
import { holdsType } from './fits.js';
import { ExactSum, FloatSum } from './sum.js';

/** Takes a column's values one by one. `result` may be asked at any time, and more than once. */
export interface Accumulator {
  add(value: Value): void;
  /** A decimal result too long for a number is a string of digits. */
  result(): Value;
}

export interface AggregateDefinition {
  /** The type of the result, or `undefined` when the aggregate makes no sense for such a column. */
  type(column: Column): ValueType | undefined;
  /** A fresh accumulator. It is given no empty cells, and none of a tolerant column's odd ones. */
  start(column: Column): Accumulator;
}

/** The aggregates by name. Augment it to type your own. */
export interface Aggregates {
  sum: true;
  count: true;
  avg: true;
  min: true;
  max: true;
}

export type AggregateName = keyof Aggregates;

/** An aggregate made ready for one column. */
export interface BoundAggregate {
  readonly name: string;
  readonly column: Column;
  readonly result: ValueType;
  start(): Accumulator;
}

const sameType = ({ name: _, ...type }: Column): ValueType => type;
const averageScale = (column: Column) => Math.max(column.scale ?? 0, 2);

function startSum(column: Column): Accumulator {
  if (column.type === 'float') {
    const sum = new FloatSum();
    return { add: (value) => sum.add(value as number), result: () => withoutNoise(sum.total) };
  }
  const sum = new ExactSum(column.scale ?? 0);
  return { add: (value) => sum.add(value as number), result: () => held(column, sum.total) };
}

function held(column: Column, value: Decimal): Value {
  return column.type === 'bigdecimal' ? value.toString() : value.toValue();
}

function startAverage(column: Column): Accumulator {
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
      const scale = column.type === 'duration' ? 0 : averageScale(column);
      return held(column, Decimal.of(total).dividedBy(Decimal.of(count), scale));
    },
  };
}

function extreme(sign: 1 | -1): AggregateDefinition {
  return {
    type: sameType,
    start(column) {
      const compare = comparator(column.type);
      let best: Value = null;
      return {
        add(value) {
          if (best === null || sign * compare(value, best) > 0) best = value;
        },
        result: () => best,
      };
    },
  };
}

const registry = new Map<string, AggregateDefinition>(
  Object.entries({
    sum: { type: (column) => (isQuantity(column.type) ? sameType(column) : undefined), start: startSum },
    count: {
      type: () => ({ type: 'integer' }),
      start() {
        let count = 0;
        return { add: () => void count++, result: () => count };
      },
    },
    avg: {
      type(column) {
        if (column.type === 'float' || column.type === 'duration') return sameType(column);
        if (!isQuantity(column.type)) return undefined;
        return {
          ...sameType(column),
          type: column.type === 'bigdecimal' ? 'bigdecimal' : 'decimal',
          scale: averageScale(column),
        };
      },
      start: startAverage,
    },
    min: extreme(-1),
    max: extreme(1),
  } satisfies Record<AggregateName, AggregateDefinition>),
);

export function bindAggregate(name: string, column: Column): BoundAggregate {
  const definition = registry.get(name);
  if (!definition) {
    const message = `There is no aggregate "${name}". ${choices(String(name), registry.keys(), 'aggregates')}`;
    throw new TallypressError('UNKNOWN_AGGREGATE', message, { column: column.name });
  }
  const result = definition.type(column);
  if (!result) {
    const message =
      `Cannot take the ${name} of "${column.name}", which is a ${column.type} column. ` +
      'Declare the type that it should have, and the first cell that does not fit will be named.';
    throw new TallypressError('INVALID_DATA', message, { column: column.name });
  }
  const holds = holdsType(column.type);
  return {
    name,
    column,
    result,
    start() {
      const accumulator = definition.start(column);
      return {
        add(value) {
          if (holds(value)) accumulator.add(value);
        },
        result: () => accumulator.result(),
      };
    },
  };
}
