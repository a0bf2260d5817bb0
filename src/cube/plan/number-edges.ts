import { Decimal } from '../../values/decimal.js';
import type { FieldType } from '../engine.js';
import { ceilDivide, floorDivide } from '../field-types.js';
import type { Grouping } from '../query/checked.js';

/** What bins must cover. An end that the query gave is `fixed`, and a fixed `high` is itself left out. */
export interface Domain {
  readonly low: Decimal;
  readonly high: Decimal;
  readonly fixedLow: boolean;
  readonly fixedHigh: boolean;
}

/** Throws if there would be too many bins. */
export type Allow = (count: number) => void;

const USUAL_COUNT = 10;

const times = (count: bigint | number, step: Decimal) => Decimal.of(count).times(step);
const tenTo = (power: number) => Decimal.of(`1e${power}`);
/** One value alone has no span, so its own size stands in. */
const spanOf = ({ low, high }: Domain) => Number(high.minus(low).toString()) || Math.abs(Number(low.toString()));

function evenEdges(start: Decimal, width: Decimal, count: number): Decimal[] {
  return Array.from({ length: count + 1 }, (_, index) => start.plus(times(index, width)));
}

/** Exactly `count` bins, whose width is a multiple of `step`. The greatest value falls inside the last, or before it. */
export function countedEdges({ low, high, fixedLow, fixedHigh }: Domain, count: number, step: Decimal): Decimal[] {
  const start = fixedLow ? low : times(floorDivide(low, step), step);
  const [span, all] = [high.minus(start), times(count, step)];
  const steps = fixedHigh ? ceilDivide(span, all) : floorDivide(span, all) + 1n;
  return evenEdges(start, times(steps, step), count);
}

export function numberEdges(
  domain: Domain,
  { width: given, count }: Grouping,
  type: FieldType,
  allow: Allow,
): Decimal[] {
  const { low, high, fixedLow, fixedHigh } = domain;
  const finest = type.type === 'float' ? undefined : -(type.scale ?? 0);
  if (count !== undefined) {
    const even = high.minus(low).dividedBy(Decimal.of(count), 6);
    if (fixedHigh && times(count, even).compare(high.minus(low)) === 0) return evenEdges(low, even, count);
    const power = finest ?? Math.floor(Math.log10(spanOf(domain) / count || 1)) - 2;
    return countedEdges(domain, count, tenTo(power));
  }
  const width = (given as Decimal | undefined) ?? roundWidth(spanOf(domain) / USUAL_COUNT, finest);
  const start = fixedLow && given ? low : times(floorDivide(low, width), width);
  const needed = fixedHigh ? ceilDivide(high.minus(start), width) : floorDivide(high.minus(start), width) + 1n;
  allow(Number(needed));
  return evenEdges(start, width, Number(needed));
}

/** The first of 1, 2, 5, 10, 20… that is at least `least`, and no finer than the values are. */
function roundWidth(least: number, finest = Number.NEGATIVE_INFINITY): Decimal {
  const power = Math.max(Math.floor(Math.log10(least || 1)), finest);
  const factor = [1, 2, 5].find((each) => Number(`${each}e${power}`) >= least) ?? 10;
  return times(factor, tenTo(power));
}
