import { failureOf } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import {
  type AnyRow,
  assertDistinctNames,
  blankRow,
  type Column,
  type ColumnType,
  findColumn,
  type Value,
} from '../values/column.js';
import { type TypeSpec, typeSpecKeys } from '../values/declared.js';
import { emitWarning, type WarningHandler } from '../warnings.js';
import { ColumnIntake } from './intake.js';

/**
 * An operation that needs no more than one batch of rows at a time. A table is one batch and a
 * stream is many, so both run the same code.
 */
export interface Step {
  apply(rows: readonly AnyRow[]): readonly AnyRow[];
  /** The resulting columns. Complete once `apply` has run. */
  columns(): readonly Column[];
  /**
   * The same change made without calling the user's functions, for a stream's sizing pass. It may keep
   * rows that `apply` would drop, and leave out columns that `apply` would compute.
   */
  sketch(rows: readonly AnyRow[]): readonly AnyRow[];
  /** Whether `sketch` gives exactly what `apply` gives. */
  readonly exact: boolean;
}

export type StepMaker = (columns: readonly Column[], warn: WarningHandler) => Step;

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

export function filterStep(test: (row: AnyRow, index: number) => unknown): StepMaker {
  return (columns) => {
    const verdicts = eachRow('filter', test);
    return {
      apply(rows) {
        const keep = verdicts(rows);
        return rows.filter((_, index) => keep[index]);
      },
      columns: () => columns,
      sketch: (rows) => rows,
      exact: false,
    };
  };
}

/** Copies rows into a new shape. Each pair is a resulting column and the name that it is read from. */
export function projectStep(pairs: readonly (readonly [Column, string])[]): Step {
  const columns = pairs.map(([column]) => column);
  assertDistinctNames(columns.map((column) => column.name));
  const blank = blankRow(columns);
  const apply = (rows: readonly AnyRow[]) =>
    rows.map((row) => {
      const copy = { ...blank };
      for (const [column, from] of pairs) copy[column.name] = row[from] ?? null;
      return copy;
    });
  return { apply, columns: () => columns, sketch: apply, exact: true };
}

export function selectStep(names: readonly string[]): StepMaker {
  return (columns) => projectStep(names.map((name) => [findColumn(columns, name), name]));
}

export interface AddColumnOptions {
  /** By default it is inferred from the results. A computed column may hold `null` either way. */
  type?: ColumnType | `${ColumnType}?`;
  /** Digits after the point; results are rounded to it, half away from zero. */
  scale?: number;
  onWarning?: WarningHandler;
}

const addColumnShape = shape.object({ type: typeSpecKeys.type, scale: typeSpecKeys.scale, onWarning: shape.function });

export function addColumnStep(name: string, compute: (row: AnyRow) => unknown, options: AddColumnOptions): StepMaker {
  assertShape(addColumnShape, options, `options for the column "${name}"`);
  const { scale, type = scale === undefined ? undefined : 'decimal' } = options;
  const spec = type && ({ type: `${type.replace('?', '')}?`, scale } as TypeSpec);
  return (columns, warn = emitWarning) => {
    assertDistinctNames([...columns.map((column) => column.name), name]);
    const intake = new ColumnIntake(name, spec, options.onWarning ?? warn);
    const results = eachRow(`function for the column "${name}"`, compute);
    const blank = blankRow([...columns, { name }]);
    return {
      apply(rows) {
        const cells = intake.take(results(rows));
        return rows.map((row, index) => {
          const copy = { ...blank, ...row };
          copy[name] = cells[index] as Value;
          return copy;
        });
      },
      columns: () => [...columns, intake.column],
      sketch: (rows) => rows,
      exact: false,
    };
  };
}
