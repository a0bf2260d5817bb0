// Reads an output back, and throws unless it holds every row of the ledger.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { parse } from 'csv-parse/sync';
import { unzipSync } from 'fflate';

const idsIn = (text, pattern) => Array.from(text.matchAll(pattern), (match) => Number(match[1]));
// A peer may break a date at its hyphen.
const LINE = /^[\s\f│║|]*(\d+)[\s│|,]+2025-/gm;

const READERS = {
  '.pdf': (file) =>
    idsIn(execFileSync('pdftotext', ['-layout', file, '-'], { encoding: 'latin1', maxBuffer: 2 ** 29 }), LINE),
  '.txt': (file) => idsIn(readFileSync(file, 'utf8'), LINE),
  '.csv': (file) => idsIn(readFileSync(file, 'latin1'), LINE),
  '.html': (file) => idsIn(readFileSync(file, 'latin1'), /^<tr><td[^>]*>(\d+)</gm),
  '.xlsx'(file) {
    const { 'xl/worksheets/sheet1.xml': sheet } = unzipSync(readFileSync(file));
    return idsIn(Buffer.from(sheet).toString('latin1'), /<c r="A\d+"(?: s="\d+")?><v>(\d+)</g);
  },
};

export function assertRows(file, rows) {
  const ids = READERS[extname(file)](file);
  if (ids.length !== rows || ids.some((id, at) => id !== at + 1))
    throw new Error(`${file} holds ${ids.length} of ${rows} rows.`);
}

const sums = new Map();

/** A summary must have each region's amount, to the cent. */
export function assertSummary(file, source) {
  if (!sums.has(source)) {
    const cents = {};
    for (const [, region, amount] of readFileSync(source, 'latin1').matchAll(/^\d+,[^,]+,(\w+),.*,([\d.]+)$/gm))
      cents[region] = (cents[region] ?? 0) + Math.round(amount * 100);
    sums.set(source, cents);
  }
  const found = parse(readFileSync(file), { columns: true });
  const expected = sums.get(source);
  if (
    found.length !== Object.keys(expected).length ||
    found.some(({ region, amount }) => Math.round(amount * 100) !== expected[region])
  )
    throw new Error(`${file} has other sums than the ledger.`);
}
