import { extname } from 'node:path';
import type { Bytes } from './bytes.js';
import { csvSheet } from './csv/csv-sheet.js';
import type { Sheet } from './grid.js';
import type { ReadOptions } from './options.js';
import type { Origin } from './origin.js';
import { detectEncoding, textOf } from './text.js';

/** Finds out what kind of file this is, and opens it as a sheet. */
export async function openSheet(
  bytes: Bytes,
  options: ReadOptions,
  origin: Origin,
): Promise<{ sheet: Sheet; origin: Origin }> {
  const format =
    options.format ??
    extname(origin.file ?? '')
      .slice(1)
      .toLowerCase();
  const encoding = await detectEncoding(bytes, options.encoding, origin);
  const text = () => textOf(bytes, encoding, origin);
  return { sheet: await csvSheet(text, format === 'tsv' ? '\t' : ',', options, origin), origin };
}
