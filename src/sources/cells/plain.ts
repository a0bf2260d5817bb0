// The plainest spellings of numbers and dates, read in place. Whatever these refuse goes to the full parsers.
import { isCalendarDay } from '../../values/time.js';

const [MINUS, ZERO] = [45, 48];
const POWERS = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** The places of `-123.45` and the like, with at most 15 characters and no leading zero, or else -1. */
export function plainPlaces(codes: Uint16Array, start: number, end: number, point: number): number {
  if (end - start > 15) return -1;
  const first = codes[start] === MINUS ? start + 1 : start;
  let pointAt = end;
  for (let at = first; at < end; at++) {
    const code = codes[at] as number;
    if (code >= ZERO && code <= ZERO + 9) continue;
    if (code !== point || pointAt < end) return -1;
    pointAt = at;
  }
  if (pointAt <= first || pointAt === end - 1 || (pointAt > first + 1 && codes[first] === ZERO)) return -1;
  return pointAt === end ? 0 : end - pointAt - 1;
}

/** The value of such a number. Its digits and its power of ten are both exact, so their quotient is rounded rightly. */
export function plainValue(codes: Uint16Array, start: number, end: number, places: number): number {
  let units = 0;
  for (let at = start; at < end; at++) {
    const digit = (codes[at] as number) - ZERO;
    if (digit >= 0) units = units * 10 + digit;
  }
  const value = places === 0 ? units : units / (POWERS[places] as number);
  return codes[start] === MINUS ? -value : value;
}

/** Two digits as a number, or a number below zero if they are no digits. */
function pairAt(codes: Uint16Array, at: number): number {
  const tens = (codes[at] as number) - ZERO;
  const ones = (codes[at + 1] as number) - ZERO;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -10_000 : tens * 10 + ones;
}

export function isPlainDay(codes: Uint16Array, start: number, end: number): boolean {
  if (end - start !== 10 || codes[start + 4] !== MINUS || codes[start + 7] !== MINUS) return false;
  const year = pairAt(codes, start) * 100 + pairAt(codes, start + 2);
  return year >= 0 && isCalendarDay(year, pairAt(codes, start + 5), pairAt(codes, start + 8));
}
