import { choices, quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import { type AnyRow, assertDistinctNames, type Column, columnOrBlank, type Value } from '../values/column.js';
import { keyOf } from '../values/compare.js';
import { asText } from '../values/convert.js';
import { GroupIndex } from './group-index.js';
import type { ColumnName, Computed, Merge, NoTypes } from './row-types.js';
import { sortRows } from './sort.js';
import { type AddColumnOptions, addColumnStep, type Compute, type RowContext } from './steps/columns.js';
import { type CheckedSummary, Summarizer, type Summary, type SummaryRow, type SumOf } from './summary.js';
import type { Table } from './table.js';

/**
 * The rows that share one value of a grouping's first column.
 *
 * @example
 * for (const { name, table } of sales.groupBy('region')) console.log(name, table.sum('amount'));
 */
export class Group<Row extends object = AnyRow> {
  /** @internal */
  constructor(
    /** The column that was grouped by. */
    readonly column: string,
    /** The value that the rows share. */
    readonly name: Value,
    /** The group's rows, with every column. */
    readonly table: Table<Row>,
    /** The next level down, if there is one. */
    readonly subgroups: Grouping<Row> | undefined,
  ) {}
}

/**
 * A table's rows in groups, to any depth. It renders with a header and totals for each group.
 *
 * @example
 * const byRegion = sales.groupBy('region', 'customer');
 * byRegion.summarize({ amount: 'sum', orders: 'count' });
 */
export class Grouping<Row extends object = AnyRow, By extends keyof Row = ColumnName<Row>>
  implements Iterable<Group<Row>>
{
  /** The columns grouped by, outermost first. */
  readonly by: readonly string[];
  /** Every row, group after group. */
  readonly table: Table<Row>;
  #groups: readonly Group<Row>[] | undefined;

  private constructor(table: Table<Row>, by: readonly string[]) {
    this.table = table;
    this.by = by;
  }

  /** @internal */
  static of<Row extends object, By extends keyof Row>(table: Table<Row>, by: readonly string[]): Grouping<Row, By> {
    const rows = partition(table.data.rows, groupColumns(table.columns, by)).flat();
    return new Grouping(table.derive({ rows, totals: table.totals }), by);
  }

  /** The groups of the first level. */
  get groups(): readonly Group<Row>[] {
    const [first = '', ...rest] = this.by;
    this.#groups ??= partition(this.table.data.rows, [columnOrBlank(this.table.columns, first)]).map((rows) => {
      const table = this.table.derive({ rows });
      return new Group(first, rows[0]?.[first] ?? null, table, rest.length > 0 ? new Grouping(table, rest) : undefined);
    });
    return this.#groups;
  }

  [Symbol.iterator](): Iterator<Group<Row>> {
    return this.groups[Symbol.iterator]();
  }

  /** A group by its name. Further names go down through the subgroups. */
  group(name: Value, ...below: Value[]): Group<Row> {
    const column = columnOrBlank(this.table.columns, this.by[0] ?? '');
    const key = keyOf(column.type);
    const found = this.groups.find((group) => key(group.name) === key(name));
    if (!found) {
      const known = this.groups.map((group) => asText(group.name));
      const message = `There is no group ${quote(name)} in "${column.name}". ${choices(asText(name), known, 'groups')}`;
      throw new TallypressError('UNKNOWN_GROUP', message, { column: column.name });
    }
    const [next, ...rest] = below;
    if (next === undefined) return found;
    if (found.subgroups) return found.subgroups.group(next, ...rest);
    throw new TallypressError(
      'UNKNOWN_GROUP',
      `The group ${quote(name)} has no subgroups, so none is named ${quote(next)}.`,
    );
  }

  /**
   * Orders the groups at every level: by their names, or by what a function gives for each.
   *
   * @example
   * sales.groupBy('region').sortGroups((group) => group.table.sum('amount'), 'desc');
   */
  sortGroups(
    key: 'name' | ((group: Group<Row>) => unknown) = 'name',
    order: 'asc' | 'desc' = 'asc',
  ): Grouping<Row, By> {
    assertShape(shape.either(shape.oneOf('name'), shape.function), key, 'key for sortGroups');
    const groupOf = new Map(this.groups.map((group) => [group.table.data.rows[0] as AnyRow, group]));
    const column = key === 'name' ? (this.by[0] as string) : (first: AnyRow) => key(groupOf.get(first) as Group<Row>);
    const rows = sortRows(this.table.columns, [...groupOf.keys()], [{ column, order }]).flatMap((first) => {
      const { table, subgroups } = groupOf.get(first) as Group<Row>;
      return (subgroups?.sortGroups(key, order).table ?? table).data.rows;
    });
    return new Grouping(this.table.derive({ rows, totals: this.table.totals }), this.by);
  }

  /** Like a table's, but `index` and `state` start afresh in each innermost group, which the function is given too. */
  addColumn<
    const Name extends string,
    Result,
    State = undefined,
    const Options extends AddColumnOptions<ColumnName<Row>> = NoTypes,
  >(
    name: Name,
    compute: (row: Row, context: RowContext<State> & { readonly group: Group<Row> }) => Result,
    options?: Options & { state?: () => State },
  ): Grouping<
    Merge<Row, Record<Name, Computed<Result, Options>>>,
    By & keyof Merge<Row, Record<Name, Computed<Result, Options>>>
  > {
    const innermost = (groups: Iterable<Group<Row>>): Group<Row>[] =>
      [...groups].flatMap((group) => (group.subgroups ? innermost(group.subgroups) : group));
    const contexts = innermost(this).flatMap((group) => {
      const state = options?.state?.() as State;
      return group.table.rows.map((_, index) => ({ index, state, group }));
    });
    const each: Compute = (row, { index }) => compute(row as Row, contexts[index] as (typeof contexts)[number]);
    return new Grouping(this.table.step(addColumnStep(name, each, { ...options, state: undefined })), this.by);
  }

  /** One row for each innermost group: its names, then the figures. */
  summarize<const Spec extends Summary<Row>>(spec: Spec & CheckedSummary<Row, Spec>): Table<SummaryRow<Row, By, Spec>> {
    const summarizer = new Summarizer(this.table.columns, this.by, spec);
    summarizer.add(this.table.data.rows);
    return this.table.derive(summarizer.result());
  }

  /** The exact sum of a column over all groups. */
  sum<Name extends ColumnName<Row>>(column: Name): SumOf<Row[Name]> {
    return this.table.sum(column);
  }
}

export function assertGroupNames(by: readonly string[]): void {
  if (by.length === 0) throw new TallypressError('INVALID_OPTIONS', 'groupBy needs at least one column.');
  for (const name of by) {
    if (typeof name === 'string') continue;
    const remedy =
      typeof name === 'function' ? 'Compute a column with addColumn, and group by that.' : "Write groupBy('a', 'b').";
    throw new TallypressError('INVALID_OPTIONS', `groupBy takes the names of columns, not ${quote(name)}. ${remedy}`);
  }
  assertDistinctNames(by);
}

export function groupColumns(columns: readonly Column[], by: readonly string[]): Column[] {
  assertGroupNames(by);
  return by.map((name) => columnOrBlank(columns, name));
}

function partition(rows: readonly AnyRow[], by: readonly Column[]): AnyRow[][] {
  const index = new GroupIndex<AnyRow[]>(by);
  const empty = (): AnyRow[] => [];
  for (const row of rows) index.entry(row, empty).push(row);
  return index.entries();
}
