import { TallypressError } from '../errors.js';
import { capital } from '../labels.js';
import { type ColumnType, isQuantity, type Value } from '../values/column.js';
import { Decimal } from '../values/decimal.js';
import { epochOf } from '../values/time.js';
import type { Field } from './definition/model.js';
import type { FieldType } from './engine.js';
import { overLimit } from './names.js';

export const isTime = (type: ColumnType) => type === 'date' || type === 'datetime';

export function wrongData(field: Field, fault: string): TallypressError {
  return new TallypressError('INVALID_DATA', `${capital(field.owner)} ${fault}`, { column: field.column });
}

export function assertSuits(field: Field, type: ColumnType): void {
  if (!field.needs || (field.needs === 'time' ? isTime(type) : isQuantity(type))) return;
  const remedy = 'Name another column, or convert this one in an expression.';
  throw wrongData(field, `needs ${field.needs}s, and its values are of the type ${type}. ${remedy}`);
}

export const mixedClocks = (field: Field) =>
  wrongData(field, 'has times with an offset and times without. If those without are in UTC, say `utc: true`.');

export function repeatedMatch(join: string, table: string): TallypressError {
  const message = `Several rows of "${table}" have the same key, so the join "${join}" would count facts twice. Remove the repeats, or declare it with \`many: true\`.`;
  return new TallypressError('INVALID_DATA', message);
}

export const tooManyRows = (most: number) =>
  overLimit('The query makes too many rows', 'rows', most, 'Filter the facts, use fewer dimensions or wider bins');

/** A time as ISO text, with a fraction only if it has one. */
export function timeText(microseconds: bigint, { type, instant }: FieldType): string {
  const rest = ((microseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const iso = new Date(Number((microseconds - rest) / 1000n)).toISOString().slice(0, -5);
  if (type === 'date') return iso.slice(0, -9);
  const fraction = rest === 0n ? '' : `.${String(rest).padStart(6, '0').replace(/000$/, '')}`;
  return `${iso}${fraction}${instant ? 'Z' : ''}`;
}

/** Where a value that is not text stands on its field's line. */
export function positionOf(value: Value, { type }: FieldType): Decimal {
  if (!isTime(type)) return Decimal.of(typeof value === 'boolean' ? Number(value) : (value as number));
  const finer = typeof value === 'string' ? (/\.\d{3}(\d{1,3})/.exec(value)?.[1] ?? '') : '';
  return new Decimal(BigInt(epochOf(value as string)) * 1000n + BigInt(finer.padEnd(3, '0')), 3);
}

export function valueAt(position: Decimal, type: FieldType): Value {
  if (isTime(type.type)) return timeText(position.round(3).units, type);
  if (type.type === 'boolean') return position.units !== 0n;
  return type.type === 'bigdecimal' ? position.round(type.scale ?? 0).toString() : position.toValue();
}

/** Gives equal values one spelling, so that they can be compared with `===`. */
export function canonical(type: FieldType): (value: Value) => Value {
  if (type.type !== 'datetime' && type.type !== 'bigdecimal') return (value) => value;
  return (value) => (value === null ? null : valueAt(positionOf(value, type), type));
}

/** The greatest whole number that is not above `dividend / divisor`, for a divisor above 0. */
export function floorDivide(dividend: Decimal, divisor: Decimal): bigint {
  const scale = Math.max(dividend.scale, divisor.scale);
  const [a, b] = [dividend.round(scale).units, divisor.round(scale).units];
  return a / b - (a % b < 0n ? 1n : 0n);
}

export const ceilDivide = (dividend: Decimal, divisor: Decimal) => -floorDivide(dividend.negated(), divisor);

/** How many of some ascending edges pass a test that holds up to a point. */
export function countWhile<Edge>(edges: readonly Edge[], passes: (edge: Edge) => boolean): number {
  let [low, high] = [0, edges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(edges[middle] as Edge)) low = middle + 1;
    else high = middle;
  }
  return low;
}
