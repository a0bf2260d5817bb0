import { TallypressError } from '../errors.js';
import type { TableOptions } from '../layout/options.js';
import { type Batch, closingOnError, type ReadContext } from '../table/reading.js';
import { collect, RowStream, reduce } from '../table/row-stream.js';
import { Summarizer, type Summary } from '../table/summary.js';
import { Table } from '../table/table.js';
import type { Tabular } from '../table/tabular.js';
import type { AggregateName } from '../values/aggregates/registry.js';
import { type AnyRow, type Column, findColumn } from '../values/column.js';

/** A report that needs no code, in the words of the command line. */
interface Listing {
  readonly select?: readonly string[] | undefined;
  /** `COLUMN` or `COLUMN:desc`. */
  readonly sort: readonly string[];
  readonly groupBy: readonly string[];
  /** `COLUMN` or `COLUMN:AGGREGATE`. */
  readonly totals: readonly string[];
  readonly summarize: boolean;
}

interface Total {
  readonly column: string;
  readonly aggregate: AggregateName;
}

interface Shaped {
  readonly data: Tabular;
  readonly totals: TableOptions['totals'];
}

/**
 * Shapes rows as a listing asks. They stay a stream unless they have to be sorted or grouped.
 * The reading that gave the columns also gives the first pass, so a query runs only once.
 */
export async function shapeListing(source: RowStream, listing: Listing, context: ReadContext): Promise<Shaped> {
  const reading = await source.open(context);
  const unused = [reading];
  const rows = RowStream.of(async (later) => unused.pop() ?? source.open(later));
  return closingOnError(reading, () => shapeRows(rows, reading.columns, listing, context));
}

async function shapeRows(
  rows: RowStream,
  columns: readonly Column[],
  listing: Listing,
  context: ReadContext,
): Promise<Shaped> {
  const { select, sort, groupBy } = listing;
  const totals = listing.totals.map((text) => {
    const [column, aggregate = 'sum'] = splitSuffix(columns, text);
    return { column, aggregate } as Total;
  });
  if (listing.summarize) {
    const { table, grand } = await summary(rows, groupBy, totals, context);
    const shown = select ? sorted(table, sort).select(...select) : sorted(table, sort);
    const kept = Object.entries(groupBy.length > 0 ? grand : {}).filter(([name]) =>
      shown.columns.some((column) => column.name === name),
    );
    return { data: shown, totals: Object.fromEntries(kept.map(([name, value]) => [name, { value }])) };
  }
  const twice = totals.find(({ column }, at) => totals.findIndex((other) => other.column === column) < at);
  if (twice)
    throw new TallypressError(
      'INVALID_OPTIONS',
      `The column "${twice.column}" has two totals, and a table shows one. Use --summarize for more.`,
    );
  const needed = [...groupBy, ...totals.map(({ column }) => column)];
  const names = select && [...new Set([...groupBy.filter((name) => !select.includes(name)), ...select, ...needed])];
  const result = { totals: Object.fromEntries(totals.map(({ column, aggregate }) => [column, aggregate])) };
  for (const name of [...needed, ...(names ?? [])]) findColumn(columns, name);
  if (sort.length === 0 && groupBy.length === 0) return { ...result, data: names ? rows.select(...names) : rows };
  const table = sorted(await collect(rows.open, context), sort);
  const [shown, [first, ...rest]] = [names ? table.select(...names) : table, groupBy];
  return { ...result, data: first === undefined ? shown : shown.groupBy(first, ...rest) };
}

/** A column's own name may hold a colon. */
function splitSuffix(columns: readonly Column[], text: string): [string, string?] {
  const at = text.lastIndexOf(':');
  const whole = at < 0 || columns.some(({ name }) => name === text);
  return whole ? [findColumn(columns, text).name] : [findColumn(columns, text.slice(0, at)).name, text.slice(at + 1)];
}

function sorted(table: Table, keys: readonly string[]): Table {
  const parsed = keys
    .map((text) => splitSuffix(table.columns, text))
    .map(([column, order = 'asc']) => ({ column, order: order as 'asc' }));
  return parsed.length > 0 ? table.sortBy(...parsed) : table;
}

/** One pass gives each group's figures and the grand ones, which come from the rows too: an average of averages is wrong. */
function summary(rows: RowStream, by: readonly string[], totals: readonly Total[], context: ReadContext) {
  const named = totals.map((total) => {
    const shared =
      by.includes(total.column) || totals.some((other) => other !== total && other.column === total.column);
    return [shared ? `${total.column} ${total.aggregate}` : total.column, total] as const;
  });
  const start = (columns: readonly Column[]) => {
    const count =
      ['count', 'rows', 'row count'].find((name) => !columns.some((column) => column.name === name)) ?? 'count of rows';
    const spec: Summary<AnyRow> = named.length > 0 ? Object.fromEntries(named) : { [count]: 'count' };
    const [groups, all] = [new Summarizer(columns, by, spec), new Summarizer(columns, [], spec)];
    return {
      reads: groups.reads,
      add(batch: Batch) {
        groups.add(batch);
        all.add(batch);
      },
      result: () => ({ table: Table.of(groups.result()), grand: all.result().rows[0] ?? {} }),
    };
  };
  return reduce(rows.open, start, context);
}
