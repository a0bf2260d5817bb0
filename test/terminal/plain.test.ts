import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw } from '../support/calls.ts';

test('a grouped table', async () => {
  const table = Table.from([
    { g: 'North', item: 'bolt', amount: 1200.5 },
    { g: 'South', item: 'nut', amount: -3 },
  ]);
  expect(await render(table.groupBy('g'), 'text', { title: 'Sales', totals: { amount: 'sum' } })).toBe(`Sales
=====

item          amount
-----------  -------
North
bolt         1,200.5
             -------
North total  1,200.5

South
nut             -3.0
             -------
South total     -3.0
===========  =======
Total        1,197.5
`);
});

test('columns line up by display width, and wrapping splits no character', async () => {
  const rows = ['東京', '👩‍💻', 'abcd', 'e\u0301'].map((a) => ({ a, b: '|' }));
  expect((await render(rows, 'text')).split('\n').slice(2, 6)).toEqual([
    '東京  |',
    '👩‍💻    |',
    'abcd  |',
    'e\u0301     |',
  ]);
  expect((await render(rows, 'text', { columns: { a: { width: 3 } } })).split('\n').slice(2, 7)).toEqual([
    '東   |',
    '京',
    '👩‍💻   |',
    'abc  |',
    'd',
  ]);
});

test('text wraps to the width, and numbers never do', async () => {
  const text = await render([{ note: 'one two three four five six seven', amount: 1234567.89 }], 'text', {
    text: { width: 28 },
  });
  expect(text.split('\n').slice(2)).toEqual(['one two three   1,234,567.89', 'four five six', 'seven', '']);
});

test('data cannot steer a terminal', async () => {
  const text = await render([{ '\x1b[2J': '\x1b]0;x\x07\x9b\u202e' }], 'text', { title: '\x1b[31m' });
  expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(text).toContain('␛]0;x␇<U+009B><U+202E>');
});

test('Markdown keeps its structure and its links', async () => {
  expect(
    await draw('text', (f) =>
      f.markdown('## Head\n\n1. [one](https://example.com)\n   - two\n\n|a|b|\n|-|-:|\n|x|10|'),
    ),
  ).toBe('Head\n----\n\n1. one (https://example.com)\n   • two\n\na   b\n-  --\nx  10\n');
});
