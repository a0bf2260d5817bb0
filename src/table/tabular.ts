import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import type { AnyRow } from '../values/column.js';
import { Group, Grouping } from './grouping.js';
import { objectOpener, type ReadContext, type Reading, tableReading } from './reading.js';
import { GroupedStream, isIterable, RowStream } from './row-stream.js';
import { Table } from './table.js';

/** Anything that can be drawn as a table. */
export type Tabular<Row extends object = AnyRow> =
  | Table<Row>
  | Grouping<Row, never>
  | Group<Row>
  | RowStream<Row>
  | GroupedStream<Row, never>
  | Iterable<Row>
  | AsyncIterable<Row>;

export function isTabular(data: unknown): data is Tabular {
  return data instanceof Group || data instanceof GroupedStream || (isIterable(data) && !ArrayBuffer.isView(data));
}

/** The columns that tabular data is grouped by, outermost first. */
export function groupedBy(data: unknown): readonly string[] {
  if (data instanceof Group) return [data.column, ...(data.subgroups?.by ?? [])];
  return data instanceof Grouping || data instanceof GroupedStream ? data.by : [];
}

/** Opens any tabular data. Grouped rows come group after group. */
export async function openTabular(data: unknown, context: ReadContext): Promise<Reading> {
  if (data instanceof Table) return tableReading(data.data);
  if (data instanceof Grouping || data instanceof Group) return tableReading(data.table.data);
  if (data instanceof RowStream || data instanceof GroupedStream) return data.open(context);
  if (Array.isArray(data) || data instanceof Set)
    return tableReading(Table.from(data, { onWarning: context.warn }).data);
  if (isTabular(data)) return objectOpener(data as Iterable<object>, {})(context);
  const message = `A table needs a Table, a Grouping, a RowStream or an iterable of objects, not ${quote(data)}.`;
  throw new TallypressError('INVALID_DATA', message);
}
