import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import {
  type Accumulator,
  type AggregateName,
  type BoundAggregate,
  bindAggregate,
} from '../values/aggregates/registry.js';
import {
  type AnyRow,
  assertDistinctNames,
  blankRow,
  type Column,
  columnOrBlank,
  type Value,
} from '../values/column.js';
import { converter } from '../values/convert.js';
import { GroupIndex } from './group-index.js';
import type { ColumnName, Simplify } from './row-types.js';

/**
 * The figures of a summary, by the name that each gets: an aggregate of the column of that name,
 * `'count'` under a new name for the number of rows, or any column and aggregate.
 */
export type Summary<Row> = Record<string, AggregateName | { column: ColumnName<Row>; aggregate: AggregateName }>;

/** Refuses, at compile time, an aggregate of a column that the row does not have. */
export type CheckedSummary<Row, Spec> = {
  [Name in keyof Spec]: Spec[Name] extends 'count' | object ? Spec[Name] : Name extends keyof Row ? Spec[Name] : never;
};

type Aggregated<Input, Name> = Name extends 'count' | 'countDistinct'
  ? number
  : Name extends 'sum'
    ? NonNullable<Input>
    : Name extends 'avg' | 'min' | 'max' | 'first' | 'last' | 'median'
      ? Input | null
      : Name extends `variance${string}` | `deviation${string}`
        ? number | null
        : Name extends 'all' | 'any' | 'none' | 'one'
          ? boolean
          : Name extends 'range' | 'list'
            ? string | null
            : Value;

export type SummaryRow<Row, By extends keyof Row, Spec> = Simplify<
  { [Name in By]: Row[Name] } & {
    -readonly [Name in keyof Spec]: Spec[Name] extends { column: infer From; aggregate: infer Aggregate }
      ? Aggregated<Row[From & keyof Row], Aggregate>
      : Aggregated<Row[Name & keyof Row], Spec[Name]>;
  }
>;

const summaryShape = shape.record(
  shape.either(shape.text, shape.object({ column: shape.text, aggregate: shape.text }, ['column', 'aggregate'])),
);

interface Figure {
  readonly name: string;
  readonly aggregate: BoundAggregate;
  /** The column to read, or none to count rows. */
  readonly from: string | undefined;
}

/** Reduces rows to one for each group, holding only the groups' accumulators. The rows need no order. */
export class Summarizer {
  readonly #by: readonly Column[];
  readonly #figures: readonly Figure[];
  readonly #groups: GroupIndex<{ keys: Value[]; accumulators: Accumulator[] }>;

  constructor(columns: readonly Column[], by: readonly string[], spec: Summary<AnyRow>) {
    if (spec === undefined)
      throw new TallypressError(
        'INVALID_OPTIONS',
        "summarize needs the figures to work out, such as { amount: 'sum' }.",
      );
    assertShape(summaryShape, spec, 'summary');
    assertDistinctNames([...by, ...Object.keys(spec)]);
    this.#by = by.map((name) => columnOrBlank(columns, name));
    this.#figures = Object.entries(spec).map(([name, figure]) => {
      if (figure === 'count' && !columns.some((column) => column.name === name)) {
        return { name, aggregate: bindAggregate('count', { name, type: 'integer' }), from: undefined };
      }
      const { column, aggregate } = typeof figure === 'string' ? { column: name, aggregate: figure } : figure;
      return { name, aggregate: bindAggregate(aggregate, columnOrBlank(columns, column)), from: column };
    });
    this.#groups = new GroupIndex(this.#by);
    if (by.length === 0) this.#groups.entry({}, this.#open);
  }

  get reads(): string[] {
    return [...this.#by.map(({ name }) => name), ...this.#figures.flatMap(({ from }) => from ?? [])];
  }

  readonly #open = (row: AnyRow) => ({
    keys: this.#by.map(({ name }) => row[name] as Value),
    accumulators: this.#figures.map(({ aggregate }) => aggregate.start()),
  });

  add(rows: readonly AnyRow[]): void {
    const figures = this.#figures;
    for (const row of rows) {
      const { accumulators } = this.#groups.entry(row, this.#open);
      for (let index = 0; index < figures.length; index++) {
        const { from } = figures[index] as Figure;
        (accumulators[index] as Accumulator).add(from === undefined ? 1 : (row[from] as Value));
      }
    }
  }

  result(): { columns: Column[]; rows: AnyRow[] } {
    const groups = this.#groups.entries();
    const parts = [
      ...this.#by.map((column, at) => ({ column, cells: groups.map(({ keys }) => keys[at] as Value) })),
      ...this.#figures.map(({ name, aggregate }, at) =>
        resultColumn(
          name,
          aggregate,
          groups.map(({ accumulators }) => accumulators[at]?.result() ?? null),
        ),
      ),
    ];
    return fromColumns(parts, groups.length);
  }
}

export interface ColumnCells {
  readonly column: Column;
  readonly cells: readonly Value[];
}

/** An aggregate's results as a column, which is `bigdecimal` if any of them has outgrown a number. */
export function resultColumn(name: string, { result }: BoundAggregate, cells: Value[]): ColumnCells {
  const numeric = result.type === 'decimal' || result.type === 'integer';
  if (!numeric || !cells.some((cell) => typeof cell === 'string')) return { column: { name, ...result }, cells };
  const scale = result.scale ?? 0;
  const digits = converter('bigdecimal', scale);
  return {
    column: { name, type: 'bigdecimal', scale },
    cells: cells.map((cell) => (cell === null ? null : (digits(cell) ?? cell))),
  };
}

export function fromColumns(parts: readonly ColumnCells[], length: number): { columns: Column[]; rows: AnyRow[] } {
  const columns = parts.map((part) => part.column);
  assertDistinctNames(columns.map((column) => column.name));
  const blank = blankRow(columns);
  const rows = Array.from({ length }, (_, index) => {
    const row = { ...blank };
    for (const { column, cells } of parts) row[column.name] = cells[index] as Value;
    return row;
  });
  return { columns, rows };
}

/** What `sum()` gives for a column: a string of digits for `bigdecimal`, and otherwise a number. */
export type SumOf<Cell> = [NonNullable<Cell>] extends [string] ? string : number;

/** Adds up one column for `sum()`, which refuses to round a result that has outgrown its type. */
export function columnSum(columns: readonly Column[], name: string) {
  const column = columnOrBlank(columns, name);
  const accumulator = bindAggregate('sum', column).start();
  return {
    reads: [name],
    add(rows: readonly AnyRow[]): void {
      for (const row of rows) accumulator.add(row[name] as Value);
    },
    result(): Value {
      const sum = accumulator.result();
      if (typeof sum !== 'string' || column.type === 'bigdecimal') return sum;
      const remedy = 'Declare the column as "bigdecimal" to get the digits as a string.';
      const message = `The sum of "${name}" is ${sum}, which a number cannot hold exactly. ${remedy}`;
      throw new TallypressError('INEXACT_NUMBER', message, { column: name });
    },
  };
}
