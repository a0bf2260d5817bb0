import { holdsType } from '../../../values/fits.js';
import { dateFormat } from '../../../values/intl.js';
import { epochOf } from '../../../values/time.js';
import type { ChartX } from '../laid-chart.js';
import type { Span, Tick } from './number-ticks.js';

// Positions are wall-clock times taken as UTC, so a day always has 24 hours and no time zone comes into it.

const DAY = 86_400_000;
const LENGTHS = { second: 1000, minute: 60_000, hour: 3_600_000, day: DAY, month: 30.44 * DAY, year: 365.25 * DAY };
/** 5 January 1970, from which weeks are counted. */
const MONDAY = 4 * DAY;

type Unit = keyof typeof LENGTHS;

const STEPS: Record<Unit, number[]> = {
  second: [1, 5, 15, 30],
  minute: [1, 5, 15, 30],
  hour: [1, 3, 6, 12],
  day: [1, 2, 7, 14],
  month: [1, 2, 3, 6],
  year: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000],
};

const CLOCK = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
const DATE = { dateStyle: 'medium' } as const;
const YEAR = { year: 'numeric' } as const;

/** What each tick says, and what stands under it whenever that changes. */
const WORDING: Record<Unit, [text: Intl.DateTimeFormatOptions, note?: Intl.DateTimeFormatOptions]> = {
  second: [{ ...CLOCK, second: '2-digit' }, DATE],
  minute: [CLOCK, DATE],
  hour: [CLOCK, DATE],
  day: [{ month: 'short', day: 'numeric' }, YEAR],
  month: [{ month: 'short' }, YEAR],
  year: [YEAR],
};

/** Monthly figures get no ticks for days, and daily ones none for hours. */
function grainOf(positions: readonly number[]): Unit {
  if (positions.some((position) => position % DAY !== 0)) return 'second';
  if (positions.some((position) => new Date(position).getUTCDate() !== 1)) return 'day';
  return positions.some((position) => new Date(position).getUTCMonth() !== 0) ? 'month' : 'year';
}

function multiples(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

function positionsOf([low, high]: Span, unit: Unit, step: number): number[] {
  if (unit !== 'month' && unit !== 'year')
    return multiples(low - MONDAY, high - MONDAY, step * LENGTHS[unit]).map((position) => position + MONDAY);
  const monthOf = (position: number) => new Date(position).getUTCFullYear() * 12 + new Date(position).getUTCMonth();
  return multiples(monthOf(low), monthOf(high), unit === 'year' ? step * 12 : step)
    .map((month) => new Date(0).setUTCFullYear(0, month, 1))
    .filter((position) => position >= low);
}

/** Ways to mark a time axis with at most about `most` ticks, the densest first. */
export function* timeTicks(x: ChartX, span: Span, most: number, locale: string): Generator<Tick[]> {
  const units = Object.keys(STEPS) as Unit[];
  for (const unit of units.slice(units.indexOf(grainOf(x.positions)))) {
    for (const step of STEPS[unit]) {
      if ((span[1] - span[0]) / (step * LENGTHS[unit]) > most) continue;
      const positions = positionsOf(span, unit, step);
      if (positions.length > 1) yield worded(positions, unit, x, locale);
    }
  }
  const ends = [...new Set(span)].map((position) => ({ position, text: x.texts[x.positions.indexOf(position)] ?? '' }));
  yield ends;
  yield ends.slice(0, 1);
}

/** Labels for every `stride`th of some days that stand as categories, worded as a time axis would word them. */
export function dayTicks(x: ChartX, locale: string): ((stride: number) => Tick[]) | undefined {
  const holds = holdsType('date');
  if (x.type !== 'date' || x.format?.date !== 'iso' || x.values.length < 2 || !x.values.every(holds)) return undefined;
  const days = x.values.map((day) => epochOf(day as string));
  // Out of order, a reader could not tell which year a label without one belongs to.
  if (days.some((day, at) => day < (days[at - 1] ?? day))) return undefined;
  const unit = grainOf(days);
  return (stride) => {
    const shown = days.filter((_, at) => at % stride === 0);
    return worded(shown, unit, x, locale).map((tick, at) => ({ ...tick, position: at * stride }));
  };
}

function worded(positions: readonly number[], unit: Unit, x: ChartX, locale: string): Tick[] {
  if (x.format?.date !== 'iso') {
    const iso = (position: number) => new Date(position).toISOString().slice(0, x.type === 'date' ? 10 : 19);
    return positions.map((position) => ({ position, text: x.display(iso(position)) }));
  }
  // The ticks fall on Gregorian months, whichever calendar the locale prefers.
  const [texts = [], notes = []] = WORDING[unit].map((options) => {
    const intl = dateFormat(x.format?.locale ?? locale, { ...options, calendar: 'gregory' });
    return positions.map((position) => intl.format(position));
  });
  const noteAt = (at: number) => (notes[at] === notes[at - 1] ? undefined : notes[at]);
  return positions.map((position, at) => ({ position, text: texts[at] ?? '', note: noteAt(at) }));
}
