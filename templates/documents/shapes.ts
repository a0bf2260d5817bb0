import { type Shape, shape } from '../../src/shape.js';
import { isIsoDate } from '../../src/values/time.js';

export const day: Shape = shape.test(
  'a date such as "2026-03-01"',
  (value) => typeof value === 'string' && isIsoDate(value),
);

export const words: Shape = shape.test(
  'a string that is not empty',
  (value) => typeof value === 'string' && value.trim() !== '',
);

/** Data from a table or a database says "none" with `null`. This drops those, at any depth, and makes lists of iterables. */
export function withoutNulls(value: unknown): unknown {
  if (
    typeof value !== 'object' ||
    value === null ||
    value instanceof Uint8Array ||
    value instanceof URL ||
    value instanceof Date
  )
    return value;
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, withoutNulls);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, each]) =>
      each === null || each === undefined ? [] : [[key, withoutNulls(each)]],
    ),
  );
}
