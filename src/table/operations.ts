import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import type { RowOf, TypeSpecs } from '../values/declared.js';
import type { WarningHandler } from '../warnings.js';
import type { RowStream } from './row-stream.js';
import type {
  ColumnName,
  Computed,
  Inherited,
  Merge,
  NoTypes,
  Renamed,
  Selected,
  Simplify,
  Without,
} from './row-types.js';
import {
  type AddColumnOptions,
  addColumnStep,
  type ComputeOptions,
  type RowContext,
  removeStep,
  renameStep,
  reorderStep,
  replaceColumnStep,
  retypeStep,
  selectStep,
} from './steps/columns.js';
import { type JoinedRow, type JoinOptions, joinStep } from './steps/join.js';
import { distinctStep, filterStep, whereStep } from './steps/rows.js';
import { appendStep, type SetOptions, setStep } from './steps/sets.js';
import type { StepMaker } from './steps/step.js';
import type { Table, TableData } from './table.js';

interface Kinds<Row extends object> {
  table: Table<Row>;
  stream: RowStream<Row>;
}

/** What tables and streams can both do. Each returns a new one of its own kind. */
export abstract class Operations<Row extends object, Kind extends keyof Kinds<object>> {
  /** @internal */
  abstract step<Next extends object>(make: StepMaker): Kinds<Next>[Kind];

  /** These columns, in this order. */
  select<const Names extends ColumnName<Row>>(...names: Names[]): Kinds<Selected<Row, Names>>[Kind] {
    return this.step(selectStep(names));
  }

  /**
   * Adds a column computed from each row. On a stream, declare its type and scale, or its first 1,000 rows settle them.
   *
   * @example
   * ledger.addColumn('balance', (row, { state }) => (state.sum += row.amount), { scale: 2, state: () => ({ sum: 0 }) });
   */
  addColumn<
    const Name extends string,
    Result,
    State = undefined,
    const Options extends AddColumnOptions<ColumnName<Row>> = NoTypes,
  >(
    name: Name,
    compute: (row: Row, context: RowContext<State>) => Result,
    options?: Options & { state?: () => State },
  ): Kinds<Merge<Row, Record<Name, Computed<Result, Options>>>>[Kind] {
    return this.step(addColumnStep(name, compute as never, options ?? {}));
  }

  /** Computes a column anew, in its place. */
  replaceColumn<
    const Name extends ColumnName<Row>,
    Result,
    State = undefined,
    const Options extends ComputeOptions = NoTypes,
  >(
    name: Name,
    compute: (row: Row, context: RowContext<State>) => Result,
    options?: Options & { state?: () => State },
  ): Kinds<Merge<Row, Record<Name, Computed<Result, Options>>>>[Kind] {
    return this.step(replaceColumnStep(name, compute as never, options ?? {}));
  }

  /** Renames by `{ old: 'new' }`, or with a function of each name. */
  renameColumns<
    const Names extends { [Name in ColumnName<Row>]?: string | Inherited<Name> } | ((name: string) => string),
  >(names: Names): Kinds<Renamed<Row, Names>>[Kind] {
    return this.step(renameStep(names as never));
  }

  removeColumns<const Names extends ColumnName<Row>>(...names: Names[]): Kinds<Simplify<Without<Row, Names>>>[Kind] {
    return this.step(removeStep(names));
  }

  /** Puts these columns first. The others follow as they were. */
  reorderColumns(...names: ColumnName<Row>[]): Kinds<Row>[Kind] {
    return this.step(reorderStep(names));
  }

  /** Converts columns to other types. A cell that does not fit is an error, unless the type is tolerant. */
  retype<const Types extends TypeSpecs>(
    types: Types & Record<Exclude<keyof Types, keyof Row>, never>,
    options: { onWarning?: WarningHandler } = {},
  ): Kinds<Merge<Row, RowOf<Types>>>[Kind] {
    return this.step(retypeStep(types, options.onWarning));
  }

  /** The rows for which `test` is true. */
  filter(test: (row: Row, index: number) => unknown): Kinds<Row>[Kind] {
    return this.step(filterStep(test as never));
  }

  /** The rows that have these values. A list stands for any of its values. */
  where(values: { [Name in ColumnName<Row>]?: Row[Name] | readonly Row[Name][] | Inherited<Name> }): Kinds<Row>[Kind] {
    return this.step(whereStep(values));
  }

  /** The first row for each combination of values in these columns, or in all. */
  distinct(...names: ColumnName<Row>[]): Kinds<Row>[Kind] {
    return this.step(distinctStep(names));
  }

  /** Adds rows at the end. Columns are matched by name, and widen to hold them; one that the rows lack stays empty. */
  append(rows: Iterable<Partial<Row>>): Kinds<Row>[Kind] {
    if (typeof rows !== 'object' || rows === null || !(Symbol.iterator in rows)) {
      throw new TallypressError('INVALID_DATA', `append needs a Table or a list of objects, not ${quote(rows)}.`);
    }
    return this.step(appendStep(rows instanceof Operations ? dataOf(rows, 'append') : [...rows]));
  }

  /**
   * Pairs rows with those of a table, by hashing where there are keys. Another column whose name is taken gets `_right` after it.
   *
   * @example
   * fees.join(hours, { type: 'left', on: { who: 'name' } });
   */
  join<Other extends object, const Options extends JoinOptions<Row, Other> = NoTypes>(
    other: Table<Other>,
    options?: Options & JoinOptions<Row, Other>,
  ): Kinds<JoinedRow<Row, Other, Options>>[Kind] {
    return this.step(joinStep(dataOf(other, 'join'), (options ?? {}) as JoinOptions));
  }

  /** The rows that are in either. Columns are matched by name, and empty cells are equal. */
  union(other: Table<Row>, options: SetOptions = {}): Kinds<Row>[Kind] {
    return this.step(setStep('union', dataOf(other, 'union'), options));
  }

  /** The rows that are in both. */
  intersect(other: Table<Row>, options: SetOptions = {}): Kinds<Row>[Kind] {
    return this.step(setStep('intersect', dataOf(other, 'intersect'), options));
  }

  /** The rows that are not in `other`. */
  except(other: Table<Row>, options: SetOptions = {}): Kinds<Row>[Kind] {
    return this.step(setStep('except', dataOf(other, 'except'), options));
  }
}

function dataOf(other: unknown, operation: string): TableData {
  if (other instanceof Operations && 'rows' in other) return (other as Table).data;
  const given =
    other instanceof Operations ? 'a stream. Call toTable() on it' : `${quote(other)}. Make one with Table.from`;
  throw new TallypressError('INVALID_DATA', `${operation} needs a Table, not ${given}.`);
}
