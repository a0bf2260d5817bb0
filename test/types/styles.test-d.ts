import { render, renderCells, startTable, Table } from 'tallypress';
import { expectTypeOf, test } from 'vitest';

const sales = Table.from([{ item: 'nails', amount: 1.5, paid: true }]);

test('rules, stylists and footers know the row', () => {
  render(sales, 'text', {
    styles: [
      { column: 'amount', when: (amount) => expectTypeOf(amount).toBeNumber() },
      { type: 'date', format: (day) => day.slice(5) },
    ],
    stylist: (row) => row.paid && { cells: { amount: { format: (amount) => amount.toFixed(1) } } },
    footers: [{ label: 'Mean', totals: { amount: (rows) => rows.sum('amount') / rows.length } }],
  });
  // @ts-expect-error no such column
  render(sales, 'text', { styles: [{ column: 'amout', bold: true }] });
  // @ts-expect-error no such column
  render(sales, 'text', { order: ['amout'] });
  // @ts-expect-error no such column
  render(sales, 'text', { footers: [{ label: 'Sum', totals: { amout: 'sum' } }] });
});

test('pushed rows and formatted cells are typed', async () => {
  const table = startTable<{ amount: number }>('a.csv', { totals: { amount: 'sum' } });
  // @ts-expect-error not a number
  table.add({ amount: 'much' });
  expectTypeOf((await renderCells(sales, 'arrays')).rows).toEqualTypeOf<string[][]>();
  expectTypeOf((await renderCells(sales, 'objects')).header).toEqualTypeOf<
    Record<'item' | 'amount' | 'paid', string>
  >();
});
