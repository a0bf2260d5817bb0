import type { Shape } from '../shape.js';
import { dateFormat } from './intl.js';

/**
 * A piece of a strftime pattern: words, or a code with its flag (`-` drops the padding, `^` gives capitals).
 *
 * @example
 * const pieces: DatePiece[] = ['Day ', { code: 'd', flag: '-' }];
 */
export type DatePiece = string | { readonly code: string; readonly flag: '' | '-' | '^' };

const DAY_MS = 86_400_000;
const hour12 = (date: Date) => date.getUTCHours() % 12 || 12;
const isoDay = (date: Date) => date.getUTCDay() || 7;
const dayOfYear = (date: Date) =>
  Math.floor((date.getTime() - new Date(0).setUTCFullYear(date.getUTCFullYear())) / DAY_MS) + 1;
/** An ISO week belongs to the year of its Thursday. */
const thursday = (date: Date) => new Date(date.getTime() + (4 - isoDay(date)) * DAY_MS);

const NUMBERS: Record<string, [width: number, fill: string, read: (date: Date) => number]> = {
  Y: [4, '0', (date) => date.getUTCFullYear()],
  y: [2, '0', (date) => date.getUTCFullYear() % 100],
  q: [1, '0', (date) => Math.floor(date.getUTCMonth() / 3) + 1],
  m: [2, '0', (date) => date.getUTCMonth() + 1],
  d: [2, '0', (date) => date.getUTCDate()],
  e: [2, ' ', (date) => date.getUTCDate()],
  j: [3, '0', dayOfYear],
  u: [1, '0', isoDay],
  V: [2, '0', (date) => Math.ceil(dayOfYear(thursday(date)) / 7)],
  G: [4, '0', (date) => thursday(date).getUTCFullYear()],
  H: [2, '0', (date) => date.getUTCHours()],
  k: [2, ' ', (date) => date.getUTCHours()],
  I: [2, '0', hour12],
  l: [2, ' ', hour12],
  M: [2, '0', (date) => date.getUTCMinutes()],
  S: [2, '0', (date) => date.getUTCSeconds()],
  L: [3, '0', (date) => date.getUTCMilliseconds()],
};

const NAMES: Record<string, [part: string, options: Intl.DateTimeFormatOptions, key: (date: Date) => number]> = {
  b: ['month', { month: 'short' }, (date) => date.getUTCMonth()],
  B: ['month', { month: 'long' }, (date) => date.getUTCMonth()],
  a: ['weekday', { weekday: 'short' }, isoDay],
  A: ['weekday', { weekday: 'long' }, isoDay],
  p: ['dayPeriod', { hour: 'numeric', hour12: true }, (date) => Number(date.getUTCHours() >= 12)],
};

const SHORTHANDS: Record<string, string> = {
  F: '%Y-%m-%d',
  D: '%m/%d/%y',
  v: '%e-%^b-%Y',
  R: '%H:%M',
  T: '%H:%M:%S',
  h: '%b',
};

const CODES = Object.keys({ ...NUMBERS, ...NAMES, ...SHORTHANDS });

/**
 * Splits a pattern, with shorthands such as `%F` spelt out.
 *
 * @example
 * const codes = datePieces('%-d %B').filter((piece) => typeof piece !== 'string');
 */
export function datePieces(pattern: string): DatePiece[] {
  return [...pattern.matchAll(/%([-^]?)(.?)|[^%]+/gs)].flatMap(([words, flag, code]): DatePiece | DatePiece[] => {
    if (code === undefined || code === '%') return code ?? words;
    return SHORTHANDS[code] ? datePieces(SHORTHANDS[code]) : { code, flag: flag as '' | '-' | '^' };
  });
}

export const datePatternShape: Shape = {
  expected: 'a pattern such as "%d.%m.%Y"',
  accepts: (value) => typeof value === 'string' && value.includes('%'),
  inspect: (pattern: string, path) =>
    datePieces(pattern).flatMap((piece) =>
      typeof piece === 'string' || CODES.includes(piece.code)
        ? []
        : `"${path}" has the unknown code %${piece.code}. The codes are %${CODES.join(' %')}.`,
    ),
};

/** Compiles a pattern. The function that it gives reads a date's UTC fields. */
export function datePattern(pattern: string, locale: string): (date: Date) => string {
  const pieces = datePieces(pattern);
  const hasDay = pieces.some((piece) => typeof piece !== 'string' && 'de'.includes(piece.code));
  const writers = pieces.map((piece): ((date: Date) => string) => {
    if (typeof piece === 'string') return () => piece;
    const number = NUMBERS[piece.code];
    if (!number) return nameWriter(piece.code, piece.flag === '^', locale, hasDay);
    const [width, fill, read] = number;
    return (date) => String(read(date)).padStart(piece.flag === '-' ? 0 : width, fill);
  });
  return (date) => writers.reduce((text, write) => text + write(date), '');
}

function nameWriter(code: string, capitals: boolean, locale: string, hasDay: boolean): (date: Date) => string {
  const [part, options, key] = NAMES[code] as (typeof NAMES)[string];
  const names: string[] = [];
  const nameOf = (date: Date) => {
    const format = (more: Intl.DateTimeFormatOptions) =>
      dateFormat(locale, { ...options, ...more, calendar: 'gregory' });
    // Slavic languages decline a month that follows a day. Where the month is a number, its name includes a suffix.
    const found = format(hasDay ? { day: 'numeric' } : {})
      .formatToParts(date)
      .find(({ type }) => type === part)?.value;
    const name = found === undefined || /^\d+$/.test(found) ? format({}).format(date) : found;
    return capitals ? name.toLocaleUpperCase(locale) : name;
  };
  return (date) => {
    names[key(date)] ??= nameOf(date);
    return names[key(date)] as string;
  };
}
