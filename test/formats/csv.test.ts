import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { readTable, render, save, Table } from 'tallypress';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { csvRows } from '../support/formats.ts';

test('falsy values stay', async () => {
  expect(await render([{ a: false, b: 0, c: null }], 'csv')).toBe('a,b,c\nfalse,0,\n');
});

test('separators, quotes, line ends and padding survive', async () => {
  const texts = ['a,b', 'say "hi"', 'two\r\nlines', ' padded '];
  const csv = await render(
    texts.map((text) => ({ text })),
    'csv',
  );
  expect(csvRows(csv).slice(1).flat()).toEqual(texts);
  expect(csv).toContain('" padded "');
});

test('the guard defuses formulas in cells and names, spares numbers and phones, and warns once a column', async () => {
  const texts = ['=1+1', '@SUM(A1)', '-2+3+cmd|x', '\t=1', '+49 30 123456', '-7.50', '-'];
  const { list, onWarning } = warnings();
  const table = Table.from(
    texts.map((text) => ({ text, '=x': -7.5 })),
    { types: { '=x': { type: 'decimal', scale: 2 } } },
  );
  const [header, ...rows] = csvRows(await render(table, 'csv', { onWarning }));
  expect(header).toEqual(['text', "'=x"]);
  expect(rows).toEqual(
    ["'=1+1", "'@SUM(A1)", "'-2+3+cmd|x", "'\t=1", '+49 30 123456', '-7.50', '-'].map((text) => [text, '-7.50']),
  );
  expect(list.map(({ column }) => column).sort()).toEqual(['=x', 'text']);
  expect(csvRows(await render(table, 'csv', { csv: { formulaGuard: false } }))[1][0]).toBe('=1+1');
});

test.each([
  ['raw', 'g,n\nx,1\nx,2\ny,3\n'],
  ['justified', 'g,n\nx,1\n,2\ny,3\n'],
  ['separated', 'g,n\nx,1\n,2\n\ny,3\n\n'],
  ['offset', 'n\nx\n1\n2\ny\n3\n'],
  ['inline', 'x\nn\n1\n2\n\ny\nn\n3\n\n'],
])('the %s style is there on request', async (grouping, expected) => {
  const table = Table.from([
    { g: 'x', n: 1 },
    { g: 'x', n: 2 },
    { g: 'y', n: 3 },
  ]);
  expect(await render(table.groupBy('g'), 'csv', { csv: { grouping } })).toBe(expected);
});

test('tables with the same columns share a header, and prose is skipped', async () => {
  const csv = await draw('csv', async (f) => {
    f.heading('skipped');
    for (const row of [{ a: 1 }, { a: 2 }, { b: 3 }]) await f.table([row]);
  });
  expect(csv).toBe('a\n1\n2\n\nb\n3\n');
});

const money = { type: 'decimal', scale: 2 };
const quiet = { onWarning() {} };

describe('values', () => {
  test.each(['Pacific/Auckland', 'UTC', 'America/Los_Angeles'])('a date stays its day in %s', async (zone) => {
    vi.stubEnv('TZ', zone);
    onTestFinished(() => vi.unstubAllEnvs());
    for (const csv of [{}, { excel: 'de-DE' }, { display: true }])
      expect(await render([{ day: '2026-03-01' }], 'csv', { csv })).toContain('2026-03-01');
  });

  test('codes stay as they are', async () => {
    const text = 'zip,part,id\n00420,12e3,9007199254740993\n';
    expect(await render(await readTable({ text }, quiet), 'csv')).toBe(text);
  });

  test('decimals that came as strings sort and add up as numbers', async () => {
    const table = Table.from(
      [
        { a: 'x', n: '10.10' },
        { a: 'y', n: '9.20' },
      ],
      { types: { n: money } },
    ).sortBy('n');
    expect(await render(table, 'csv', { totals: { n: 'sum' }, csv: { totals: true } })).toBe(
      'a,n\ny,9.20\nx,10.10\nTotal,19.30\n',
    );
  });

  test('cents and hours add up', async () => {
    const total = async (table) =>
      (await render(table, 'csv', { totals: { n: 'sum' }, csv: { totals: true, header: false } })).split('\n');
    const products = (...list) =>
      Table.from(
        list.map((n) => ({ n })),
        { types: { n: money } },
      );
    expect(await total(products(...range(3, () => 0.333 * 25)))).toEqual([
      ',8.33',
      ',8.33',
      ',8.33',
      'Total,24.99',
      '',
    ]);
    expect(await total(products(1.15 * 0.7, 1.5 * 10.03))).toEqual([',0.81', ',15.05', 'Total,15.86', '']);
    expect(
      await total(
        Table.from(
          range(13, () => ({ n: '8:30' })),
          { types: { n: 'duration' } },
        ),
      ),
    ).toContain('Total,110:30');
  });

  test('every footer comes out with `totals`', async () => {
    const table = Table.from([
      { g: 'x', n: 1 },
      { g: 'x', n: 4 },
    ]).groupBy('g');
    const options = {
      totals: { n: 'sum' },
      footers: [{ label: '=Top', totals: { n: 'max' } }],
      groupFooters: [{ label: '{group} low', totals: { n: 'min' } }],
    };
    expect(await render(table, 'csv', { ...options, ...quiet, csv: { totals: true } })).toBe(
      "g,n\nx,1\nx,4\nx total,5\nx low,1\nTotal,5\n'=Top,4\n",
    );
    expect(await render(table, 'csv', options)).toBe('g,n\nx,1\nx,4\n');
  });
});

