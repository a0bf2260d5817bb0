import { render } from 'tallypress';
import { expect, test } from 'vitest';

const rows = [
  { item: 'rent', a: -7.5, b: -1200.25 },
  { item: 'pay', a: 12, b: 3 },
];
const styles = [{ type: 'number', format: { negative: 'parentheses' } }];
const linesOf = async (text, more) => (await render(rows, 'text', { styles, text, ...more })).trimEnd().split('\n');
const points = (line) => [...line.matchAll(/\./g)].map(({ index }) => index);

test.each(['plain', 'ascii', 'unicode'])('the closing bracket hangs with the %s border', async (border) => {
  const lines = await linesOf({ border });
  const [rent, pay] = ['rent', 'pay'].map((item) => lines.find((line) => line.includes(item)));
  expect(points(rent)).toEqual(points(pay));
  if (border !== 'plain') expect(new Set(lines.map((line) => line.length)).size).toBe(1);
});

test('a hanging bracket stays within the width', async () => {
  const lines = await linesOf({ width: 40 }, { columns: { item: { width: '*' } } });
  expect(points(lines[2])).toEqual(points(lines[3]));
  expect(Math.max(...lines.map((line) => line.length))).toBe(40);
});

test('with no padding to hang in, it leaves the frame whole', async () => {
  const lines = await linesOf({ border: 'ascii', padding: 0 });
  expect(new Set(lines.map((line) => line.length)).size).toBe(1);
});
