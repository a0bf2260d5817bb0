import type { AnyRow } from '../values/column.js';
import type { RowOf, ValueOf } from '../values/declared.js';

/** Shows an intersection as one object in editors and error messages. */
export type Simplify<T> = { [Key in keyof T]: T[Key] } & {};

export type ColumnName<Row> = keyof Row & string;

/**
 * Every object has `constructor`, `toString` and the like. So where settings go by column and a column has such a
 * name, the compiler takes the inherited member for its setting, which must therefore be allowed.
 */
export type Inherited<Name> = Name extends keyof typeof Object.prototype ? (typeof Object.prototype)[Name] : never;

export type Without<Row, Names> = { [Key in keyof Row as Key extends Names ? never : Key]: Row[Key] };

/** `Row` with the columns of `Added` put in, or put in place of those of the same name. */
export type Merge<Row, Added> = Simplify<Without<Row, keyof Added> & Added>;

/** Like `Pick`, and it keeps the known columns of a row that also has unknown ones. */
export type Selected<Row, Names extends keyof Row> = Simplify<{ [Name in Names]: Row[Name] }>;

/** What a JavaScript value becomes in a row. */
export type Cell<V> = V extends undefined
  ? null
  : V extends bigint
    ? number | string
    : V extends string | number | boolean | Date | null
      ? V
      : string;

/** The row made from an object: its data properties and getters, with `types` applied. */
export type RowFrom<Source, Types> = Simplify<
  {
    -readonly [Key in keyof Source as Source[Key] extends (...args: never) => unknown
      ? never
      : Key extends keyof Types
        ? never
        : Key]-?: Cell<Source[Key]>;
  } & RowOf<Types>
>;

/** No declared types. */
export type NoTypes = Record<never, never>;

/** The cell type of a computed column: the declared one, or what the function returns. */
export type Computed<Result, Options> = Options extends { type: infer Type }
  ? ValueOf<Type> | (null extends Cell<Result> ? null : never)
  : Cell<Result>;

/** A row without the methods of its record class. */
export type Plain<Row> = { [Key in keyof Row as Row[Key] extends (...args: never) => unknown ? never : Key]: Row[Key] };

export type Renamed<Row, Names> = Names extends (name: string) => string
  ? AnyRow
  : Simplify<{ [Key in keyof Row as Key extends keyof Names ? Names[Key] & string : Key]: Row[Key] }>;