describe('dialects', () => {
  const row = [{ text: 'a', n: 1.5, day: '2026-03-01', none: null, blank: '' }];

  test.each([
    [{ separator: '|', lineEnd: '\r\n' }, 'text|n|day|none|blank\r\na|1.5|2026-03-01||\r\n'],
    [{ header: false, decimalMark: ',' }, 'a,"1,5",2026-03-01,,\n'],
    [{ header: false, quoting: 'text' }, '"a",1.5,2026-03-01,,""\n'],
    [{ header: false, quoting: 'all', quote: "'" }, "'a','1.5','2026-03-01',,''\n"],
    [{ header: false, quoting: 'none', nullText: '\\N' }, 'a,1.5,2026-03-01,\\N,\n'],
    [{ header: false, nullText: 'a' }, '"a",1.5,2026-03-01,a,\n'],
    [{ header: 'titles', byteOrderMark: true }, '\ufefftext,Net,day,none,blank\na,1.5,2026-03-01,,\n'],
  ])('%j', async (csv, expected) => {
    expect(await render(row, 'csv', { csv, columns: { n: { title: 'Net' } } })).toBe(expected);
  });

  test('any text reads back under any dialect', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'a ,;\t"\'\r\n\\') });
    const dialect = fc.record({
      separator: fc.constantFrom(',', ';', '\t'),
      quote: fc.constantFrom('"', "'"),
      quoting: fc.constantFrom('minimal', 'text', 'all'),
      lineEnd: fc.constantFrom('\n', '\r\n'),
    });
    await fc.assert(
      fc.asyncProperty(text, text, dialect, async (a, b, csv) => {
        const written = await render([{ a, b }], 'csv', { csv });
        const options = {
          delimiter: csv.separator,
          quote: csv.quote,
          escape: csv.quote,
          record_delimiter: ['\r\n', '\n', '\r'],
        };
        expect(parse(written, options)).toEqual([
          ['a', 'b'],
          [a, b],
        ]);
      }),
    );
  });

  test('a lone empty cell is still a row', async () => {
    for (const quoting of ['minimal', 'text', 'all'])
      expect(await render([{ a: null }], 'csv', { csv: { quoting, header: false } })).toBe('""\n');
  });

  test('a dialect that would damage the data is an error', async () => {
    const unquoted = await failure(render([{ a: 'x,y' }], 'csv', { csv: { quoting: 'none' } }));
    expect(unquoted).toMatchObject({ code: 'INVALID_VALUE', column: 'a' });
    for (const csv of [{ separator: '"' }, { separator: ';;' }, { excel: 'no locale' }])
      expect((await failure(render(row, 'csv', { csv }))).code).toBe('INVALID_OPTIONS');
  });

  test('.tsv is saved with tabs, and reads back', async () => {
    const [path, rows] = [join(folder(), 'a.tsv'), [{ a: 'x,y', b: 'tab\there', n: 2 }]];
    await save(rows, path);
    expect(readFileSync(path, 'utf8')).toBe('a\tb\tn\nx,y\t"tab\there"\t2\n');
    expect((await readTable(path)).rows).toEqual(rows);
  });
});

describe('for Excel', () => {
  test.each([
    ['de-DE', 'name;kg\r\nKäse;2,5'],
    ['de-CH', 'name;kg\r\nKäse;2.5'],
    ['en-GB', 'name,kg\r\nKäse,2.5'],
  ])('%s', async (locale, expected) => {
    const rows = [{ name: 'Käse', kg: 2.5 }];
    expect(await render(rows, 'csv', { csv: { excel: locale } })).toBe(`\ufeff${expected}\r\n`);
    expect(await render(rows, 'csv', { locale, csv: { excel: true } })).toBe(`\ufeff${expected}\r\n`);
  });

  test('times have no T or offset, only numbers get the comma, and a key beats the preset', async () => {
    const table = Table.from([{ at: new Date('2026-03-01T12:30:00Z'), big: '-12345678901234567890.5', v: '1.2' }], {
      types: { big: 'bigdecimal' },
    });
    const csv = { excel: 'de-DE', header: false, byteOrderMark: false };
    expect(await render(table, 'csv', { csv, timeZone: 'Europe/Berlin' })).toBe(
      '2026-03-01 13:30:00;-12345678901234567890,5;1.2\r\n',
    );
  });
});

test("display values: our figures are untouched, and the user's text is guarded", async () => {
  const names = ['plain', 'bracketed', 'francs', 'own'];
  const table = Table.from([{ ...Object.fromEntries(names.map((name) => [name, -7.5])), none: null }], {
    types: Object.fromEntries(names.map((name) => [name, money])),
  });
  const columns = {
    bracketed: { format: { negative: 'parentheses' } },
    francs: { format: { currency: 'CHF' } },
    own: { format: (value) => `=ABS(${value})` },
    none: { nullText: '@none' },
  };
  const { list, onWarning } = warnings();
  const csv = await render(table, 'csv', {
    columns,
    totals: { francs: 'sum' },
    csv: { display: true, totals: true },
    onWarning,
  });
  expect(csvRows(csv).slice(1)).toEqual([
    ['-7.50', '(7.50)', '-CHF\u00a07.50', "'=ABS(-7.5)", "'@none"],
    ['Total', '', '-CHF\u00a07.50', '', ''],
  ]);
  expect(list.map(({ column }) => column)).toEqual(['own', 'none']);
});
