import fc from 'fast-check';
import { render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { range } from '../support/calls.ts';
import { shownLines } from '../support/formats.ts';
import { needs } from '../support/tools.ts';
import { asLines, readXlsx, recalculated, schemaErrors } from '../support/xlsx.ts';

const formulas = (bytes) =>
  readXlsx(bytes).sheets.flatMap(({ cells }) => cells.flat().flatMap(({ formula }) => formula ?? []));
const formulasOf = async (data, options) => formulas(await render(data, 'xlsx', options));

const sales = Table.from([
  { area: 'N', item: 'a', n: 1.25 },
  { area: 'N', item: null, n: 2.5 },
  { area: 'S', item: 'c', n: null },
  { area: 'S', item: 'd', n: 4 },
]);

describe.each([1000, 20])('with %i editable rows', (editableRows) => {
  test('totals are formulas with their results, at each level', async () => {
    const rows = range(40, (at) => ({ a: at < 30 ? 'x' : 'y', b: `b${Math.floor(at / 20)}`, item: 'i', n: at }));
    const options = { totals: { n: 'sum' }, xlsx: { editableRows } };
    const bytes = await render(Table.from(rows).groupBy('a', 'b'), 'xlsx', options);
    const totals = readXlsx(bytes).cells.flatMap(([, cell]) => (cell.formula ? [[cell.formula, cell.value]] : []));
    expect(totals).toEqual([
      ['SUBTOTAL(9,B4:B23)', 190],
      ['SUBTOTAL(9,B26:B35)', 245],
      ['SUBTOTAL(9,B4:B35)', 435],
      ['SUBTOTAL(9,B40:B49)', 345],
      ['SUBTOTAL(9,B40:B49)', 345],
      ['SUBTOTAL(9,B4:B49)', 780],
    ]);
    expect(await schemaErrors(bytes)).toEqual([]);
  });

  test('a total of zero keeps its result', async () => {
    const rows = range(30, (at) => ({ item: 'i', n: at % 2 ? 1 : -1 }));
    const { cells } = readXlsx(await render(rows, 'xlsx', { totals: { n: 'sum' }, xlsx: { editableRows } }));
    expect(cells.at(-1)[1]).toMatchObject({ formula: 'SUBTOTAL(9,B2:B31)', value: 0 });
  });
});

test('a range is split around constants, rounded averages and, for a count of texts, headers', async () => {
  const groups = sales.groupBy('area');
  const groupFooters = [{ label: 'Budget', totals: { n: { value: 100 } } }];
  expect((await formulasOf(groups, { totals: { n: 'sum' }, groupFooters })).at(-1)).toBe('SUBTOTAL(9,B3:B4,B8:B9)');
  expect((await formulasOf(groups, { totals: { n: 'avg' } })).at(-1)).toBe(
    'ROUND(ROUND(SUBTOTAL(9,B3:B4,B7:B8),2)/SUBTOTAL(2,B3:B4,B7:B8),2)',
  );
  const inline = { totals: { item: 'count', n: 'count' }, grouping: { style: 'inline' } };
  expect((await formulasOf(groups, inline)).slice(-2)).toEqual(['SUBTOTAL(3,B3:B4,B9:B10)', 'SUBTOTAL(2,C3:C10)']);
});

test.each([
  ['formulas are off', sales, { totals: { n: 'sum' }, xlsx: { formulas: false } }, 7.75],
  ['SUBTOTAL has no such aggregate', sales, { totals: { n: 'median' } }, 2.5],
  ['a row is hidden', sales, { totals: { n: 'sum' }, stylist: ({ n }) => ({ hide: n === 4 }) }, 7.75],
  ['a row is not counted', sales, { totals: { n: 'sum' }, stylist: ({ n }) => ({ counted: n !== 4 }) }, 3.75],
  ['a count would take in nullText', sales, { totals: { item: 'count' }, columns: { item: { nullText: '-' } } }, 3],
  ['a number is text', [{ n: 2 ** 52 }, { n: 5 - 2 ** 52 }, { n: 1 }], { totals: { n: 'sum' } }, 6],
  ['binary sums lose a cent', [{ n: 9e12 + 0.01 }, { n: -9e12 }], { totals: { n: 'sum' } }, 0.01],
  [
    'one cell has a format function',
    sales,
    { totals: { n: 'sum' }, styles: [{ column: 'n', when: 4, format: () => 'four' }] },
    7.75,
  ],
  [
    'the ranges are too many',
    Table.from(range(300, (g) => ({ g, item: 'i', n: 1 }))).groupBy('g'),
    { totals: { n: 'sum' }, groupFooters: [{ label: 'c', totals: { n: { value: 5 } } }] },
    300,
  ],
])('a total is a plain value when %s', async (_, data, options, value) => {
  const line = readXlsx(await render(data, 'xlsx', options)).cells.at(-1);
  expect(line.findLast((cell) => cell.value !== null)).toMatchObject({ value, formula: undefined });
});

test('LibreOffice follows a changed cell, in folded groups and across sheets', async (context) => {
  needs(context, 'soffice');
  const books = ['collapsed', 'sheets'].map((groups) =>
    render(sales.groupBy('area'), 'xlsx', { totals: { n: 'sum' }, xlsx: { groups } }),
  );
  const shown = recalculated(await Promise.all(books), (xml) => xml.replace('<v>1.25</v>', '<v>101.25</v>'));
  for (const { Report } of shown)
    expect(asLines(Report).filter((line) => /total/i.test(line))).toEqual([
      'N total 103.75',
      'S total 4.00',
      'Total 107.75',
    ]);
});

const types = {
  a: 'text',
  b: 'text?',
  word: 'text?',
  qty: 'integer?',
  cents: { type: 'decimal?', scale: 2 },
  ratio: 'float?',
  span: 'duration?',
  day: 'date?',
};
const maybe = (values) => fc.option(values, { freq: 6 });
const row = fc.record({
  a: fc.constantFrom('p', 'q', "o'r"),
  b: maybe(fc.constantFrom('x', 'y')),
  word: maybe(fc.constantFrom('one', 'two', '')),
  qty: maybe(fc.integer({ min: -50, max: 5000 })),
  cents: maybe(fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer({ min: -1e8, max: 1e8 })).map((n) => n / 100)),
  ratio: maybe(fc.integer({ min: 0, max: 1e4 }).map((n) => n / 7)),
  span: maybe(fc.integer({ min: 0, max: 3000 }).map((n) => n * 30)),
  day: maybe(fc.integer({ min: 10, max: 28 }).map((n) => `2026-02-${n}`)),
});
const PICKS = ['min', 'max', 'count'];
const SPREADS = ['deviation', 'deviationPopulation', 'variance', 'variancePopulation'];
const totals = fc.record(
  {
    word: fc.constantFrom('count', 'countDistinct', 'max'),
    qty: fc.constantFrom('sum', 'avg', 'median', { value: 7 }, ...PICKS),
    cents: fc.constantFrom('sum', 'sum', 'avg', 'avg', { value: 1.5 }, ...PICKS),
    ratio: fc.constantFrom('sum', 'avg', ...SPREADS),
    span: fc.constantFrom('sum', 'avg', ...PICKS),
    day: fc.constantFrom(...PICKS),
  },
  { requiredKeys: ['cents'] },
);
const footers = fc.array(fc.record({ label: fc.constant('More'), totals }), { maxLength: 2 });
const report = fc.record({
  rows: fc.array(row, { minLength: 1, maxLength: 40, size: 'max' }),
  by: fc.constantFrom([], ['a'], ['a', 'b'], ['a', 'b']),
  totals,
  footers,
  groupFooters: footers,
  style: fc.constantFrom('offset', 'inline', 'justified', 'separated', 'raw', ['inline', 'justified']),
  nullText: fc.constantFrom('', 'n/a'),
  duration: fc.constantFrom('minutes', 'seconds', 'hours'),
  stylist: fc.constantFrom(undefined, undefined, ({ qty }) => ({
    spaceAfter: Number(qty % 3 === 0),
    hide: qty % 11 === 1,
  })),
  xlsx: fc.record({ editableRows: fc.constantFrom(20, 1000), groups: fc.constantFrom('outline', 'collapsed') }),
});

test('LibreOffice calculates the figures that HTML prints, for random grouped tables', async (context) => {
  needs(context, 'soffice');
  const cases = fc.sample(report, Number(process.env.RUNS ?? 40)).map((each) => {
    const { rows, by, style, nullText, duration, groupFooters, ...rest } = each;
    const table = Table.from(rows, { types });
    const options = {
      ...rest,
      groupFooters: by.length > 0 ? groupFooters : [],
      grouping: { style },
      styles: [
        { place: 'body', nullText },
        { type: 'float', format: { scale: 3 } },
        { type: 'duration', format: { duration } },
      ],
    };
    return [by.length > 0 ? table.groupBy(...by) : table, options];
  });
  const books = await Promise.all(cases.map(([data, options]) => render(data, 'xlsx', options)));
  expect(books.flatMap(formulas).length).toBeGreaterThan(cases.length * 10);
  for (const [at, { Report }] of recalculated(books).entries()) {
    const [data, options] = cases[at];
    expect(asLines(Report), `case ${at}`).toEqual(await shownLines('html', await render(data, 'html', options)));
  }
});
