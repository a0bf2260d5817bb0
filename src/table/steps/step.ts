import { failureOf } from '../../errors.js';
import { assertShape, shape } from '../../shape.js';
import type { AnyRow, Column, Value } from '../../values/column.js';
import type { WarningHandler } from '../../warnings.js';

/**
 * An operation that needs no more than one batch of rows at a time. A table is one batch and a
 * stream is many, so both run the same code.
 */
export interface Step {
  apply(rows: readonly AnyRow[]): readonly AnyRow[];
  /** The resulting columns. Complete once `apply` has run. */
  columns(): readonly Column[];
  /** Rows that come after the last batch. */
  finish?(): readonly AnyRow[];
  /** What becomes of a table's totals. A step that changes which rows there are has none of this, and drops them. */
  totals?(totals: AnyRow): [name: string, total: Value][];
  /** Whether it wants no more batches. */
  satisfied?(): boolean;
  /**
   * The same change made without state and without the user's functions, for a stream's sizing pass. It may
   * keep rows that `apply` would drop, and leave out what `apply` would compute. By default, no change.
   */
  sketch?(rows: readonly AnyRow[]): readonly AnyRow[];
  /** Whether `sketch` gives exactly what `apply` gives. */
  readonly exact?: boolean;
}

export interface StepInput {
  readonly columns: readonly Column[];
  readonly warn: WarningHandler;
  /** Whether a column is known to hold nothing, so that its type means nothing. */
  isBlank(name: string): boolean;
}

export type StepMaker = (input: StepInput) => Step;

/** Calls a user's function for each row, and says which row it was if that throws. */
export function eachRow<T>(what: string, visit: (row: AnyRow, index: number) => T): (rows: readonly AnyRow[]) => T[] {
  assertShape(shape.function, visit ?? null, what);
  let index = 0;
  return (rows) => {
    try {
      return rows.map((row) => {
        const result = visit(row, index++);
        if (result instanceof Promise) throw new Error('it returned a promise, and cannot be async');
        return result;
      });
    } catch (thrown) {
      throw failureOf(`On row ${index}, the ${what}`, thrown);
    }
  };
}
