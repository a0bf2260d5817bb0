import { readTable, render, streamTable, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure, warnings } from '../support/calls.ts';
import { SHOWN, shownLines } from '../support/formats.ts';

const sales = Table.from([
  { area: 'N', year: 2025, qty: 2 },
  { area: 'S', year: 2026, qty: 4 },
]);

describe('a column with no values', () => {
  test.each([
    ['under a header alone', () => readTable({ text: 'area,amount\n' })],
    ['blank throughout', () => readTable({ text: 'area,amount\nN,\n' })],
    ['in a stream', () => streamTable({ text: 'area,amount\nN,\n' })],
    ['computed for no rows', () => sales.filter(() => false).addColumn('amount', (row) => row.qty * 2)],
    ['of an empty list', () => Table.from([])],
  ])('%s totals 0', async (_, make) => {
    const data = await make();
    const figures = { amount: 'sum', mean: { column: 'amount', aggregate: 'avg' } };
    expect([await data.sum('amount'), (await data.summarize(figures)).rows]).toEqual([0, [{ amount: 0, mean: null }]]);
  });

  test.each(SHOWN)('shows a total of 0 in %s', async (format) => {
    const output = await render(await readTable({ text: 'area,amount\nN,\n' }), format, { totals: { amount: 'sum' } });
    expect(await shownLines(format, output)).toContain('Total 0');
  });

  test('is refused as soon as it has text', async () => {
    const table = Table.from([{ a: null }, { a: 'x' }]);
    expect((await failure(() => table.sum('a'))).message).toContain('a text column');
  });
});

test('an empty list can be grouped, sorted and joined by any name', () => {
  const none = Table.from([]);
  expect(none.groupBy('area').groups).toEqual([]);
  expect(none.where({ area: 'N' }).sortBy('qty').groupBy('area').summarize({ qty: 'sum' }).rows).toEqual([]);
  for (const on of ['year', undefined]) {
    expect(sales.join(none, { type: 'left', on }).rows).toEqual(sales.rows);
    expect(none.join(sales, { type: 'right', on }).rows).toEqual(sales.rows);
    expect(sales.join(none, { on }).rows).toEqual([]);
  }
  expect(() => sales.join(none, { on: 'yaer' })).toThrow('Did you mean "year"?');
});

test("a pivot's totals last as long as they are true", () => {
  const pivot = sales.pivot({ rows: 'area', columns: 'year', values: 'qty', totals: true });
  const all = { 2025: 2, 2026: 4, Total: 6 };
  expect(pivot.reorderColumns('Total').addColumn('one', () => 1).totals).toEqual(all);
  expect(pivot.renameColumns({ Total: 'All' }).select('area', 'All').totals).toEqual({ All: 6 });
  expect(pivot.retype({ Total: 'bigdecimal' }).totals).toEqual({ ...all, Total: '6' });
  expect(pivot.replaceColumn('Total', () => 0).totals).toEqual({ 2025: 2, 2026: 4 });
  expect(pivot.filter((row) => row.area === 'N').totals).toBeUndefined();
});

test('a computed NaN warns once', () => {
  const { onWarning, list } = warnings();
  sales.addColumn('twice', (row) => row.qyt * 2, { onWarning });
  expect(list).toMatchObject([{ code: 'NOT_A_NUMBER', column: 'twice' }]);
});

test.each([
  [() => Table.from([new Map()]), 'Object.fromEntries'],
  [() => sales.groupBy((row) => row.area), 'addColumn'],
  [() => sales.pivot(), '"rows" is missing'],
  [() => sales.summarize(), "{ amount: 'sum' }"],
  [() => sales.sortBy((a, b) => a.qty - b.qty), 'compares two rows'],
])('a mistaken call names its remedy (%#)', async (call, message) => {
  expect((await failure(call)).message).toContain(message);
});
