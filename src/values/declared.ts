import { type Shape, shape } from '../shape.js';
import { COLUMN_TYPES, type ColumnType, type ValueTypes } from './column.js';

/** A column's type as a user declares it. A `?` allows empty cells. */
export type TypeSpec =
  | ColumnType
  | `${ColumnType}?`
  | {
      readonly type: ColumnType | `${ColumnType}?`;
      /** Digits after the point; values are rounded to it. By default, as many as the values have. */
      readonly scale?: number;
      /** A cell that does not fit stays text and is left out of aggregates, with a warning. */
      readonly tolerant?: boolean;
    };

export type TypeSpecs = Readonly<Record<string, TypeSpec>>;

/** The TypeScript type of a cell declared as `Spec`. */
export type ValueOf<Spec> = Spec extends { type: infer Name }
  ? ValueOf<Name> | (Spec extends { tolerant: true } ? string : never)
  : Spec extends `${infer Name extends ColumnType}?`
    ? ValueTypes[Name] | null
    : Spec extends ColumnType
      ? ValueTypes[Spec]
      : never;

export type RowOf<Specs> = { -readonly [Name in keyof Specs]: ValueOf<Specs[Name]> };

export interface Declared {
  readonly type: ColumnType;
  readonly scale?: number | undefined;
  readonly nullable: boolean;
  readonly tolerant: boolean;
}

export const typeNameShape: Shape = shape.test(
  `a column type (${COLUMN_TYPES.join(', ')}), with "?" after it to allow empty values`,
  (value) => COLUMN_TYPES.some((type) => value === type || value === `${type}?`),
);

export const scaleShape: Shape = shape.whole(0, 100);

export const typeSpecKeys = { type: typeNameShape, scale: scaleShape, tolerant: shape.boolean };

export const typeSpecShape: Shape = shape.either(typeNameShape, shape.object(typeSpecKeys, ['type']));

export function declare(spec: TypeSpec): Declared {
  const { type, scale, tolerant = false } = typeof spec === 'string' ? { type: spec } : spec;
  const nullable = type.endsWith('?');
  return { type: (nullable ? type.slice(0, -1) : type) as ColumnType, scale, nullable, tolerant };
}
