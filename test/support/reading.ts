import { readTable, streamTable } from 'tallypress';
import { expect } from 'vitest';
import { warnings } from './calls.ts';
import { file } from './folder.ts';

/** Reads content from a file of that name, both loaded and streamed, which must agree. */
export async function read(name, content, options) {
  const [path, loaded, streamed] = [file(name, content), warnings(), warnings()];
  const table = await readTable(path, { ...options, onWarning: loaded.onWarning });
  expect(await streamTable(path, { ...options, onWarning: streamed.onWarning }).toTable()).toEqual(table);
  expect(streamed.list).toEqual(loaded.list);
  return { table, rows: table.rows, columns: table.columns, warnings: loaded.list, codes: loaded.codes() };
}
