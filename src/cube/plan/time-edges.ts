import { Decimal } from '../../values/decimal.js';
import type { FieldType } from '../engine.js';
import type { Grouping } from '../query/checked.js';
import { addMonths, DAY, HOUR, lengthOf, readSpan, type Span } from '../query/values.js';
import type { Clock } from './clock.js';
import { type Allow, countedEdges, type Domain } from './number-edges.js';

const USUAL_WIDTHS = 'minute,5 minutes,15 minutes,hour,6 hours,day,week,month,quarter,year,10 years,100 years';
const USUAL_MOST = 40;

const modulo = (a: number, b: number) => ((a % b) + b) % b;
const numberOf = (position: Decimal) => Math.floor(Number(position.toString()));

/** The finest usual width that makes few enough bins to read. */
function usualSpan(length: number, { type }: FieldType): Span {
  const spans = USUAL_WIDTHS.split(',').map((width) => readSpan(width, ''));
  const fits = (span: Span) => length / lengthOf(span) <= USUAL_MOST && (type !== 'date' || lengthOf(span) >= DAY);
  return spans.find(fits) ?? (spans.at(-1) as Span);
}

/** Where counting begins: at midnight, on a Monday, or in a month that the width divides, so quarters are quarters. */
function originOf(wall: number, { unit, months, milliseconds }: Span): number {
  const midnight = wall - modulo(wall, DAY);
  const date = new Date(midnight);
  if (unit === 'week') return midnight - modulo(date.getUTCDay() - 1, 7) * DAY;
  if (months === 0) return midnight;
  const month = date.getUTCFullYear() * 12 + date.getUTCMonth();
  return addMonths(date.setUTCDate(1), milliseconds === 0 ? -modulo(month, months) : 0);
}

export function timeEdges(
  domain: Domain,
  { width, count }: Grouping,
  type: FieldType,
  clock: Clock,
  allow: Allow,
): { edges: Decimal[]; span?: Span } {
  if (count !== undefined) return { edges: countedEdges(domain, count, Decimal.of(type.type === 'date' ? DAY : 1000)) };
  const [low, high] = [numberOf(domain.low), numberOf(domain.high) - (domain.fixedHigh ? 1 : 0)];
  const span = (width as Span | undefined) ?? usualSpan(high - low, type);
  const length = lengthOf(span);
  // The estimate refuses millions before any is made. Near the limit, only the true count decides.
  allow(Math.floor((high - low) / length) - 1);
  const [first, last] = [clock.wallAt(low), clock.wallAt(high)];
  const origin = originOf(first, span);
  // Around a clock change, later instants can show earlier times, so the walk starts early and ends late.
  const margin = 3 * HOUR;
  const positions = new Set<number>();
  for (let step = Math.floor((first - margin - origin) / length) - 1; ; step++) {
    const wall = addMonths(origin, step * span.months) + step * span.milliseconds;
    // An hour that comes twice is two bins. A longer bin just gets longer.
    for (const position of clock.positionsOf(wall).slice(0, length <= HOUR ? 2 : 1)) positions.add(position);
    if (wall > last + margin) break;
  }
  const sorted = [...positions].sort((a, b) => a - b);
  const edges = sorted.slice(
    sorted.findLastIndex((edge) => edge <= low),
    sorted.findIndex((edge) => edge > high) + 1,
  );
  allow(edges.length - 1);
  return { edges: edges.map((edge) => Decimal.of(edge)), span };
}
