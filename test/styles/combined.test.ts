import { RowStream, render, streamTable, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { FIVE, SHOWN, shownLines } from '../support/formats.ts';
import { readPdf } from '../support/pdf.ts';
import { probe } from '../support/probe.ts';

const jobs = Table.from([
  { team: 'Red', who: 'Ida', note: null, fee: 100.5 },
  { team: 'Red', who: 'Per', note: 'late', fee: 20 },
]);
const long = range(2500, (n) => ({ who: 'x', n }));
const longFile = () => file('long.csv', `who,n\n${long.map(({ n }) => `x,${n}\n`).join('')}`);

test('carried totals and page subtotals count hidden rows, as the total does', async () => {
  const options = { totals: { n: 'sum' }, carryForward: true, stylist: (_, at) => at % 3 !== 1 && { hide: true } };
  const rows = range(300, () => ({ who: 'x', n: 1 }));
  const pages = await readPdf(await render(rows, 'pdf', options));
  const figure = ({ lines }, label) => Number(lines.find((line) => line.startsWith(label))?.slice(label.length));
  const last = pages.at(-1);
  expect(figure(last, 'Total')).toBe(300);
  expect(figure(last, 'Brought forward') + figure(last, 'Page subtotal')).toBe(300);
});

test.each([
  ['a cursor', () => RowStream.from(long)],
  ['a file with a computed column', () => streamTable(longFile()).addColumn('twice', ({ n }) => n * 2)],
])("a footer's function is never given a part of the rows of %s", async (_, data) => {
  const lengths = [];
  const count = (rows) => lengths.push(rows.length) && rows.length * 1000;
  const lines = await shownLines('text', await render(data(), 'text', { totals: { n: count } }));
  expect(lengths).toEqual([2500]);
  expect(lines.at(-1)).toBe('Total 2500000');
});

test("a stream's columns have room for a footer's constant and for its function's result", async () => {
  const footers = [{ label: 'Sum', totals: { who: { value: 'a long constant' }, n: (rows) => rows.sum('n') } }];
  const text = await render(RowStream.from(long), 'text', { footers, text: { border: 'ascii' } });
  expect(text).toContain('a long constant');
  expect(new Set(text.match(/.+/g).map((line) => line.length)).size).toBe(1);
});

test('a span may depend on a computed column of a stream', async () => {
  const data = streamTable(longFile()).addColumn('code', ({ n }) => `k${n}`);
  const text = await render(data, 'text', { columns: { who: { span: ({ code }) => code.length } } });
  expect(text).toContain('k2499');
});

test.each(['text', 'html', 'markdown', 'org', 'latex'])('a covered cell shows no nullText in %s', async (format) => {
  const columns = { who: { span: () => 2 }, note: { nullText: 'nothing' } };
  expect(await render(jobs, format, { columns })).not.toContain('nothing');
});

test.each(['offset', 'inline', 'justified', 'separated', 'raw'])(
  'the detail of a grouped column is kept in the %s style',
  async (style) => {
    const text = await render(jobs.groupBy('team'), 'text', {
      grouping: { style },
      columns: { team: { detail: 'who' } },
    });
    expect(text).toMatch(/Ida.*Per/s);
  },
);

test.each([[{ who: { detail: 'who' } }], [{ team: { detail: 'who' }, who: { detail: 'note' } }]])(
  'a detail that has a detail is refused: %j',
  async (columns) => {
    expect((await failure(render(jobs, 'text', { columns }))).message).toContain('has a detail itself');
  },
);

test("a group's name that is not repeated is no empty value", async () => {
  const options = { grouping: { style: 'justified' }, styles: [{ when: null, fill: '#ffff00' }] };
  expect((await probe(jobs.groupBy('team'), options)).of('body')[1].looks[0].fill).toBeUndefined();
});

test.each(SHOWN)('a count takes no currency from a rule for all numbers in %s', async (format) => {
  const options = {
    styles: [{ type: 'number', format: { style: 'currency', separators: true } }],
    totals: { n: 'count' },
    page: { footer: null },
  };
  expect((await shownLines(format, await render(long, format, options))).at(-1)).toBe('Total 2,500');
});

test.each([5, '5', '5.00'])('when: %j finds the figure in a bigdecimal column', async (when) => {
  const table = Table.from([{ n: '5.00' }, { n: '50.00' }], { types: { n: 'bigdecimal' } });
  expect((await probe(table, { styles: [{ when, italic: true }] })).each('italic', 0)).toEqual([false, true, false]);
});

test.each([...FIVE, 'json'])('the sum of a text column is refused in %s, even if it is hidden', async (format) => {
  for (const hide of [false, true]) {
    const error = await failure(render(jobs, format, { totals: { note: 'sum' }, columns: { note: { hide } } }));
    expect(error.message).toContain('Cannot take the sum of "note"');
  }
});

test.each([
  [{ columns: { who: { format: async () => 'x' } } }, 'cannot be async'],
  [{ columns: { who: { span: async () => 2 } } }, 'cannot be async'],
  [{ columns: { who: { span: () => 'all' } } }, 'not a number of columns'],
  [{ styles: [{ column: 'who', when: async () => false, bold: true }] }, 'cannot be async'],
])('a function with a result that cannot be used is an error: %#', async (options, words) => {
  const error = await failure(render(jobs, 'text', options));
  expect([error.code, error.message]).toEqual(['HOOK_FAILED', expect.stringContaining(words)]);
});

test.each(['text', 'pdf'])('a code that grows after the first rows of a stream stays whole in %s', async (format) => {
  const codes = RowStream.from(range(1200, (at) => ({ id: `A${at}`, n: 1 })));
  expect(await shownLines(format, await render(codes, format, { width: 'fit' }))).toContain('A1199 1');
});
