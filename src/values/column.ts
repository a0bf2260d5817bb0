import { choices } from '../choices.js';
import { TallypressError } from '../errors.js';

/** What each column type holds in a row. */
export interface ValueTypes {
  text: string;
  integer: number;
  decimal: number;
  /** Digits, for numbers that a JavaScript number cannot hold exactly. */
  bigdecimal: string;
  float: number;
  boolean: boolean;
  /** A calendar day: `'2026-03-01'`. */
  date: string;
  /** ISO 8601. With no offset it is wall-clock time; with one, or as a `Date`, an instant. */
  datetime: string | Date;
  /** Seconds. */
  duration: number;
}

export type ColumnType = keyof ValueTypes;

/**
 * One cell. An empty one is `null`.
 *
 * @example
 * const cells: Value[] = ['Ada', 40, true, null];
 */
export type Value = ValueTypes[ColumnType] | null;

/**
 * A row whose columns are not known to the compiler.
 *
 * @example
 * const row: AnyRow = { member: 'Ada', fee: 40, left: null };
 */
export type AnyRow = Record<string, Value>;

/**
 * A type with its parameters.
 *
 * @example
 * const money: ValueType = { type: 'decimal', scale: 2 };
 */
export interface ValueType {
  readonly type: ColumnType;
  /** Digits after the point, for `decimal` and `bigdecimal`. */
  readonly scale?: number;
  /** `%` or a currency code, when the source wrote the numbers with one. They are then shown with it. */
  readonly unit?: string;
}

/**
 * A column's name and type.
 *
 * @example
 * const fee: Column = { name: 'fee', type: 'decimal', scale: 2 };
 */
export interface Column extends ValueType {
  readonly name: string;
}

export const COLUMN_TYPES: readonly ColumnType[] = [
  'text',
  'integer',
  'decimal',
  'bigdecimal',
  'float',
  'boolean',
  'date',
  'datetime',
  'duration',
];

export function isNumeric(type: ColumnType): boolean {
  return type === 'integer' || type === 'decimal' || type === 'bigdecimal' || type === 'float';
}

/** Numbers and durations: what can be added up. */
export function isQuantity(type: ColumnType): boolean {
  return isNumeric(type) || type === 'duration';
}

export function findColumn<C extends { readonly name: string }>(columns: readonly C[], name: string): C {
  const found = columns.find((column) => column.name === name);
  if (found) return found;
  const known = columns.map((column) => column.name);
  const message = `There is no column "${name}". ${choices(String(name), known, 'columns')}`;
  throw new TallypressError('UNKNOWN_COLUMN', message, { column: name });
}

/** The same, but an empty list has no columns to check a name against, so in it any name is a blank column. */
export function columnOrBlank(columns: readonly Column[], name: string): Column {
  return columns.length === 0 ? { name, type: 'text' } : findColumn(columns, name);
}

export function assertDistinctNames(names: readonly string[]): void {
  const seen = new Set<string>();
  for (const name of names) {
    if (seen.has(name)) {
      const message = `There is already a column "${name}". Give each column its own name.`;
      throw new TallypressError('DUPLICATE_COLUMN', message, { column: name });
    }
    seen.add(name);
  }
}

/**
 * A row of nulls to copy with `{ ...blank }` and fill in. Copies share one hidden class, and
 * `__proto__` is an ordinary key in them.
 */
export function blankRow(columns: readonly { readonly name: string }[]): AnyRow {
  return Object.fromEntries(columns.map(({ name }) => [name, null]));
}

/** For a message: "decimal with 2 decimal places". */
export const typeInWords = ({ type, scale }: ValueType): string =>
  scale === undefined ? type : `${type} with ${scale} decimal ${scale === 1 ? 'place' : 'places'}`;
