import { readTable, render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw } from '../support/calls.ts';
import { shownLines } from '../support/formats.ts';
import { needs } from '../support/tools.ts';
import { asLines, readXlsx, recalculated, schemaErrors } from '../support/xlsx.ts';

const NUMBERS = [0, 7, -7.5, 499, 500, 1234.56, -987654.32, 1999999500];
const DAYS = ['2026-03-01', '2025-12-24'];
const TIMES = ['2026-03-01T04:05:06', '2025-12-24T17:00:00'];
const SPANS = [0, 30_600, 397_800, 3723];

// The type, its values, the column's options, and whether the cells are real values.
const CASES = [
  ['integer', [7, -42, 123456], { format: { pad: 5 } }, true],
  ['decimal', NUMBERS, { format: { pad: 6, separators: true } }, true],
  ['decimal', NUMBERS, { format: { separators: false, scale: 1 } }, true],
  ['decimal', NUMBERS, { format: { negative: 'parentheses' } }, true],
  ['decimal', NUMBERS, { format: { currency: 'EUR', negative: 'parentheses' } }, true],
  ['decimal', NUMBERS, { format: { currency: 'CHF' } }, true],
  ['decimal', NUMBERS, { format: { scale: -3 } }, true],
  ['decimal', NUMBERS, { format: { scale: -6, style: 'currency', negative: 'parentheses' } }, true],
  ['decimal', NUMBERS, { format: { scale: -3, separators: false } }, true],
  ['decimal', NUMBERS, { format: { scale: -2 } }, true],
  ['decimal', [0.07, -1.25], { format: { style: 'percent', scale: -1 } }, true],
  ['float', [0, 3, 0.1, -1234567.891, 12345, 0.000012345], {}, true],
  ['float', [0.07, 0.12345, -20], { format: 'percent' }, true],
  ['duration', SPANS, {}, true],
  ['duration', SPANS, { format: { duration: 'seconds', pad: 2 } }, true],
  ['duration', [...SPANS, -5400], { format: { duration: 'hours', negative: 'parentheses' } }, true],
  ['integer', SPANS, { format: 'duration' }, true],
  ['duration', SPANS, { format: { pad: 4 } }, false],
  ['boolean', [true, false], { format: { true: 'Paid; "ok"', false: 'Open' }, case: 'upper' }, true],
  ['boolean', [true, false], { format: { true: '✓', false: '' } }, true],
  ...['short', 'medium', 'long', 'full', '%d.%m.%Y', '%-d/%-m/%y', '%a, %b %-d', 'on %A'].map((date) => [
    'date',
    DAYS,
    { format: { date } },
    true,
  ]),
  ['date', DAYS, { format: { date: 'full', locale: 'de-DE' } }, true],
  ['date', DAYS, { format: { date: '%-d %B %Y', locale: 'fr' } }, true],
  ['date', DAYS, { format: { date: 'long', locale: 'ja-JP' } }, true],
  ['date', DAYS, { format: { date: 'long', locale: 'th-TH' } }, false],
  ['date', DAYS, { format: { date: 'long' }, case: 'upper' }, false],
  ...['%G-W%V', 'Q%q %Y', '%v', '%j'].map((date) => ['date', DAYS, { format: { date } }, false]),
  ...['iso', 'medium', '%F %R', '%-I:%M %p', '%T.%L'].map((datetime) => [
    'datetime',
    TIMES,
    { format: { datetime } },
    true,
  ]),
  ...['%I:%M', '%M min', '%H %m'].map((datetime) => ['datetime', TIMES, { format: { datetime } }, false]),
  ['decimal', NUMBERS, { format: (value) => `<${value}>` }, false],
  ['text', ['a b', null], { case: 'title', nullText: 'none' }, false],
];

test('every format shows in LibreOffice as in HTML, on a real value where a workbook has a format for it', async (context) => {
  const hook = async (f) => {
    for (const [at, [type, values, v]] of CASES.entries()) {
      const rows = values.map((v) => ({ at, v }));
      await f.table(Table.from(rows, { types: { v: `${type}?` } }), { columns: { v }, showHeader: false });
    }
  };
  const bytes = await draw('xlsx', hook);
  expect(readXlsx(bytes).rows.map(([at, value]) => [at, typeof value === 'number'])).toEqual(
    CASES.flatMap(([, values, , real], at) => values.map(() => [at, real])),
  );
  expect(await schemaErrors(bytes)).toEqual([]);
  needs(context, 'soffice');
  expect(asLines(recalculated([bytes])[0].Report)).toEqual(await shownLines('html', await draw('html', hook)));
});

test('a figure that is shown rounded keeps its digits', async () => {
  const columns = { a: { format: { scale: -3 } }, b: { format: { scale: -2 } } };
  const [a, b] = readXlsx(await render([{ a: 1234.5, b: 1250.5 }], 'xlsx', { columns })).cells[1];
  expect([a, b]).toMatchObject([{ value: 1234.5 }, { value: 1300, formula: 'ROUND(1250.5,-2)' }]);
});

test('a currency stands where the locale puts it', async () => {
  const { cells } = readXlsx(
    await render([{ n: 1.5 }], 'xlsx', { columns: { n: { format: { currency: 'EUR', locale: 'de-DE' } } } }),
  );
  expect(cells[1][0].format).toBe('#,##0.00"\u00a0€"');
});

const body = async (data, options) => readXlsx(await render(data, 'xlsx', options)).cells.slice(1);

test('codes are text cells', async () => {
  const [row] = await body(await readTable({ text: 'a,b,c\n00420,12e3,9007199254740993\n' }));
  expect(row.map(({ value }) => value)).toEqual(['00420', '12e3', '9007199254740993']);
});

test('decimals that arrive as strings are numbers, and add up', async () => {
  const table = Table.from([{ n: '10.10' }, { n: '9.20' }], { types: { n: 'decimal' } }).sortBy('n');
  expect((await body(table, { totals: { n: 'sum' } })).map(([, { value, format }]) => [value, format])).toEqual(
    [9.2, 10.1, 19.3].map((value) => [value, '#,##0.00']),
  );
});

test('binary fractions lose no cent', async () => {
  const rows = [
    { a: 1.15, b: 0.7 },
    { a: 1.5, b: 10.03 },
  ];
  const table = Table.from(rows).addColumn('c', ({ a, b }) => a * b, { type: 'decimal', scale: 2 });
  expect((await body(table)).map((row) => row[2].value)).toEqual([0.81, 15.05]);
});

test('a negative amount is a number, text is never a formula, and falsy values stay', async () => {
  const [row] = await body([{ n: -7.5, text: '=1+1', no: false, zero: 0, none: null }]);
  expect(row.map(({ value, formula }) => formula ?? value)).toEqual([-7.5, '=1+1', false, 0, null]);
  expect(row[1]).toMatchObject({ formula: undefined, format: '@' });
});

test("a row's getter gives its cell", async () => {
  class Line {
    qty = 2;
    get total() {
      return this.qty * 3;
    }
  }
  expect((await body([new Line()]))[0].map(({ value }) => value)).toEqual([2, 6]);
});
