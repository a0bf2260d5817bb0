import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import type { ColumnType, Value } from '../../values/column.js';
import { converter, EXPECTED } from '../../values/convert.js';
import { Decimal } from '../../values/decimal.js';
import { epochOf, isInstant, isIsoDate, isIsoDatetime, parseDuration } from '../../values/time.js';
import type { Binning, TimeUnit } from './types.js';

export const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

/** A time that a query names, in milliseconds since 1970. `end` closes the year, month or day that it spells. */
export interface Moment {
  readonly epoch: number;
  readonly end: number;
  readonly instant: boolean;
}

/** A span on the calendar. `unit` is the largest that was named, and bins begin where one of those does. */
export interface Span {
  readonly unit: TimeUnit;
  readonly months: number;
  readonly milliseconds: number;
}

export function unfit(value: unknown, owner: string, expected: string): TallypressError {
  return new TallypressError('INVALID_VALUE', `${quote(value)} does not suit ${owner}, which needs ${expected}.`);
}

export function readValue(given: unknown, type: ColumnType, owner: string): Value {
  const value = converter(type)(given);
  if (value === undefined) throw unfit(given, owner, EXPECTED[type]);
  return value;
}

/** A duration such as `8:30` counts as its seconds. */
export function readNumber(given: unknown, owner: string): Decimal {
  const text = typeof given === 'string' || typeof given === 'number' ? String(given).trim() : '';
  const number = text.length > 80 ? undefined : Decimal.parse(String(parseDuration(text) ?? text));
  if (!number || number.scale > 30 || Math.abs(Number(number.toString())) >= 1e30) {
    throw unfit(given, owner, 'a number of at most 30 digits on either side of the point');
  }
  return number;
}

export function addMonths(epoch: number, months: number): number {
  const date = new Date(epoch);
  return date.setUTCMonth(date.getUTCMonth() + months);
}

export function readMoment(given: unknown, owner: string): Moment {
  const text = given instanceof Date ? given.toISOString() : String(given).trim();
  const [, year, month, quarter] = /^(\d{4})(?:-(0[1-9]|1[0-2])|-Q([1-4]))?$/.exec(text) ?? [];
  if (year) {
    const epoch = addMonths(epochOf(`${year}-${month ?? '01'}-01`), 3 * (Number(quarter ?? 1) - 1));
    return { epoch, end: addMonths(epoch, month ? 1 : quarter ? 3 : 12), instant: false };
  }
  if (isIsoDate(text)) return { epoch: epochOf(text), end: epochOf(text) + DAY, instant: false };
  if (isIsoDatetime(text)) return { epoch: epochOf(text), end: epochOf(text) + 1, instant: isInstant(text) };
  throw unfit(given, owner, 'a time such as 2026, 2026-03, 2026-03-01 or 2026-03-01T08:30');
}

const UNITS = new Map<TimeUnit, [months: number, milliseconds: number]>([
  ['year', [12, 0]],
  ['quarter', [3, 0]],
  ['month', [1, 0]],
  ['week', [0, 7 * DAY]],
  ['day', [0, DAY]],
  ['hour', [0, HOUR]],
  ['minute', [0, MINUTE]],
]);

export const lengthOf = ({ months, milliseconds }: Span) => months * 30.436875 * DAY + milliseconds;

/** `{ months: 1, days: 15 }` is `1 months 15 days`. */
export const widthText = (width: Binning['binWidth']): string =>
  typeof width === 'object'
    ? Object.entries(width)
        .flatMap(([unit, count]) => (count === undefined ? [] : `${count} ${unit}`))
        .join(' ')
    : String(width ?? '');

export function readSpan(width: Binning['binWidth'], owner: string): Span {
  const text = widthText(width);
  const counts = new Map<string, number>();
  const rest = text.slice(0, 200).replace(/(?:(\d+) *)?([a-z]+)/gi, (whole, count = '1', word: string) => {
    const unit = word.toLowerCase().replace(/s$/, '') as TimeUnit;
    counts.set(unit, (counts.get(unit) ?? 0) + Number(count));
    return UNITS.has(unit) ? '' : whole;
  });
  const used = [...UNITS].filter(([unit]) => counts.get(unit));
  const total = (at: 0 | 1) => used.reduce((sum, [unit, size]) => sum + size[at] * (counts.get(unit) ?? 0), 0);
  const span = used[0] && { unit: used[0][0], months: total(0), milliseconds: total(1) };
  if (span && text.length <= 200 && rest.trim() === '' && lengthOf(span) <= 1000 * 366 * DAY) return span;
  const expected = `a bin width such as "3 months", of at most 1000 years, in ${[...UNITS.keys()].join('s, ')}s`;
  throw unfit(text, owner, expected);
}
