// One styled table, saved in every format that people read.
import { save, Table, type TableOptions } from 'tallypress';

const costs = Table.from(
  [
    ['Studio', 7, 'Rent, first quarter', '2026-01-05', 14_400, 14_400, true],
    ['Studio', 12, 'Power and heating', '2026-02-11', 2_100, 2_688.4, true],
    ['Studio', 31, 'Kiln repair', '2026-03-19', 0, 915.5, false],
    ['Materials', 9, 'Stoneware clay', '2026-01-14', 5_200, 4_731.25, true],
    ['Materials', 18, 'Glazes and oxides', null, 1_850, 1_204.8, false],
    ['Selling', 22, 'Spring fair, stand and travel', '2026-03-07', 3_000, 3_262.15, true],
    ['Selling', 26, 'Product photographs', '2026-03-12', 900, 780, true],
  ].map(([area, voucher, item, booked, budget, spent, paid]) => ({ area, voucher, item, booked, budget, spent, paid })),
  {
    types: {
      area: 'text',
      voucher: 'integer',
      item: 'text',
      booked: 'date?',
      budget: 'decimal',
      spent: 'decimal',
      paid: 'boolean',
    },
  },
).addColumn('left', (row) => row.budget - row.spent, { type: 'decimal', scale: 2 });

const look: TableOptions<(typeof costs.rows)[number]> = {
  columnOrder: ['voucher', 'item', 'booked', 'paid'],
  columns: {
    voucher: '4.0L',
    booked: 'd[%-d %b]n[–]',
    paid: 'Cb[yes,no]c[seagreen,crimson]',
  },
  styles: [
    { type: 'decimal', format: { scale: 2, negative: 'parentheses' } },
    { column: 'left', when: (left) => left < 0, color: 'crimson' },
    { place: 'header', case: 'upper' },
  ],
  rowStyles: { unplanned: { italic: true, fill: '#fff6e0' } },
  stylist: (row) => row.budget === 0 && 'unplanned',
  totals: { budget: 'sum', spent: 'sum', left: 'sum' },
  footers: [
    { label: 'Largest', totals: { spent: 'max' }, style: { bold: false } },
    {
      label: 'Share of the budget spent',
      totals: { spent: (rows) => (rows.sum('spent') / rows.sum('budget')) * 100 },
      style: { bold: false, ruleAfter: 'double', cells: { spent: { format: (share) => `${share.toFixed(1)}%` } } },
    },
  ],
};

for (const extension of ['pdf', 'html', 'xlsx', 'txt']) {
  const file = `out/budget.${extension}`;
  await save(costs.groupBy('area'), file, {
    ...look,
    title: 'Costs against budget',
    subtitle: 'First quarter of 2026',
  });
  console.log(file);
}
