import { Controller, renderCells, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';

const sales = Table.from(
  [
    { region: 'East', item: '<b>', amount: 1200.5 },
    { region: 'East', item: null, amount: -7.5 },
    { region: 'West', item: 'oar', amount: 3 },
  ],
  { types: { amount: { type: 'decimal', scale: 2 } } },
);

test('arrays hold titles, display text and totals, with nothing escaped', async () => {
  const cells = await renderCells(sales, 'arrays', {
    locale: 'de-DE',
    columns: { region: { hide: true }, item: { nullText: '–' }, amount: { title: 'Betrag' } },
    totals: { amount: 'sum' },
    stylist: (row) => row.amount < 0 && { cells: { amount: { format: { negative: 'parentheses' } } } },
  });
  expect(cells).toEqual({
    header: ['item', 'Betrag'],
    rows: [
      ['<b>', '1.200,50'],
      ['–', '(7,50)'],
      ['oar', '3,00'],
    ],
    totals: [{ label: 'Total', cells: ['', '1.196,00'], groups: [], after: 3 }],
  });
});

test("objects are keyed by name, and a group's totals say where they belong", async () => {
  const { header, rows, totals } = await renderCells(sales.groupBy('region'), 'objects', {
    columns: { amount: { title: 'Net' } },
    totals: { amount: 'sum' },
    footers: [{ label: 'Largest', totals: { amount: 'max' } }],
  });
  expect(header).toEqual({ region: 'region', item: 'item', amount: 'Net' });
  expect(rows[1]).toEqual({ region: 'East', item: '', amount: '-7.50' });
  expect(totals.map(({ label, cells, groups, after }) => [label, cells.amount, groups, after])).toEqual([
    ['East total', '1,193.00', ['East'], 2],
    ['West total', '3.00', ['West'], 3],
    ['Total', '1,196.00', [], 3],
    ['Largest', '1,200.50', [], 3],
  ]);
});

test('a total under the first column adds no column', async () => {
  const source = range(3, (n) => ({ n })).values();
  expect(await renderCells(source, 'arrays', { totals: { n: 'sum' } })).toMatchObject({
    header: ['n'],
    rows: [['0'], ['1'], ['2']],
    totals: [{ label: 'Total', cells: ['3'] }],
  });
});

test('no rows give no cells; a wrong kind, a wrong option and a second table are errors', async () => {
  expect(await renderCells([], 'arrays')).toEqual({ header: [], rows: [], totals: [] });
  expect((await failure(renderCells(sales, 'rows'))).message).toContain('"arrays", "objects"');
  expect((await failure(renderCells(sales, 'arrays', { totls: {} }))).message).toContain('totals');
  const twice = new Controller({ stages: ['a', 'b'] }).formatter('*', {
    a: (f) => f.table(sales),
    b: (f) => f.table(sales),
  });
  const error = await failure(renderCells({ renderableData: () => sales, rendersWith: twice }, 'arrays'));
  expect(error.code).toBe('INVALID_DATA');
});
