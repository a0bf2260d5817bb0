import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import type { AnyRow, Column } from '../values/column.js';
import type { TypeSpecs, ValueOf } from '../values/declared.js';
import { emitWarning } from '../warnings.js';
import { Grouping } from './grouping.js';
import { type FromOptions, fromOptionsKeys, ObjectRows } from './object-rows.js';
import type { Cell, ColumnName, Merge, NoTypes, RowFrom, Selected } from './row-types.js';
import { type SortKey, sortRows } from './sort.js';
import { type AddColumnOptions, addColumnStep, filterStep, type StepMaker, selectStep } from './steps.js';
import { type CheckedSummary, columnSum, Summarizer, type Summary, type SummaryRow, type SumOf } from './summary.js';

/** The cell type of a computed column: the declared one, or what the function returns. */
export type Computed<Result, Options> = Options extends { type: infer Type }
  ? ValueOf<Type> | (null extends Cell<Result> ? null : never)
  : Cell<Result>;

/**
 * Typed rows held in memory. A table never changes: each operation returns a new one.
 *
 * @example
 * const sales = Table.from([{ region: 'North', amount: 12.5 }]);
 * sales.filter((row) => row.amount > 10).sortBy('region').sum('amount');
 */
export class Table<Row extends object = AnyRow> implements Iterable<Row> {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];

  private constructor(columns: readonly Column[], rows: readonly Row[]) {
    this.columns = Object.freeze(columns);
    this.rows = Object.freeze(rows);
  }

  /** Makes a table of any objects: their own properties and their getters become columns. */
  static from<Source extends object, const Types extends TypeSpecs = NoTypes>(
    objects: Iterable<Source>,
    options: FromOptions<Types> = {},
  ): Table<RowFrom<Source, Types>> {
    assertShape(shape.object(fromOptionsKeys), options, 'options for Table.from');
    if (typeof objects !== 'object' || objects === null || !(Symbol.iterator in objects)) {
      throw new TallypressError('INVALID_DATA', `Table.from needs a list of objects, not ${quote(objects)}.`);
    }
    const reader = new ObjectRows(options.types, options.onWarning ?? emitWarning);
    const rows = reader.take([...objects]);
    return Table.of({ columns: reader.columns, rows });
  }

  /** @internal Wraps rows that already match their columns. */
  static of<Row extends object = AnyRow>({ columns, rows }: TableData): Table<Row> {
    return new Table(columns, rows as readonly Row[]);
  }

  /** @internal The same, for code that cannot import this file without a cycle. */
  derive<Other extends object = Row>(data: Partial<TableData>): Table<Other> {
    return Table.of({ ...this.data, ...data });
  }

  /** @internal */
  get data(): TableData {
    return { columns: this.columns, rows: this.rows as readonly AnyRow[] };
  }

  get length(): number {
    return this.rows.length;
  }

  [Symbol.iterator](): Iterator<Row> {
    return this.rows[Symbol.iterator]();
  }

  toJSON(): readonly Row[] {
    return this.rows;
  }

  /** The rows for which `test` is true. */
  filter(test: (row: Row, index: number) => unknown): Table<Row> {
    return this.#step(filterStep(test as never));
  }

  /** These columns, in this order. */
  select<const Names extends ColumnName<Row>>(...names: Names[]): Table<Selected<Row, Names>> {
    return this.#step(selectStep(names));
  }

  /** Adds a column computed from each row. */
  addColumn<const Name extends string, Result, const Options extends AddColumnOptions = NoTypes>(
    name: Name,
    compute: (row: Row) => Result,
    options?: Options,
  ): Table<Merge<Row, Record<Name, Computed<Result, Options>>>> {
    return this.#step(addColumnStep(name, compute as never, options ?? {}));
  }

  /** A stable sort by each key in turn. Empty cells come last. */
  sortBy(...keys: SortKey<Row>[]): Table<Row> {
    return this.derive({ rows: sortRows(this.columns, this.data.rows, keys as SortKey<AnyRow>[]) });
  }

  /** Groups the rows by each column in turn, in the order in which the values first appear. */
  groupBy<const By extends ColumnName<Row>>(...by: [By, ...By[]]): Grouping<Row, By> {
    return Grouping.of(this, by);
  }

  /** One row of figures for the whole table. */
  summarize<const Spec extends Summary<Row>>(
    spec: Spec & CheckedSummary<Row, Spec>,
  ): Table<SummaryRow<Row, never, Spec>> {
    const summarizer = new Summarizer(this.columns, [], spec);
    summarizer.add(this.data.rows);
    return Table.of(summarizer.result());
  }

  /** The exact sum of a column. Empty cells count as nothing. */
  sum<Name extends ColumnName<Row>>(column: Name): SumOf<Row[Name]> {
    const sum = columnSum(this.columns, column);
    sum.add(this.data.rows);
    return sum.result() as SumOf<Row[Name]>;
  }

  #step<Next extends object>(make: StepMaker): Table<Next> {
    const step = make(this.columns, emitWarning);
    const rows = step.apply(this.data.rows);
    return Table.of({ columns: step.columns(), rows });
  }
}

export interface TableData {
  readonly columns: readonly Column[];
  readonly rows: readonly AnyRow[];
}
