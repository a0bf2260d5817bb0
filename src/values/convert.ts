import type { ColumnType, Value } from './column.js';
import { Decimal, isDigits, placesOf, roundTo, withoutNoise } from './decimal.js';
import { isIsoDate, isIsoDatetime, parseDuration } from './time.js';

/** Gives the value as its column holds it, or `undefined` when it is not of that type. Never given `null`. */
export type Converter = (value: unknown) => Value | undefined;

const BOOLEANS = new Map([
  ...['true', 'yes', 'on', '1'].map((word) => [word, true] as const),
  ...['false', 'no', 'off', '0'].map((word) => [word, false] as const),
]);

/** How a message describes each type to someone whose value was refused. */
export const EXPECTED: Record<ColumnType, string> = {
  text: 'text',
  integer: 'a whole number',
  decimal: 'a decimal number of at most 15 digits',
  bigdecimal: 'a decimal number',
  float: 'a number',
  boolean: 'true or false',
  date: 'a date such as 2026-03-01',
  datetime: 'a date and time such as 2026-03-01T08:30',
  duration: 'a duration such as 8:30',
};

/**
 * Converts JavaScript values, and strings in the one plain spelling of each type. The many spellings
 * found in files are the business of src/sources. With a `scale`, decimals are rounded to it.
 */
export function converter(type: ColumnType, scale?: number): Converter {
  switch (type) {
    case 'text':
      return asText;
    case 'integer':
      return (value) => {
        const number = typeof value === 'number' ? withoutNoise(value) : asDecimal(value)?.toExactNumber();
        return Number.isSafeInteger(number) ? (number as number) + 0 : undefined;
      };
    case 'decimal':
      return (value) => {
        if (typeof value !== 'number') return rounded(asDecimal(value), scale)?.toExactNumber();
        if (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) return undefined;
        if (scale !== undefined) return roundTo(value, scale);
        return placesOf(value) <= FEW_PLACES ? value + 0 : withoutNoise(value);
      };
    case 'bigdecimal':
      return (value) => rounded(asDecimal(value), scale)?.toString();
    case 'float':
      return (value) => {
        if (typeof value === 'number') return value;
        return value === 'NaN' || /^-?Infinity$/.test(asText(value)) || asDecimal(value) ? Number(value) : undefined;
      };
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : BOOLEANS.get(asText(value).trim().toLowerCase()));
    case 'date':
      return asDate;
    case 'datetime':
      return (value) => {
        if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value;
        if (typeof value !== 'string') return undefined;
        return isIsoDatetime(value) ? value : isIsoDate(value) ? `${value}T00:00:00` : undefined;
      };
    case 'duration':
      return (value) => {
        if (typeof value === 'string') return parseDuration(value.trim());
        return typeof value === 'number' && Number.isFinite(value) ? withoutNoise(value) : undefined;
      };
  }
}

/** A JavaScript number with more places than this is taken for a measurement, not an amount. */
export const FEW_PLACES = 6;

function rounded(value: Decimal | undefined, scale: number | undefined): Decimal | undefined {
  return scale === undefined ? value : value?.round(scale);
}

function asDecimal(value: unknown): Decimal | undefined {
  if (typeof value === 'string') return Decimal.parse(value.trim());
  if (typeof value === 'number') return Number.isFinite(value) ? Decimal.of(value) : undefined;
  // Decimal classes (big.js, Prisma) and BigInt all print their digits.
  const text = asText(value);
  return isDigits(text) ? Decimal.of(text) : undefined;
}

function asDate(value: unknown): string | undefined {
  // A Date names a day only at midnight UTC: any other would need a time zone, and could shift.
  const text = value instanceof Date ? (value.toJSON() ?? '').replace('T00:00:00.000Z', '') : value;
  return typeof text === 'string' && isIsoDate(text) ? text : undefined;
}

/** Any value as text, with nothing left out. */
export function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  const printable =
    !Array.isArray(value) && typeof value.toString === 'function' && value.toString !== Object.prototype.toString;
  return printable ? String(value) : JSON.stringify(value, spellOut);
}

function spellOut(_key: string, value: unknown): unknown {
  if (value instanceof Map || value instanceof Set) return [...value];
  return typeof value === 'bigint' ? String(value) : value;
}
