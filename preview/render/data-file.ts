import { open } from 'node:fs/promises';
import { basename, extname } from 'node:path';
import { type ReadOptions, readTable, streamTable, type Table } from '../../index.js';
import type { Definition } from '../../src/report/definition.js';
import { grouped } from '../../src/report/part.js';
import { collect } from '../../src/table/row-stream.js';
import { COLUMN_TYPES } from '../../src/values/column.js';
import type { WarningHandler } from '../../src/warnings.js';
import type { Choices, Panel } from '../protocol.js';
import { aggregatesFor } from './declared.js';
import { MOST_ROWS } from './first-rows.js';

/** Of a longer file, only the start is read to decide the types. */
const [LONG_FILE, HEAD] = [8 << 20, 2 << 20];

/** The panel's choices for a data file, in the words of the API. The preview and the copied code both come from it. */
export interface Layout {
  readonly read: ReadOptions;
  readonly groupBy: readonly string[];
  readonly render: { readonly title?: string; readonly totals?: Readonly<Record<string, string>> };
}

export const stemOf = (file: string) => basename(file, extname(file));

/** Makes a report of a data file. Choices for a column that the file has lost are left out, as they are in the panel. */
export async function dataReport(file: string, choices: Choices, panel: Panel, whole: boolean, warn: WarningHandler) {
  panel.title = titleOf(file);
  const { sheet, ...reading } = choices.reading ?? {};
  const guessed = { ...reading, ...(sheet && { sheet: /^\d+$/.test(sheet) ? Number(sheet) : sheet }) } as ReadOptions;
  const changed = Object.keys(choices.types ?? {}).length > 0;
  // A warning about a guess no longer holds once the type is declared.
  const inferred = await readStart(file, { ...guessed, onWarning: changed ? () => {} : warn });
  const describe = ({ columns }: Table) =>
    inferred.table.columns.map((column, at) => ({ ...column, aggregates: aggregatesFor(columns[at] ?? column) }));
  Object.assign(panel, { columns: describe(inferred.table), types: COLUMN_TYPES });

  const has = (name: string) => inferred.table.columns.some((column) => column.name === name);
  const present = (record: Choices['types']) => Object.entries(record ?? {}).filter(([name]) => has(name));
  const types = present(choices.types).map(([name, type]) => [name, `${type}?`]);
  const read: ReadOptions = { ...guessed, ...(types.length > 0 && { types: Object.fromEntries(types) }) };
  const { table, sampled } = changed ? await readStart(file, { ...read, onWarning: warn }) : inferred;
  panel.columns = describe(table);

  const totals = present(choices.totals);
  const { title = panel.title } = choices;
  const render = { ...(title && { title }), ...(totals.length > 0 && { totals: Object.fromEntries(totals) }) };
  const layout: Layout = { read, groupBy: (choices.groupBy ?? []).filter(has), render };
  const cut = !whole && table.length > MOST_ROWS;
  const data = async () => {
    if (!whole) return grouped(table.slice(0, MOST_ROWS), layout.groupBy);
    return layout.groupBy.length > 0 ? grouped(await readTable(file, read), layout.groupBy) : streamTable(file, read);
  };
  const definition = { name: stemOf(file), data, render } as Definition;
  return { definition, layout, rows: cut ? { shown: MOST_ROWS, total: undefined, sampled } : undefined };
}

function titleOf(file: string): string {
  const words = stemOf(file).replace(/[-_]+(?!\d)|_/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** One row more than is shown, which tells that there are more. */
async function readStart(file: string, options: ReadOptions): Promise<{ table: Table; sampled: boolean }> {
  const read = (source: string | Buffer, more: ReadOptions = {}) =>
    collect(streamTable(source, { ...options, ...more }).slice(0, MOST_ROWS + 1).open);
  const format = (['csv', 'tsv', 'jsonl'] as const).find((name) => file.toLowerCase().endsWith(`.${name}`));
  const head = format && (await headOf(file));
  // The cut may fall inside a quoted cell. Whatever goes wrong, the whole file has the last word.
  const onWarning: WarningHandler = (warning) =>
    options.onWarning?.({ ...warning, file, message: warning.message.replace(/^The input/, () => file) });
  const table = head && (await read(head, { format, onWarning }).catch(() => undefined));
  if (table && table.length > MOST_ROWS) return { table: table as Table, sampled: true };
  return { table: (await read(file)) as Table, sampled: false };
}

async function headOf(file: string): Promise<Buffer | undefined> {
  const handle = await open(file).catch(() => undefined);
  try {
    if (!handle || (await handle.stat()).size <= LONG_FILE) return undefined;
    const { buffer } = await handle.read(Buffer.alloc(HEAD), 0, HEAD, 0);
    // In UTF-16, a line does not end at this byte.
    return buffer.includes(0) ? undefined : buffer.subarray(0, buffer.lastIndexOf('\n') + 1);
  } finally {
    await handle?.close();
  }
}
