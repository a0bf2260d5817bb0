import fc from 'fast-check';
import { expect, test } from 'vitest';
import { draw, range } from '../support/calls.ts';
import { lineWidths, shown, stretches } from './screen.ts';

const output = (rows, options, text) => draw('text', (f) => f.chart(rows, options), { text });
const bars = async (...given) => shown(await output(...given));
const single = (...values) => values.map((n, at) => ({ k: 'abcdef'[at], n }));
const TWO = [
  { k: 'a', in: 4, out: 2 },
  { k: 'b', in: 8, out: 4 },
];

test('bars are to scale on both sides of zero; a null has no figure, and a tiny value still shows', async () => {
  expect(await bars(single(1000, -500, null, 0, 1), { title: 'T' }, { width: 24 })).toEqual([
    'T',
    'k      n',
    'a  1,000      │████████',
    'b   -500  ████│',
    'c             │',
    'd      0      │',
    'e      1      │▏',
  ]);
});

test('series get a line each, or share a stack under a legend', async () => {
  expect((await bars(TWO, { type: 'line' }, { width: 28, border: 'ascii' })).slice(1)).toEqual([
    'a  in   4  |########',
    '   out  2  |====',
    'b  in   8  |################',
    '   out  4  |========',
  ]);
  expect(await bars(TWO, { stacked: true }, { width: 29 })).toEqual([
    'k  █ in  ░ out',
    'a     4      2  │████░░',
    'b     8      4  │████████░░░░',
  ]);
});

test('a stack too wide for one line goes down in steps', async () => {
  expect((await bars(TWO, { stacked: true }, { width: 24 })).slice(3)).toEqual([
    'b  in   8  │████████',
    '   out  4  │        ░░░░',
  ]);
});

test('a pie gives shares, in its own colours', async () => {
  const text = await output(
    single(1, 3),
    { type: 'pie', sortBy: 'none', palette: ['#f00', '#00f'] },
    { width: 26, ansi: 4 },
  );
  expect(shown(text).slice(1)).toEqual(['a  1  25.0%  │████', 'b  3  75.0%  │████████████']);
  expect(
    stretches(text)
      .slice(-2)
      .map(([, codes]) => codes),
  ).toEqual(['91', '94']);
});

test('a chart with no figures says so', async () => {
  expect(await bars([], { title: 'T' })).toEqual(['T', 'No data']);
  expect(await bars(single(0), {})).toEqual(['k  n', 'a  0  │']);
});

test('every figure is written, and no line passes the width', async () => {
  const value = fc.option(fc.integer({ min: -999, max: 999 }));
  const rows = fc.array(fc.tuple(fc.integer({ min: -999, max: 999 }), value, value), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(rows, fc.boolean(), fc.integer({ min: 36, max: 90 }), async (values, stacked, width) => {
      const data = values.map(([p, q, r], at) => ({ k: `東京 ${'abcde'[at]}`, p, q, r }));
      const y = range(3, (at) => 'pqr'[at]).filter((name) => data.some((row) => row[name] !== null));
      const text = await output(data, { stacked, x: 'k', y }, { width });
      expect(Math.max(...lineWidths(text))).toBeLessThanOrEqual(width);
      expect(text.match(/-?\d+/g).map(Number)).toEqual(values.flat().filter((each) => each !== null));
    }),
  );
});
