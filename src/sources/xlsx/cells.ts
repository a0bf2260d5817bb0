import { Decimal, withoutNoise } from '../../values/decimal.js';
import { decimalPlaces } from '../../values/infer.js';
import { durationText } from '../../values/time.js';
import { serialToIso } from '../cells/dates.js';
import type { Cell } from '../grid.js';
import { currencyIn, maskOf } from './format-codes.js';

/** What a number format says about the numbers that it shows. */
export interface Meaning {
  readonly kind: 'number' | 'text' | 'date' | 'datetime' | 'time' | 'duration';
  /** The decimals that it always shows. */
  readonly scale: number;
  readonly unit?: string | undefined;
  /** A format such as 00000-0000 makes codes of whole numbers. */
  readonly mask?: ((digits: string) => string) | undefined;
}

/** The formats that a workbook uses by number alone (ECMA-376, 18.8.30), as far as their meaning goes. */
function builtInFormat(id: number): string {
  const within = (...bounds: number[]) =>
    bounds.some((low, at) => at % 2 === 0 && id >= low && id <= (bounds[at + 1] ?? low));
  if (id === 46) return '[h]:mm';
  if (within(18, 21, 32, 33, 45, 47)) return 'h:mm';
  if (within(14, 17, 27, 31, 34, 36, 50, 58)) return 'yyyy-mm-dd';
  if (within(2, 2, 4, 4, 7, 8, 39, 40, 43, 44)) return '0.00';
  return { 9: '0%', 10: '0.00%', 22: 'yyyy-mm-dd h:mm', 49: '@' }[id] ?? 'General';
}

/** Excel allows no more, and the patterns that read a format are quick only on a short one. */
const LONGEST_FORMAT = 255;

export function meaningOf(id: number, custom: string | undefined): Meaning {
  const code = custom?.slice(0, LONGEST_FORMAT) ?? builtInFormat(id);
  // Only the first section counts, without its literal text, colours and locale.
  const bare = code.replace(/"[^"]*"|\\.|[_*].|\[(?!(h+|m+|s+)\])[^\]]*\]|General|E[+-]/gi, '').split(';')[0] ?? '';
  if (bare === '@') return { kind: 'text', scale: 0 };
  const [day, time] = [/[yd]|mmm/i.test(bare), /[hs[]/i.test(bare)];
  if (bare.includes('[')) return { kind: 'duration', scale: 0 };
  if (day || time) return { kind: !day ? 'time' : time ? 'datetime' : 'date', scale: 0 };
  const places = /\.(0+)/.exec(bare)?.[1]?.length ?? 0;
  if (bare.includes('%')) return { kind: 'number', scale: places + 2, unit: '%' };
  const unit = currencyIn(code);
  return { kind: 'number', scale: places, unit, mask: unit ? undefined : maskOf(code) };
}

const DAY_MS = 86_400_000;
/** A clock format hides whole days. A few are a sum of hours, and this many (from 1927 on) are a date. */
const DAYS_OF_A_DATE = 10_000;

/** A stored number as the cell that its format makes of it. */
export function numberCell(stored: string, { kind, scale, unit, mask }: Meaning, from1904: boolean): Cell {
  const value = Number(stored);
  if (!Number.isFinite(value)) return stored;
  if (kind === 'duration' || (kind === 'time' && value < DAYS_OF_A_DATE))
    return durationText(Math.round(value * DAY_MS) / 1000);
  if ((kind === 'date' || kind === 'datetime' || kind === 'time') && value >= 0 && value < 2_958_466)
    return serialToIso(value, kind !== 'date', from1904);
  if (mask && Number.isSafeInteger(value) && value >= 0) return { kind: 'text', text: mask(String(value)) };
  // A formula's result carries the noise of binary arithmetic, which the spreadsheet does not show either.
  const exact = Decimal.of(/^-?\d+$/.test(stored) ? stored : decimalPlaces(value) === undefined ? value : quiet(value));
  const digits = String(exact.round(Math.max(exact.scale, scale)));
  return {
    kind: 'number',
    text: digits,
    amount: { digits, scale: Math.max(exact.scale, scale), unit, scientific: Math.abs(value) >= 1e21 },
  };
}

function quiet(value: number): number {
  return Decimal.of(value).scale === decimalPlaces(value) ? value : withoutNoise(value);
}

/** Undoes a workbook's way of writing control characters. */
export function unescaped(text: string): string {
  return text.includes('_x')
    ? text.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)))
    : text;
}
