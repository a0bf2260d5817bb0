import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import type { AnyRow, Column } from '../values/column.js';
import type { TypeSpecs } from '../values/declared.js';
import { emitWarning } from '../warnings.js';
import { type Accessed, type Accessors, access, accessorsShape } from './accessors.js';
import { gettersOf } from './fields.js';
import { Grouping } from './grouping.js';
import { type FromOptions, fromOptionsKeys, ObjectRows } from './object-rows.js';
import { Operations } from './operations.js';
import { type PivotOptions, pivot, transpose } from './reshape.js';
import type { ColumnName, Merge, NoTypes, RowFrom, Selected } from './row-types.js';
import { noteUnits } from './row-units.js';
import { type SortKey, sortRows } from './sort.js';
import { addColumnStep } from './steps/columns.js';
import type { StepMaker } from './steps/step.js';
import { isBlankIn } from './steps/unify.js';
import { type CheckedSummary, columnSum, Summarizer, type Summary, type SummaryRow, type SumOf } from './summary.js';

/**
 * Typed rows held in memory. A table never changes: each operation returns a new one.
 *
 * @example
 * const sales = Table.from([{ region: 'North', amount: 12.5 }]);
 * sales.filter((row) => row.amount > 10).sortBy('region').sum('amount');
 */
export class Table<Row extends object = AnyRow> extends Operations<Row, 'table'> implements Iterable<Row> {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  /** The grand totals of a pivot, by column. They are drawn under the table unless a call gives its own. */
  readonly totals: Readonly<AnyRow> | undefined;

  private constructor({ columns, rows, totals }: TableData) {
    super();
    this.columns = Object.freeze(columns);
    this.rows = Object.freeze(rows as readonly Row[]);
    this.totals = totals;
    noteUnits(rows, columns);
  }

  /**
   * Makes a table of any objects: their own properties and their getters become columns.
   * With `columns`, only those do, each read by a property's name or a function.
   */
  static from<Source, const Columns extends Accessors<Source>, const Types extends TypeSpecs = NoTypes>(
    items: Iterable<Source>,
    options: FromOptions<Types> & { columns: Columns },
  ): Table<RowFrom<Accessed<Source, Columns>, Types>>;
  static from<Source extends object, const Types extends TypeSpecs = NoTypes>(
    objects: Iterable<Source>,
    options?: FromOptions<Types>,
  ): Table<RowFrom<Source, Types>>;
  static from(
    objects: Iterable<object>,
    options: FromOptions & { columns?: Accessors<Record<string, unknown>> } = {},
  ): Table {
    assertShape(shape.object({ ...fromOptionsKeys, columns: accessorsShape }), options, 'options for Table.from');
    if (typeof objects !== 'object' || objects === null || !(Symbol.iterator in objects)) {
      throw new TallypressError('INVALID_DATA', `Table.from needs a list of objects, not ${quote(objects)}.`);
    }
    const { columns, types, onWarning = emitWarning } = options;
    const reader = new ObjectRows(types, onWarning, Object.keys(columns ?? {}));
    const rows = reader.take(columns ? access([...objects], columns) : [...objects]);
    return new Table({ columns: reader.columns, rows });
  }

  /** @internal Wraps rows that already match their columns. */
  static of<Row extends object = AnyRow>(data: TableData): Table<Row> {
    return new Table(data);
  }

  /** @internal The same, for code that cannot import this file without a cycle. */
  derive<Other extends object = Row>(data: Partial<TableData>): Table<Other> {
    return Table.of({ ...this.data, totals: undefined, ...data });
  }

  /** @internal */
  get data(): TableData {
    return { columns: this.columns, rows: this.rows as readonly AnyRow[], totals: this.totals };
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

  /** The rows from `start` up to, but not including, `end`. Negative positions count from the end. */
  slice(start: number, end?: number): Table<Row> {
    const position = shape.test('a whole number', Number.isInteger);
    assertShape(shape.object({ start: position, end: position }), { start, end }, 'slice');
    return this.derive({ rows: this.data.rows.slice(start, end) });
  }

  /**
   * Makes the rows instances of a class, without calling its constructor. Its methods can then be used in
   * filters and computed columns, and its getters become columns.
   */
  asRecords<Instance extends object>(type: abstract new (...args: never) => Instance): Table<Merge<Row, Instance>> {
    assertShape(shape.function, type ?? null, 'record class');
    const { prototype } = type as { prototype: object };
    const records: Table = this.derive({
      rows: this.data.rows.map((row) => Object.setPrototypeOf({ ...row }, prototype)),
      totals: this.totals,
    });
    const getters = [...new Set(gettersOf(prototype))].filter(
      (name) => !this.columns.some((column) => column.name === name),
    );
    return getters.reduce(
      (table, name) => table.step(addColumnStep(name, (row) => row[name], {})),
      records,
    ) as Table<never>;
  }

  /**
   * A cross-tab: a column for each value of one column, and in each cell an aggregate of another.
   *
   * @example
   * sales.pivot({ rows: 'region', columns: 'item', values: 'amount', totals: true });
   */
  pivot<const By extends ColumnName<Row>>(options: PivotOptions<Row, By>): Table<Merge<AnyRow, Selected<Row, By>>> {
    return Table.of(pivot(this.data, options as never));
  }

  /** Columns become rows. The values of `header`, by default the first column, name the new columns. */
  transpose(header?: ColumnName<Row>): Table {
    return Table.of(transpose(this.data, header));
  }

  /** A stable sort by each key in turn. Empty cells come last. */
  sortBy(...keys: SortKey<Row>[]): Table<Row> {
    return this.derive({
      rows: sortRows(this.columns, this.data.rows, keys as SortKey<AnyRow>[]),
      totals: this.totals,
    });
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

  /** @internal */
  step<Next extends object>(make: StepMaker): Table<Next> {
    const { columns, rows } = this.data;
    const step = make({ columns, warn: emitWarning, isBlank: (name) => isBlankIn(rows, name) });
    const next = step.apply(rows).concat(step.finish?.() ?? []);
    // Steps make plain rows, and records stay records.
    const prototype: object = Object.getPrototypeOf(rows[0] ?? {});
    if (prototype !== Object.prototype) for (const row of next) Object.setPrototypeOf(row, prototype);
    const totals = (this.totals && step.totals?.(this.totals)) ?? [];
    return Table.of({
      columns: step.columns(),
      rows: next,
      totals: totals.length > 0 ? Object.fromEntries(totals) : undefined,
    });
  }
}

export interface TableData {
  readonly columns: readonly Column[];
  readonly rows: readonly AnyRow[];
  readonly totals?: AnyRow | undefined;
}
