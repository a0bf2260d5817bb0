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
  render(sales, 'text', { columnOrder: ['amout'] });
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

test('a column may have the name of a member that every object inherits', () => {
  const teams = Table.from([{ constructor: 'Alfa', toString: 'a', valueOf: 1, points: 2 }]);
  render(teams, 'text', {
    totals: { points: 'sum' },
    columns: { points: 'B' },
    stylist: () => ({ cells: { points: 'I' } }),
  });
  render(teams, 'text', { totals: { constructor: 'count', valueOf: (rows) => rows.length } });
  teams.where({ points: 2 }).renameColumns({ points: 'score' });
  teams.join(teams, { on: { points: 'points' } });
  teams.summarize({ points: 'sum' });
  teams.retype({ points: 'float' });
  // @ts-expect-error It is no aggregate.
  render(teams, 'text', { totals: { constructor: 5 } });
});
