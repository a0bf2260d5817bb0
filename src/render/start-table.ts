import type { Writable } from 'node:stream';
import { messageOf, TallypressError } from '../errors.js';
import type { RowStyleRef } from '../layout/style/options.js';
import { assertShape, isPlainObject, shape } from '../shape.js';
import { fromOptionsKeys } from '../table/object-rows.js';
import { type Opener, objectOpener } from '../table/reading.js';
import { GroupedStream, RowStream } from '../table/row-stream.js';
import type { ColumnName } from '../table/row-types.js';
import type { AnyRow } from '../values/column.js';
import type { TypeSpecs } from '../values/declared.js';
import { type Job, type SaveSettings, targetFormat, toFiles } from './deliver.js';
import { findFormat } from './format.js';
import { Inbox } from './inbox.js';
import type { Terminal } from './painter.js';
import { dataJob, type RenderOptions, renderOptionsShape } from './renderable.js';

type StartOptions<Row = AnyRow> = RenderOptions<Row> &
  SaveSettings & {
    /** By default, they come from the first 1,000 rows, or from the first alone with `live`. */
    types?: TypeSpecs;
    /** The rows of a group must come together. */
    groupBy?: readonly ColumnName<Row>[];
    /** Write each row as soon as it is added, and do not wait for more to size the columns by. */
    live?: boolean;
  };

/**
 * A table that is being written.
 *
 * @example
 * const addFee = (writer: TableWriter) => writer.add({ member: 'Ada', fee: 40 });
 */
export interface TableWriter<Row = AnyRow> {
  /** Resolves when there is room for the next row, and rejects if the render has failed. `style` beats the stylist's. */
  add(row: Row, style?: RowStyleRef<Row>): Promise<void>;
  /** Writes the totals. A file appears only now; a stream is left open. */
  finish(): Promise<void>;
  /** Gives up, and leaves no file. */
  abort(): Promise<void>;
}

const ownShape = shape.object({
  target: shape.test(
    'a file or a writable stream',
    (target) => typeof target === 'string' || target instanceof URL || isWritable(target),
  ),
  types: fromOptionsKeys.types,
  groupBy: shape.list(shape.text),
  live: shape.boolean,
});

/**
 * Starts a table whose rows you push one at a time, into a file or a stream. A stream gets text by default.
 *
 * @example
 * const table = startTable('ledger.pdf', { totals: { amount: 'sum' }, rowStyles: { late: { color: 'crimson' } } });
 * await table.add({ item: 'Rent', amount: 950 }, 'late');
 * await table.finish();
 */
export function startTable<Row extends object = AnyRow>(
  target: string | URL | Writable,
  options: NoInfer<StartOptions<Row>> = {},
): TableWriter<Row> {
  const { types, groupBy = [], live, format, stylist, ...call } = (options ?? {}) as StartOptions;
  assertShape(ownShape, { target: target ?? null, types, groupBy, live }, 'call of startTable');
  assertShape(renderOptionsShape(), { ...call, stylist }, 'options');
  const inbox = new Inbox<object>();
  const pending: RowStyleRef[] = [];
  const styles = new WeakMap<AnyRow, RowStyleRef>();
  const rows = RowStream.of(tagging(objectOpener(inbox, { types }, live), pending, styles));
  const job = dataJob(groupBy.length > 0 ? new GroupedStream(rows, groupBy) : rows, {
    ...(isWritable(target) && { terminal: target as Terminal }),
    ...call,
    stylist: (row, index) => (stylist ? [stylist(row, index), styles.get(row)].flat() : styles.get(row)),
  });
  const done = deliver(job, target, format);
  done.catch((error: unknown) => inbox.fail(error));
  return {
    add(row, style) {
      // A caller may refill one object for every row, and one for every style.
      pending.push(copyOf(style) as RowStyleRef);
      return inbox.put(isPlainObject(row) ? { ...row } : row);
    },
    finish() {
      inbox.end();
      return done;
    },
    async abort() {
      inbox.fail(new TallypressError('ABORTED', 'Stopped: the table was aborted.'));
      await done.catch(() => {});
    },
  };
}

function copyOf(style: unknown): unknown {
  if (Array.isArray(style)) return style.map(copyOf);
  if (!isPlainObject(style)) return style;
  return Object.fromEntries(Object.entries(style).map(([key, value]) => [key, copyOf(value)]));
}

const isWritable = (target: unknown): target is Writable => typeof (target as Writable | null)?.write === 'function';

/** Gives each typed row the style that its object was added with. */
function tagging(open: Opener, pending: RowStyleRef[], styles: WeakMap<AnyRow, RowStyleRef>): Opener {
  return async (context) => {
    const reading = await open(context);
    async function* batches() {
      for await (const batch of reading.batches) {
        for (const [at, style] of pending.splice(0, batch.length).entries())
          if (style) styles.set(batch[at] as AnyRow, style);
        yield batch;
      }
    }
    return { ...reading, batches: batches() };
  };
}

function deliver(job: Job, target: string | URL | Writable, format: SaveSettings['format']): Promise<void> {
  if (!isWritable(target))
    return toFiles(job, [{ file: target, format: targetFormat({ file: target, format }).format }]);
  const send = (chunk: Buffer) =>
    new Promise<void>((resolve, reject) => {
      target.write(chunk, (cause) =>
        cause
          ? reject(
              new TallypressError('FILE_NOT_WRITABLE', `Cannot write to the stream: ${messageOf(cause)}.`, { cause }),
            )
          : resolve(),
      );
    });
  return job(findFormat(format ?? 'text'), send);
}
