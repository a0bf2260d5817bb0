import { TallypressError } from '../../errors.js';
import type { Value, ValueType } from '../../values/column.js';
import type { Decimal } from '../../values/decimal.js';
import type { Model } from '../definition/model.js';
import type { Cuts, FieldType, Interval } from '../engine.js';
import { countWhile } from '../field-types.js';
import type { Grouping } from '../query/checked.js';
import { assertBinCount } from '../query/size.js';
import type { Span } from '../query/values.js';
import { letteringOf } from './bin-labels.js';
import type { Clock } from './clock.js';
import { intervalOf, isEmpty } from './conditions.js';
import { type Domain, numberEdges } from './number-edges.js';
import { timeEdges } from './time-edges.js';

/** From `min`, inclusive, to `max`, exclusive. An open end is `null`. */
export interface Bin {
  readonly min: Value;
  readonly max: Value;
  readonly label: string;
}

export interface Bins {
  /** `null` is the bin of empty values. */
  readonly list: readonly (Bin | null)[];
  /** How many are shown even with no facts. The rest is the bin of empty values that nobody asked for. */
  readonly filled: number;
  readonly cuts: Cuts;
  readonly labelType: ValueType;
  readonly edgeType: ValueType;
}

type Stretch = (Interval & { readonly label?: string | undefined }) | null;

export function listedBins({ bins = [], dimension }: Grouping, type: FieldType, clock: Clock, model: Model): Bins {
  const stretches = bins.map((bin, index): Stretch => {
    const interval = bin && intervalOf(bin, clock);
    if (!interval || !isEmpty(interval)) return interval && { ...interval, label: bin?.label };
    const message = `Bin ${index + 1} of ${dimension.field.owner} can hold nothing. Its "max" must be above its "min".`;
    throw new TallypressError('INVALID_OPTIONS', message);
  });
  const edges = stretches
    .flatMap((stretch) => [stretch?.min ?? [], stretch?.max ?? []].flat())
    .sort((a, b) => a.compare(b))
    .filter((edge, at, all) => at === 0 || edge.compare(all[at - 1] as Decimal) !== 0);
  const cellAt = (position: Decimal) => countWhile(edges, (edge) => edge.compare(position) <= 0);
  const runs = stretches.map((stretch): [number, number] =>
    stretch ? [stretch.min ? cellAt(stretch.min) : 0, stretch.max ? cellAt(stretch.max) - 1 : edges.length] : [-1, -1],
  );
  const overlap = runs.some(([first, last]) => last > first) || new Set(runs.map(([at]) => at)).size < runs.length;
  return {
    ...lettered(stretches, edges, type, undefined, clock, model),
    filled: bins.length,
    cuts: { edges, runs, overlap },
  };
}

/** Bins side by side that cover a domain. With no domain there is only the bin of empty values. */
export function tiledBins(
  grouping: Grouping,
  domain: Domain | undefined,
  type: FieldType,
  clock: Clock,
  model: Model,
): Bins {
  const { dimension, width } = grouping;
  const allow = (count: number) => assertBinCount(count, dimension.field, model.limits);
  const { edges, span } =
    dimension.type === 'number'
      ? { edges: domain ? numberEdges(domain, grouping, type, allow) : [], span: undefined }
      : domain
        ? timeEdges(domain, grouping, type, clock, allow)
        : { edges: [], span: width as Span | undefined };
  if (type.type === 'float' && new Set(edges.map((edge) => Number(edge.toString()))).size < edges.length) {
    const message = `The bins of ${dimension.field.owner} are narrower than floats of that size can tell. Use wider bins.`;
    throw new TallypressError('INVALID_OPTIONS', message);
  }
  const stretches = edges.slice(1).map((max, at) => ({ min: edges[at], max }));
  const runs = [...stretches.map((_, at) => [at + 1, at + 1] as const), [-1, -1] as const];
  return {
    ...lettered([...stretches, null], edges, type, span, clock, model),
    filled: stretches.length,
    cuts: { edges, runs, overlap: false },
  };
}

function lettered(
  stretches: readonly Stretch[],
  edges: readonly Decimal[],
  type: FieldType,
  span: Span | undefined,
  clock: Clock,
  { labels }: Model,
) {
  const { label, edge, labelType, edgeType } = letteringOf(edges, type, span, clock, labels);
  const end = (position: Decimal | undefined) => (position ? edge(position) : null);
  const list = stretches.map(
    (each) => each && { min: end(each.min), max: end(each.max), label: each.label ?? label(each) },
  );
  return { list, labelType, edgeType };
}
