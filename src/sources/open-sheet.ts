import { extname } from 'node:path';
import type { Bytes } from './bytes.js';
import { csvSheet } from './csv/csv-sheet.js';
import type { Sheet } from './grid.js';
import type { ReadOptions, SourceFormat } from './options.js';
import type { Origin } from './origin.js';
import { detectEncoding, textOf } from './text.js';

const BY_EXTENSION: Record<string, SourceFormat> = {
  csv: 'csv',
  tsv: 'tsv',
  tab: 'tsv',
  json: 'json',
  jsonl: 'jsonl',
  ndjson: 'jsonl',
  org: 'org',
};

/** What a file that we cannot read starts with, in hexadecimal. */
const UNREADABLE: Record<string, string> = {
  d0cf11e0: 'an old XLS workbook, or one with a password. Save it as XLSX with none',
  '1f8b08': 'packed with gzip. Unpack it first',
  '255044462d': 'a PDF. Export its data as CSV or XLSX',
};

/** Finds out what kind of file this is, and opens it as a sheet. A workbook is known by its bytes, whatever its name. */
export async function openSheet(
  bytes: Bytes,
  options: ReadOptions,
  origin: Origin,
): Promise<{ sheet: Sheet; origin: Origin }> {
  const start = (await bytes.read(0, Math.min(8, bytes.size))).toString('hex');
  const unreadable = Object.entries(UNREADABLE).find(([magic]) => start.startsWith(magic))?.[1];
  if (unreadable) throw origin.error(`this is ${unreadable}.`);
  if (start.startsWith('504b0304') || options.format === 'xlsx') {
    const { xlsxSheet } = await import('./xlsx/xlsx-sheet.js');
    return { sheet: await xlsxSheet(bytes, options, origin.withRows()), origin: origin.withRows() };
  }
  const encoding = await detectEncoding(bytes, options.encoding, origin);
  const text = () => textOf(bytes, encoding, origin);
  const format =
    options.format ??
    BY_EXTENSION[
      extname(origin.file ?? '')
        .slice(1)
        .toLowerCase()
    ] ??
    (await sniff(text(), origin));
  if (format === 'org')
    return { sheet: await (await import('./org-sheet.js')).orgSheet(text, options, origin), origin };
  if (format === 'json' || format === 'jsonl') {
    return {
      sheet: await (await import('./json/json-sheet.js')).jsonSheet(text, format === 'jsonl', options, origin),
      origin,
    };
  }
  if (options.sheet !== undefined)
    throw origin.error('this is delimited text, which has no sheets to choose from.', {}, 'UNKNOWN_SHEET');
  return { sheet: await csvSheet(text, format === 'tsv' ? '\t' : ',', options, origin), origin };
}

async function sniff(text: AsyncIterable<string>, origin: Origin): Promise<SourceFormat> {
  for await (const piece of text) {
    const head = piece.slice(0, 8000).trimStart();
    if (/^(\{\s*["}]|\[\s*[{[\]"])/.test(head)) return 'json';
    if (/^<(\?xml|!doctype|html|table)/i.test(head))
      throw origin.error('this is HTML or XML. Open it in a spreadsheet program, and save it as XLSX or CSV.');
    if (/^[ \t]*\|--[-+|]*[ \t]*$/m.test(head)) return 'org';
    break;
  }
  return 'csv';
}
