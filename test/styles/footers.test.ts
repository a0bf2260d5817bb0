import { RowStream, render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { SHOWN, shownLines } from '../support/formats.ts';
import { probe } from '../support/probe.ts';

const jobs = Table.from([
  { team: 'Red', who: 'Ida', hours: 2, fee: 100.5 },
  { team: 'Red', who: 'Ida', hours: 1, fee: 20 },
  { team: 'Red', who: 'Per', hours: 4, fee: 30.25 },
  { team: 'Blue', who: 'Una', hours: 3, fee: 10 },
]);

const options = {
  columns: { fee: { format: 'currency' } },
  totals: { fee: 'sum' },
  groupFooters: [{ label: 'Mean of {group}', totals: { hours: 'avg', fee: 'avg' } }],
  footers: [
    { label: 'Jobs', totals: { fee: 'count' } },
    {
      label: (rows) => `Rate over ${rows.sum('hours')} hours`,
      totals: { fee: (rows) => rows.sum('fee') / rows.sum('hours') },
    },
    { label: 'Budget', totals: { hours: { value: '(open)' }, fee: { value: 1234567 } } },
    { label: 'Figures are unaudited' },
  ],
};

test.each(SHOWN)('%s shows aggregates, functions and constants, each from the rows', async (format) => {
  const lines = await shownLines(
    format,
    await render(jobs.groupBy('team'), format, { ...options, width: 'fit', page: { footer: null } }),
  );
  expect(lines.filter((line) => !/^(Ida|Per|Una|who|Red$|Blue$)/.test(line))).toEqual([
    'Red total $150.75',
    'Mean of Red 2.33 $50.25',
    'Blue total $10.00',
    'Mean of Blue 3.00 $10.00',
    'Total $160.75',
    'Jobs 4',
    'Rate over 10 hours $16.08',
    'Budget (open) $1,234,567.00',
    'Figures are unaudited',
  ]);
});

test('a stream gives the same footers as a table', async () => {
  const rows = range(2600, (at) => ({ team: `T${Math.floor(at / 1100)}`, who: 'x', hours: at % 7, fee: at / 4 }));
  const footers = async (data) =>
    (await probe(data.groupBy('team'), options)).lines.flatMap(({ band, texts }) => (band ? [texts] : []));
  const expected = await footers(Table.from(rows));
  expect(expected).toHaveLength(11);
  expect(await footers(RowStream.from(rows))).toEqual(expected);
});

test('a group footer may be for one level, and is told its group', async () => {
  const label = (rows, { column, text, index }) => `${index + 1}. ${column} ${text}: ${rows.length}`;
  const { of } = await probe(jobs.groupBy('team', 'who'), { groupFooters: [{ by: 'who', label }] });
  expect(of('groupTotal').map(({ texts }) => texts[0])).toEqual(['1. who Ida: 2', '2. who Per: 1', '1. who Una: 1']);
});

test('a footer has a row style, and a value in the first column moves no label', async () => {
  const footers = [
    { label: 'People', totals: { team: 'countDistinct' }, style: ['sum', { italic: true }] },
    { label: 'Secret', style: { hide: true } },
  ];
  const { of } = await probe(jobs, { footers, rowStyles: { sum: { ruleAfter: 'double', bold: false } } });
  expect(of('total')).toHaveLength(1);
  expect(of('total')[0].texts).toEqual(['People', '2', '', '', '']);
  for (const look of of('total')[0].looks)
    expect(look).toMatchObject({ ruleAfter: 'double', bold: false, italic: true });
});

test.each([
  [{ hours: () => 1 / 3 }, '0.33'],
  [{ hours: () => undefined }, ''],
  [{ hours: () => '2026-03-01' }, '2026-03-01'],
  [{ hours: { value: true } }, 'true'],
])('a value of another kind than its column is shown as what it is: %#', async (totals, text) => {
  expect((await probe(jobs, { totals })).of('total')[0].texts[2]).toBe(text);
});

test.each([
  [{ groupFooters: [{ label: 'x' }] }, 'INVALID_OPTIONS', 'needs groups'],
  [{ footers: [{ totals: {} }] }, 'INVALID_OPTIONS', '"footers[0].label" is missing'],
  [{ footers: [{ label: 'x', totals: { fee: 'summ' } }] }, 'UNKNOWN_AGGREGATE', 'Did you mean "sum"?'],
  [{ totals: { fee: () => [1] } }, 'INVALID_VALUE', 'The footer of the column "fee"'],
  [{ totals: { fee: async () => 1 } }, 'HOOK_FAILED', 'cannot be async'],
  [{ footers: [{ label: (rows) => rows.sum('fe') }] }, 'UNKNOWN_COLUMN', '"fe"'],
])('bad footers are explained: %#', async (bad, code, words) => {
  const error = await failure(render(jobs, 'text', bad));
  expect([error.code, error.message]).toEqual([code, expect.stringContaining(words)]);
});
