import { pluginsLoaded } from '../config.js';
import { settleLimits } from '../limits.js';
import { assertShape } from '../shape.js';
import { closingOnError, type Opener } from '../table/reading.js';
import { collect, RowStream } from '../table/row-stream.js';
import type { Merge, NoTypes } from '../table/row-types.js';
import type { Table } from '../table/table.js';
import type { AnyRow } from '../values/column.js';
import type { RowOf, TypeSpecs } from '../values/declared.js';
import { emitWarning, type Warning } from '../warnings.js';
import { byteSource, type Source } from './bytes.js';
import { openSheet } from './open-sheet.js';
import { type ReadOptions, readOptionsShape } from './options.js';
import { Origin } from './origin.js';
import { type TypedSheet, typeSheet } from './typed-sheet.js';

/** The declared columns with their types, beside whatever else the file holds. */
type ReadRow<Types> = keyof Types extends never ? AnyRow : Merge<AnyRow, RowOf<Types>>;

/**
 * Reads a file into memory. Each column's type is decided from all of its cells.
 *
 * @example
 * const sales = await readTable('sales.csv', { types: { qty: 'integer', amount: 'decimal' } });
 */
export async function readTable<const Types extends TypeSpecs = NoTypes>(
  source: Source,
  options: ReadOptions<Types> = {},
): Promise<Table<ReadRow<Types>>> {
  return collect(fileOpener(source, options, true), { warn: emitWarning, signal: options.signal });
}

/**
 * The same rows as `readTable` gives, in flat memory. Nothing is read until the stream is used.
 *
 * @example
 * await save(streamTable('huge.csv'), 'huge.xlsx');
 */
export function streamTable<const Types extends TypeSpecs = NoTypes>(
  source: Source,
  options: ReadOptions<Types> = {},
): RowStream<ReadRow<Types>> {
  return RowStream.of(fileOpener(source, options, false));
}

/** With `whole`, every row is going to be held in memory. */
function fileOpener(source: Source, options: ReadOptions, whole: boolean): Opener {
  assertShape(readOptionsShape, options, 'options for reading');
  const { file, open } = byteSource(source);
  // While the file stays the same, it is surveyed once and each warning is given once.
  let known: { version: string; typed: TypedSheet } | undefined;
  return async (context) => {
    await pluginsLoaded();
    const limits = settleLimits(options.limits);
    const bytes = await open();
    return closingOnError(bytes, async () => {
      const earlier = known?.version === bytes.version ? known.typed : undefined;
      const warn = (warning: Warning) => earlier || (options.onWarning ?? context.warn)(warning);
      const { sheet, origin } = await openSheet(bytes, options, new Origin(file, warn, limits));
      const typed =
        earlier ?? (await typeSheet(sheet, { ...options, signal: context.signal ?? options.signal }, origin, whole));
      known = { version: bytes.version, typed };
      const batches = () => typed.rows(sheet.body);
      return {
        columns: typed.columns,
        batches: batches(),
        narrowed: (columns: readonly string[]) => typed.rows(sheet.body, columns),
        survey: { batches, exact: true },
        limits: options.limits,
        file,
        close: bytes.close,
      };
    });
  };
}
