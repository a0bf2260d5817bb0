import type { Value } from '../../values/column.js';
import { aggregationsOf, type Dimension, type Field, type Model } from '../definition/model.js';
import type { Condition, Engine, FieldType, Part, Selection, Slot } from '../engine.js';
import { positionOf, tooManyRows, wrongData } from '../field-types.js';
import type { CheckedQuery, Grouping } from '../query/checked.js';
import { type Bins, listedBins, tiledBins } from './bins.js';
import { Clock } from './clock.js';
import { conditionOf, heldValues, intervalOf, united } from './conditions.js';
import type { Domain } from './number-edges.js';

/** A dimension that is grouped by. */
export interface Axis {
  readonly dimension: Dimension;
  readonly type: FieldType;
  readonly idType: FieldType | undefined;
  /** One, and a second for an identifier. */
  readonly slots: readonly Slot[];
  readonly bins: Bins | undefined;
  /** The categories that the definition lists, in their order. */
  readonly listed: readonly Value[];
  /** The categories that are wanted even if they have no facts. */
  readonly expected: readonly Value[];
}

export interface Plan {
  readonly selection: Selection;
  readonly axes: readonly Axis[];
}

/** Every field that a query reads. */
export function fieldsOf({ by, demands, needed }: CheckedQuery): Field[] {
  const fields = [
    ...by.flatMap(({ dimension }) => [dimension.field, dimension.id]),
    ...demands.map(({ field }) => field),
    ...needed.flatMap(aggregationsOf).map(({ field }) => field),
  ];
  return [...new Set(fields)].filter((field) => field !== undefined);
}

export async function planQuery(query: CheckedQuery, model: Model, engine: Engine): Promise<Plan> {
  const { timeZone } = query;
  const conditions = query.demands.map((demand) => conditionOf(demand, engine.typeOf(demand.field), timeZone));
  // Facts in none of the listed bins are left out of the totals too, so that these match the rows.
  for (const { dimension, bins } of query.by) {
    if (!bins) continue;
    const { field } = dimension;
    const clock = new Clock(engine.typeOf(field), timeZone);
    const intervals = united(bins.flatMap((bin) => (bin ? intervalOf(bin, clock) : [])));
    conditions.push({ field, not: false, blank: bins.includes(null), values: [], intervals });
  }
  const selection = { conditions, tests: query.tests };
  const axes: Axis[] = [];
  let product = 1;
  for (const grouping of query.by) {
    const { dimension } = grouping;
    const { field, id } = dimension;
    const type = engine.typeOf(field);
    const clock = new Clock(type, timeZone);
    const asked = grouping.asked && conditions[query.demands.indexOf(grouping.asked)];
    let bins: Bins | undefined;
    if (grouping.bins) bins = listedBins(grouping, type, clock, model);
    else if (dimension.type !== 'category') {
      bins = tiledBins(grouping, await domainOf(grouping, asked, selection, engine), type, clock, model);
    }
    product *= bins?.filled || 1;
    if (product > model.limits.rows && query.fill !== 'none') throw tooManyRows(model.limits.rows);
    const listed = dimension.values.flatMap((value) => heldValues(value, type, field.owner, clock));
    const wanted = (value: Value) =>
      conditions.every((each) => each.field !== field || each.values.includes(value) !== each.not);
    axes.push({
      dimension,
      type,
      idType: id && engine.typeOf(id),
      slots: [{ field, cuts: bins?.cuts }, ...(id ? [{ field: id }] : [])],
      bins,
      listed,
      expected: id ? [] : (asked?.values ?? listed).filter(wanted),
    });
  }
  return { selection, axes };
}

/** The range that the query asks for, with an end that it leaves open taken from the facts. */
async function domainOf(
  { dimension: { field } }: Grouping,
  asked: Condition | undefined,
  selection: Selection,
  engine: Engine,
): Promise<Domain | undefined> {
  const intervals = asked?.values.length === 0 ? asked.intervals : [];
  let [low, high] = [intervals[0]?.min, intervals.at(-1)?.max];
  const fixed = { fixedLow: low !== undefined, fixedHigh: high !== undefined };
  if (!low || !high) {
    const parts: Part[] = [
      { kind: 'min', field },
      { kind: 'max', field },
    ];
    const [group] = await engine.gather(selection, [], parts, 1);
    const [least, most] = parts.map((_, at) => {
      const value = (group?.parts[at] ?? null) as Value;
      if (typeof value === 'number' && !Number.isFinite(value)) {
        throw wrongData(
          field,
          `has the value ${value}, which no bin of a width can hold. Filter it out, or list the bins.`,
        );
      }
      return value === null ? undefined : positionOf(value, engine.typeOf(field));
    });
    [low, high] = [low ?? least, high ?? most];
  }
  return low && high && { low, high, ...fixed };
}
