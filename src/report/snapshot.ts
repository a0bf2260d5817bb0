import { deserialize, serialize } from 'node:v8';
import { pacer } from '../pace.js';
import { Spool } from '../spool.js';
import { Group, Grouping } from '../table/grouping.js';
import { type Batch, closingOnError, type ReadContext } from '../table/reading.js';
import { GroupedStream, RowStream } from '../table/row-stream.js';
import { Table } from '../table/table.js';
import { groupedBy, isTabular, openTabular } from '../table/tabular.js';

/** Data that can be rendered any number of times, and is the same each time. */
export interface Snapshot {
  readonly data: unknown;
  /** Undefined for data that is not tabular. */
  readonly rowCount: number | undefined;
  close(): void;
}

/** Data in memory stays as it is. A stream is read once, into a temporary file. */
export async function takeSnapshot(data: unknown, context: ReadContext): Promise<Snapshot> {
  const held = data instanceof Group || data instanceof Grouping ? data.table : data;
  if (held instanceof Table || Array.isArray(held)) return { data, rowCount: held.length, close() {} };
  if (data instanceof Set || data instanceof Map) return { data, rowCount: data.size, close() {} };
  if (!isTabular(data) || 'renderableData' in data) return { data, rowCount: undefined, close() {} };

  const reading = await openTabular(data, context);
  const spool = await closingOnError(reading, () => new Spool());
  const pace = pacer(context.signal);
  const ends: number[] = [];
  let rowCount = 0;
  try {
    for await (const batch of reading.batches) {
      await spool.append(serialize(batch));
      ends.push(spool.size);
      rowCount += batch.length;
      await pace();
    }
  } catch (error) {
    spool.close();
    throw error;
  } finally {
    await reading.close();
  }
  async function* batches() {
    for (const [at, end] of ends.entries())
      yield deserialize(await spool.read(ends[at - 1] ?? 0, end - (ends[at - 1] ?? 0))) as Batch;
  }
  const rows = RowStream.of(async () => ({
    columns: reading.columns,
    batches: batches(),
    survey: { batches, exact: true },
    close: async () => {},
  }));
  const by = groupedBy(data);
  return { data: by.length > 0 ? new GroupedStream(rows, by) : rows, rowCount, close: () => spool.close() };
}
