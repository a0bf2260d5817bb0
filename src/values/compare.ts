import type { ColumnType, Value } from './column.js';
import { Decimal, isDigits, withoutEndZeros } from './decimal.js';
import { epochOf, isInstant, isIsoDatetime } from './time.js';

export type Comparator<T = Value> = (a: T, b: T) => number;

const collators = new Map<string, Intl.Collator>();

function natural(a: Value, b: Value): number {
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

/** Orders two values that hold the type. Text follows `locale`, with runs of digits compared as numbers. */
export function comparator(type: ColumnType, locale = 'en-US'): Comparator {
  switch (type) {
    case 'text': {
      const collator = collators.get(locale) ?? new Intl.Collator(locale, { numeric: true });
      collators.set(locale, collator);
      return (a, b) => (a === b ? 0 : collator.compare(a as string, b as string));
    }
    case 'bigdecimal':
      return (a, b) => natural(Number(a), Number(b)) || Decimal.of(a as string).compare(Decimal.of(b as string));
    case 'datetime':
      return (a, b) =>
        epochOf(a as string) - epochOf(b as string) || finerThanMilliseconds(a) - finerThanMilliseconds(b);
    case 'float':
      return (a, b) => natural(a, b) || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
    default:
      return natural;
  }
}

function finerThanMilliseconds(value: Value): number {
  return typeof value === 'string' ? Number(`0.${/\.\d{3}(\d+)/.exec(value)?.[1] ?? 0}`) : 0;
}

export type Key = string | number | boolean | null;

/** Returns a function that maps equal values of a type to the same `Map` key. */
export function keyOf(type: ColumnType): (value: Value) => Key {
  if (type === 'bigdecimal') {
    return (value) => (typeof value === 'string' && isDigits(value) ? plainKey(value) : (value as Key));
  }
  if (type !== 'datetime') return (value) => value as Key;
  return (value) => {
    if (!(value instanceof Date) && (typeof value !== 'string' || !isIsoDatetime(value))) return value;
    return `${isInstant(value) ? 'instant' : 'wall'} ${epochOf(value)} ${finerThanMilliseconds(value)}`;
  };
}

function plainKey(digits: string): Key {
  return Decimal.of(digits.includes('.') ? withoutEndZeros(digits) : digits).toValue();
}
