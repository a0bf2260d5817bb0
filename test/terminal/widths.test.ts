import { render } from 'tallypress';
import { expect, test } from 'vitest';
import { lineWidths, shown, terminal } from './screen.ts';

const PROSE = [{ note: 'one two three four five six seven', n: 1234567 }];
const body = async (rows, options) => shown(await render(rows, 'text', options)).slice(2);

test('a table is packed to the terminal, unless a width is given or it is no terminal', async () => {
  const widths = async (options) =>
    lineWidths(await render(PROSE, 'text', { ...options, text: { border: 'ascii', ...options.text } }));
  expect(await widths({ terminal: terminal(30) })).toEqual([30]);
  expect(await widths({ terminal: terminal(30), text: { margin: [2, 3] } })).toEqual([27]);
  expect(await widths({ terminal: terminal(30), text: { width: 40 } })).toEqual([40]);
  expect(await widths({ terminal: terminal(200) })).toEqual([47]);
  expect(await widths({ terminal: { columns: 30 } })).toEqual([47]);
});

test('fixed, percent and * widths fill the line exactly', async () => {
  const columns = { a: { width: 5 }, b: { width: '25%' }, c: { width: '*' }, d: { width: '*' } };
  const rule = async (width) =>
    shown(await render([{ a: 'x', b: 'x', c: 'x', d: 'x' }], 'text', { columns, text: { width } }))[1];
  expect((await rule(46)).split('  ').map(({ length }) => length)).toEqual([5, 10, 13, 12]);
  for (const width of [31, 47, 80]) expect(await rule(width)).toHaveLength(width);
  expect(await rule(null)).toHaveLength(100);
});

test('lines break between words, or at any character', async () => {
  const options = (wrap) => ({ columns: { a: { width: 6 } }, text: { wrap } });
  expect(await body([{ a: 'red green' }], options('word'))).toEqual(['red', 'green']);
  expect(await body([{ a: 'red green' }], options('character'))).toEqual(['red gr', 'een']);
});

test('a long run of emoji wraps with none split', async () => {
  const lines = await body([{ a: `x${'👩‍💻🇯🇵'.repeat(200)}` }], { columns: { a: { width: 2 } } });
  expect(lines).toEqual(['x', ...Array(200).fill(['👩‍💻', '🇯🇵']).flat()]);
});

test('a line limit fills the last line and marks the cut, and leaves numbers whole', async () => {
  const columns = { note: { width: 12, maxLines: 2 }, n: { width: 3, maxLines: 1 } };
  expect(await body(PROSE, { columns })).toEqual(['one two       1234567', 'three four…']);
  expect(await body(PROSE, { columns, column: { maxLines: 1 }, labels: { ellipsis: '~' } })).toContain('three four~');
  expect(await body([{ a: 'whole\n' }, { a: 'a\nb' }], { column: { maxLines: 1 } })).toEqual(['whole', 'a…']);
});
