import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, warnings } from '../support/calls.ts';
import { csvRows } from '../support/formats.ts';

test('falsy values stay', async () => {
  expect(await render([{ a: false, b: 0, c: null }], 'csv')).toBe('a,b,c\nfalse,0,\n');
});

test('separators, quotes, line ends and padding survive', async () => {
  const texts = ['a,b', 'say "hi"', 'two\r\nlines', ' padded '];
  const csv = await render(
    texts.map((text) => ({ text })),
    'csv',
  );
  expect(csvRows(csv).slice(1).flat()).toEqual(texts);
  expect(csv).toContain('" padded "');
});

test('the guard defuses formulas in cells and names, spares numbers and phones, and warns once a column', async () => {
  const texts = ['=1+1', '@SUM(A1)', '-2+3+cmd|x', '\t=1', '+49 30 123456', '-7.50', '-'];
  const { list, onWarning } = warnings();
  const table = Table.from(
    texts.map((text) => ({ text, '=x': -7.5 })),
    { types: { '=x': { type: 'decimal', scale: 2 } } },
  );
  const [header, ...rows] = csvRows(await render(table, 'csv', { onWarning }));
  expect(header).toEqual(['text', "'=x"]);
  expect(rows).toEqual(
    ["'=1+1", "'@SUM(A1)", "'-2+3+cmd|x", "'\t=1", '+49 30 123456', '-7.50', '-'].map((text) => [text, '-7.50']),
  );
  expect(list.map(({ column }) => column).sort()).toEqual(['=x', 'text']);
  expect(csvRows(await render(table, 'csv', { csv: { formulaGuard: false } }))[1][0]).toBe('=1+1');
});

test.each([
  ['raw', 'g,n\nx,1\nx,2\ny,3\n'],
  ['justified', 'g,n\nx,1\n,2\ny,3\n'],
  ['separated', 'g,n\nx,1\n,2\n\ny,3\n\n'],
  ['offset', 'n\nx\n1\n2\ny\n3\n'],
  ['inline', 'x\nn\n1\n2\n\ny\nn\n3\n\n'],
])('the %s style is there on request', async (grouping, expected) => {
  const table = Table.from([
    { g: 'x', n: 1 },
    { g: 'x', n: 2 },
    { g: 'y', n: 3 },
  ]);
  expect(await render(table.groupBy('g'), 'csv', { csv: { grouping } })).toBe(expected);
});

test('tables with the same columns share a header, and prose is skipped', async () => {
  const csv = await draw('csv', async (f) => {
    f.heading('skipped');
    for (const row of [{ a: 1 }, { a: 2 }, { b: 3 }]) await f.table([row]);
  });
  expect(csv).toBe('a\n1\n2\n\nb\n3\n');
});
