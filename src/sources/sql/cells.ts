import type { ColumnType, Value } from '../../values/column.js';
import { asText, converter } from '../../values/convert.js';
import { Decimal, isDigits, withoutEndZeros } from '../../values/decimal.js';
import { epochOf, isInstant, isIsoDate, isIsoDatetime, parseDuration } from '../../values/time.js';

/** Gives a cell as its column holds it, or `undefined` when it is not of that type. Never given `null`. */
export type CellReader = (cell: unknown) => Value | undefined;

/** Reads the spellings that the four databases use. Exact numbers stay digits. */
export function cellReader({
  type,
  instant = false,
}: {
  type?: ColumnType | undefined;
  instant?: boolean | undefined;
}): CellReader {
  switch (type) {
    case 'integer':
    case 'decimal':
      return digitsOf;
    case 'date':
      return (cell) => (typeof cell === 'string' && isIsoDate(cell) ? cell : undefined);
    case 'datetime':
      return (cell) => (typeof cell === 'string' ? datetimeOf(cell, instant) : cell instanceof Date ? cell : undefined);
    case 'duration':
      return (cell) => (typeof cell === 'string' ? secondsOf(cell) : undefined);
    case 'float':
    case 'boolean':
      return converter(type);
    default:
      return asText;
  }
}

/** An exact number in plain digits. SQLite keeps decimals in binary, so those lose the noise of arithmetic. */
export function digitsOf(cell: unknown): string | undefined {
  if (typeof cell === 'string') return isDigits(cell) ? cell : undefined;
  if (typeof cell === 'bigint' || Number.isSafeInteger(cell)) return String(cell);
  if (typeof cell !== 'number' || !Number.isFinite(cell)) return undefined;
  const digits = Decimal.computed(cell);
  // With more than 13 digits before the point, 15 in all would cut into the cents.
  return String(Math.abs(cell) < 1e13 ? digits : Decimal.of(cell));
}

function datetimeOf(text: string, instant: boolean): string | undefined {
  if (isIsoDate(text)) return `${text}T00:00:00`;
  if (!isIsoDatetime(text)) return undefined;
  const fraction = text[19] === '.' ? withoutEndZeros(/\.\d+/.exec(text)?.[0] ?? '') : '';
  const offset = isInstant(text);
  const inUtc = !offset || text.endsWith('+00') || text.endsWith('Z');
  const clock =
    inUtc && text[16] === ':'
      ? `${text.slice(0, 10)}T${text.slice(11, 19)}`
      : new Date(epochOf(text)).toISOString().slice(0, -5);
  return `${clock}${fraction}${instant || offset ? 'Z' : ''}`;
}

const INTERVAL = /^(?:([+-]?\d+) days? ?)?\+?(-?[\d:.]+)?$/;

/** A time of day, or an interval of days and less. Months and years have no fixed length, and give `undefined`. */
function secondsOf(text: string): number | undefined {
  const [, days, clock] = INTERVAL.exec(text) ?? [];
  if (days === undefined && clock === undefined) return undefined;
  const seconds = clock === undefined ? 0 : parseDuration(clock);
  return seconds === undefined ? undefined : Number((Number(days ?? 0) * 86_400 + seconds).toFixed(9));
}
