import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, tallypress } from '../support/calls.ts';
import { file, folder } from '../support/folder.ts';
import { csvRows, shownLines } from '../support/formats.ts';
import { ledgerCsv } from '../support/ledger.ts';
import { needs } from '../support/tools.ts';
import { readXlsx } from '../support/xlsx.ts';

/** One spelling for each format's cells: no separators, and no zeros that pad a fraction. */
const plain = (line) =>
  line
    .replace(/(?<=\d),(?=\d)/g, '')
    .replace(/(\.\d*?)0+\b/g, '$1')
    .replace(/\.(?= |$)/g, '');
const isoDay = (serial) => new Date(Date.UTC(1899, 11, 30 + serial)).toISOString().slice(0, 10);

const READERS = {
  txt: (path) => shownLines('text', readFileSync(path)),
  html: (path) => shownLines('html', readFileSync(path)),
  csv: (path) => shownLines('csv', readFileSync(path)),
  pdf: (path) => shownLines('text', spawnSync('pdftotext', ['-layout', path, '-'], { maxBuffer: 2 ** 28 }).stdout),
  xlsx: (path) =>
    readXlsx(readFileSync(path)).cells.map((row) =>
      row
        .map(({ value, format }) => (format === 'yyyy-mm-dd' ? isoDay(value) : value))
        .join(' ')
        .replace(/ +/g, ' ')
        .trim(),
    ),
};

test.for([
  {
    name: "Seattle's weather from vega-datasets",
    input: () => root('node_modules/vega-datasets/data/seattle-weather.csv'),
    column: 'precipitation',
    count: 1461,
  },
  {
    name: 'a ledger of 100,000 rows',
    input: () => file('ledger.csv', ledgerCsv(100_000)),
    column: 'amount',
    count: 100_000,
  },
])(
  '$name has the same rows and total in all five formats',
  { timeout: 400_000 },
  async ({ input, column, count }, context) => {
    needs(context, 'pdftotext');
    const [source, out] = [input(), folder()];
    const [names, ...rows] = csvRows(readFileSync(source));
    const total = rows.reduce((cents, row) => cents + Math.round(row[names.indexOf(column)] * 100), 0) / 100;
    const expected = rows.map((row) => plain(row.join(' ')));
    expect(rows).toHaveLength(count);

    const outputs = Object.keys(READERS).flatMap((extension) => ['-o', join(out, `a.${extension}`)]);
    expect(await tallypress(['render', source, '--total', column, ...outputs])).toMatchObject({
      status: 0,
      stderr: '',
    });
    for (const [extension, read] of Object.entries(READERS)) {
      const lines = (await read(join(out, `a.${extension}`))).map(plain);
      const body = lines.filter((line) => /^\d/.test(line));
      expect([body.length, body.find((line, at) => line !== expected[at])], extension).toEqual([count, undefined]);
      if (extension !== 'csv') expect(lines, extension).toContain(`Total ${total}`);
    }
    const written = csvRows(readFileSync(join(out, 'a.csv'))).slice(1);
    expect(written.reduce((cents, row) => cents + Math.round(row[names.indexOf(column)] * 100), 0) / 100).toBe(total);
  },
);
