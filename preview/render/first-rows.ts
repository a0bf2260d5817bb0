import { rowsOf } from '../../src/report/drawing.js';
import { grouped } from '../../src/report/part.js';
import { closingOnError, type ReadContext } from '../../src/table/reading.js';
import { Table } from '../../src/table/table.js';
import { groupedBy, isTabular, openTabular } from '../../src/table/tabular.js';
import type { AnyRow } from '../../src/values/column.js';
import type { Rows } from '../protocol.js';

export const MOST_ROWS = 1000;

/** Tabular data cut to what can be drawn at once. A stream is read no further; other data stays as it is. */
export async function firstRows(data: unknown, context: ReadContext): Promise<{ data: unknown; rows?: Rows }> {
  const total = rowsOf(data)?.length;
  if (total !== undefined && total <= MOST_ROWS) return { data, rows: { shown: total, total } };
  if (Array.isArray(data)) return { data: data.slice(0, MOST_ROWS), rows: { shown: MOST_ROWS, total } };
  if (!isTabular(data) || 'renderableData' in data || data instanceof Map || data instanceof Set) return { data };

  const reading = await openTabular(data, context);
  let rows: readonly AnyRow[] = [];
  await closingOnError(reading, async () => {
    for await (const batch of reading.batches) {
      rows = rows.concat(batch);
      if (rows.length > MOST_ROWS) break;
    }
  });
  await reading.close();
  const whole = rows.length <= MOST_ROWS;
  // Totals that came with the data are those of every row, and would not add up.
  const totals = whole ? reading.totals : undefined;
  const table = Table.of({ columns: reading.columns, rows: rows.slice(0, MOST_ROWS), totals });
  return { data: grouped(table, groupedBy(data)), rows: { shown: table.length, total: whole ? rows.length : total } };
}
