import { Decimal, withoutNoise } from '../../values/decimal.js';
import { decimalPlaces } from '../../values/infer.js';
import { durationText } from '../../values/time.js';
import { serialToIso } from '../cells/dates.js';
import { currencyOf } from '../cells/numbers.js';
import type { Cell } from '../grid.js';

/** What a number format says about the numbers that it shows. */
export interface Meaning {
  readonly kind: 'number' | 'text' | 'date' | 'datetime' | 'duration';
  /** The decimals that it always shows. */
  readonly scale: number;
  readonly unit?: string | undefined;
  /** A format such as 00000 pads codes with zeros. */
  readonly padding?: number;
}

/** The formats that a workbook uses by number alone (ECMA-376, 18.8.30), as far as their meaning goes. */
function builtInFormat(id: number): string {
  const within = (...bounds: number[]) =>
    bounds.some((low, at) => at % 2 === 0 && id >= low && id <= (bounds[at + 1] ?? low));
  if (within(18, 21, 32, 33, 45, 47)) return 'h:mm';
  if (within(14, 17, 27, 31, 34, 36, 50, 58)) return 'yyyy-mm-dd';
  if (within(2, 2, 4, 4, 7, 8, 39, 40, 43, 44)) return '0.00';
  return { 9: '0%', 10: '0.00%', 22: 'yyyy-mm-dd h:mm', 49: '@' }[id] ?? 'General';
}

export function meaningOf(id: number, custom: string | undefined): Meaning {
  const code = custom ?? builtInFormat(id);
  // Only the first section counts, without its literal text, colours and locale.
  const bare = code.replace(/"[^"]*"|\\.|[_*].|\[(?!(h+|m+|s+)\])[^\]]*\]|General|E[+-]/gi, '').split(';')[0] ?? '';
  if (bare === '@') return { kind: 'text', scale: 0 };
  const [day, time] = [/[yd]|mmm/i.test(bare), /[hs[]/i.test(bare)];
  if (day || time) return { kind: !day || bare.includes('[') ? 'duration' : time ? 'datetime' : 'date', scale: 0 };
  const places = /\.(0+)/.exec(bare)?.[1]?.length ?? 0;
  if (bare.includes('%')) return { kind: 'number', scale: places + 2, unit: '%' };
  const sign = /\[\$([^\]-]+)/.exec(code)?.[1] ?? /[A-Z]{0,2}\p{Sc}/u.exec(code.replace(/\[[^\]]*\]/g, ''))?.[0];
  return {
    kind: 'number',
    scale: places,
    unit: sign && currencyOf(sign),
    ...(/^00+$/.test(code) && { padding: code.length }),
  };
}

const DAY_MS = 86_400_000;

/** A stored number as the cell that its format makes of it. */
export function numberCell(stored: string, { kind, scale, unit, padding }: Meaning, from1904: boolean): Cell {
  const value = Number(stored);
  if (!Number.isFinite(value)) return stored;
  if (kind === 'duration') return durationText(Math.round(value * DAY_MS) / 1000);
  if ((kind === 'date' || kind === 'datetime') && value >= 0 && value < 2_958_466)
    return serialToIso(value, kind === 'datetime', from1904);
  if (padding && Number.isInteger(value) && value >= 0)
    return { kind: 'text', text: String(value).padStart(padding, '0') };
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
