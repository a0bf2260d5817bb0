import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { bindAggregate } from '../../values/aggregates/registry.js';
import { isQuantity, type Value, type ValueType } from '../../values/column.js';
import { converter, EXPECTED } from '../../values/convert.js';
import { Decimal, withoutNoise } from '../../values/decimal.js';
import type { Aggregation, Derivation, Field, Measure } from '../definition/model.js';
import type { Engine, Part, Raw, Tallies } from '../engine.js';
import { orderOf, settled } from './cells.js';

/** How a measure's figure is made of a group's raw parts. A group with no facts has none of them. */
export interface Recipe {
  readonly measure: Measure;
  readonly type: ValueType;
  readonly parts: readonly Part[];
  figure(raws: Raws): Value;
  /** The values of a `list`. It has no total, which would only repeat them all. */
  items?(raws: Raws): Value[];
}

export type Raws = (part: Part) => Raw;

export const partsOf = (recipes: readonly Recipe[]): Part[] => [...new Set(recipes.flatMap(({ parts }) => parts))];

export function recipesFor(measures: readonly Measure[], engine: Engine): Recipe[] {
  const known: Part[] = [];
  function partOf(kind: Part['kind'], field: Field | undefined): Part {
    const part = known.find((each) => each.kind === kind && each.field === field) ?? { kind, field };
    known.push(part);
    return part;
  }
  function recipeOf(measure: Measure): Recipe {
    const made =
      measure.kind === 'derived' ? derived(measure, measure.of.map(recipeOf)) : aggregated(measure, engine, partOf);
    return { ...made, measure, type: { ...made.type, ...(measure.unit && { unit: measure.unit }) } };
  }
  return measures.map(recipeOf);
}

type Made = Omit<Recipe, 'measure'>;

const held = ({ type }: ValueType, value: Decimal): Value =>
  type === 'bigdecimal' ? value.toString() : value.toValue();

function aggregated(
  { name, aggregate, field, distinct }: Aggregation,
  engine: Engine,
  partOf: (kind: Part['kind'], field: Field | undefined) => Part,
): Made {
  const { type, scale, unit }: ValueType = field ? engine.typeOf(field) : { type: 'integer' };
  const { type: source } = settled({ type, scale, unit }, []);
  const { result } = bindAggregate(aggregate, { ...source, name });
  const single = (kind: Part['kind'], finish: (raw: Raw) => Value): Made => {
    const part = partOf(kind, field);
    return { type: result, parts: [part], figure: (raws) => finish(raws(part)) };
  };
  if (aggregate === 'count' || aggregate === 'countDistinct') {
    return single(aggregate === 'count' && !distinct ? 'count' : 'distinct', (count = 0) => count as number);
  }
  // No database orders text as a Table does, so the extremes of text are picked here.
  if ((aggregate === 'min' || aggregate === 'max') && type !== 'text')
    return single(aggregate, (raw = null) => raw as Value);
  if (aggregate === 'sum' && !distinct) {
    if (type === 'float') return single('sum', (sum = 0) => withoutNoise(sum as number));
    return single('sum', (sum = Decimal.ZERO) => held(result, Decimal.ZERO.round(scale ?? 0).plus(sum as Decimal)));
  }
  if (aggregate === 'avg' && !distinct) {
    const [sum, count] = [partOf('sum', field), partOf('count', field)];
    const figure = (raws: Raws) => {
      const times = raws(count) as number | undefined;
      if (!times) return null;
      if (type === 'float') return withoutNoise(withoutNoise(raws(sum) as number) / times);
      return held(result, (raws(sum) as Decimal).dividedBy(Decimal.of(times), result.scale ?? 0));
    };
    return { type: result, parts: [sum, count], figure };
  }
  // Any other aggregate is fed the values in ascending order, from a count of each.
  const part = partOf('values', field);
  const compare = orderOf(source);
  const tallied = (raws: Raws) => {
    const tallies = ((raws(part) ?? []) as Tallies).toSorted(([a], [b]) => compare(a, b));
    const { type, cells } = settled(
      source,
      tallies.map(([value]) => value),
    );
    return { type, cells, times: tallies.map(([, times]) => (distinct ? 1 : times)) };
  };
  const figure = (raws: Raws) => {
    const { type, cells, times } = tallied(raws);
    const accumulator = bindAggregate(aggregate, { ...type, name }).start();
    for (const [at, cell] of cells.entries()) for (let left = times[at] ?? 0; left > 0; left--) accumulator.add(cell);
    return accumulator.result();
  };
  const items = (raws: Raws) => {
    const { cells, times } = tallied(raws);
    return cells.flatMap((cell, at) => new Array<Value>(times[at] ?? 0).fill(cell));
  };
  return { type: result, parts: [part], figure, ...(aggregate === 'list' && { items }) };
}

function derived({ name, formula, type }: Derivation, inputs: readonly Recipe[]): Made {
  for (const input of inputs) {
    if (isQuantity(input.type.type)) continue;
    const message = `The measure "${name}" needs numbers, and "${input.measure.name}" gives ${input.type.type} values.`;
    throw new TallypressError('INVALID_DEFINITION', message);
  }
  const convert = converter(type.type, type.scale);
  function figure(raws: Raws): Value {
    const figures = inputs.map((input) => input.figure(raws));
    if (figures.some((each) => each === null || !Number.isFinite(Number(each)))) return null;
    if (!formula) {
      const [of, to] = figures.map((each) => Decimal.of(each as number)) as [Decimal, Decimal];
      return to.units === 0n ? null : of.dividedBy(to, type.scale ?? 0).toValue();
    }
    const result = formula(Object.fromEntries(inputs.map(({ measure }, at) => [measure.name, Number(figures[at])])));
    // A division by zero has no figure, as in a ratio.
    if (result === null || result === undefined || (typeof result === 'number' && !Number.isFinite(result)))
      return null;
    const value = convert(result);
    if (value !== undefined) return value;
    const message = `The measure "${name}" gave ${quote(result)}, which is not ${EXPECTED[type.type]}. Declare its \`valueType\`.`;
    throw new TallypressError('INVALID_VALUE', message);
  }
  return { type, parts: inputs.flatMap(({ parts }) => parts), figure };
}
