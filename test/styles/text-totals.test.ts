import { RowStream, render, stream, streamTable, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';

const late = range(30_000, (n) => ({ n, note: n < 29_999 ? null : 'late' }));
const SOURCES = {
  'a table': () => Table.from(late),
  'a grouping': () =>
    Table.from(late)
      .addColumn('part', ({ n }) => n >> 10)
      .groupBy('part'),
  'a file': () => streamTable({ text: `n,note\n${late.map(({ n, note }) => `${n},${note ?? ''}\n`).join('')}` }),
  "a cursor's first rows": () => RowStream.from(late.slice(-900)),
};

test.each(Object.keys(SOURCES))('the average of text in %s is refused before a row is drawn', async (name) => {
  for (const format of ['csv', 'html', 'json']) {
    let [size, drawn] = [0, 0];
    const columns = { n: { format: () => String(++drawn) } };
    const read = async () => {
      for await (const chunk of stream(SOURCES[name](), format, { totals: { note: 'avg' }, columns }))
        size += chunk.length;
    };
    expect((await failure(read)).message).toContain('Cannot take the avg of "note"');
    expect({ format, size, drawn }).toEqual({ format, size: 0, drawn: 0 });
  }
});

test('text that a cursor holds only later is refused there', async () => {
  const rows = RowStream.from(late.slice(-3000));
  expect((await failure(render(rows, 'csv', { totals: { note: 'sum' } }))).message).toContain('a text column');
});

test('a column with no values may be totalled, and no row is lost in finding that out', async () => {
  const blank = late.slice(0, 2500);
  const sources = [
    Table.from(blank),
    RowStream.from(blank),
    Table.from(late).slice(0, 2500),
    streamTable({ text: await render(blank, 'csv') }),
  ];
  for (const source of sources)
    expect(await render(source, 'text', { totals: { n: 'sum', note: 'sum' } })).toMatch(/Total\W+3123750\W+0\W*$/);
  expect(await render(Table.from(late).slice(0, 0), 'text', { totals: { note: 'sum' } })).toMatch(/Total\W+0\W*$/);
});
