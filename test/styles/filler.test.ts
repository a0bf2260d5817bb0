import { render, renderCells, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { range } from '../support/calls.ts';
import { SHOWN, shownLines } from '../support/formats.ts';
import { readPdf } from '../support/pdf.ts';
import { probe } from '../support/probe.ts';

// A total under the first column pushes its label into a column of its own.
const people = Table.from([
  { name: 'Ida', note: null },
  { name: 'Per', note: 'away' },
]);
const totals = { name: 'count' };

test.each([...SHOWN, 'xlsx', 'csv'])('the column for labels shows no text for empty cells in %s', async (format) => {
  const options = { totals, styles: [{ nullText: '?' }], csv: { totals: true, display: true }, page: { footer: null } };
  const lines = await shownLines(format, await render(people, format, options));
  expect(lines).toEqual(['name note', 'Ida ?', 'Per away', 'Total 2']);
});

test("it has no mark for CSV's empty cells", async () => {
  expect(await render(people, 'csv', { totals, csv: { totals: true, nullText: 'NULL' } })).toBe(
    ',name,note\n,Ida,NULL\n,Per,away\nTotal,2,NULL\n',
  );
});

test("it takes a row's fill, but neither its indent nor a style for empty cells", async () => {
  const options = {
    totals,
    styles: [{ when: null, color: '#ff0000' }],
    stylist: () => ({ indent: 2, fill: '#eeeeee' }),
  };
  expect((await probe(people, options)).of('body')[0].looks).toMatchObject([
    { filler: true, indent: 0, color: undefined, fill: '#eeeeee' },
    { filler: false, indent: 2, color: undefined },
    { filler: false, indent: 0, color: '#ff0000' },
  ]);
});

test('the first column of the data still repeats on every part of a wide table', async () => {
  const wide = [{ name: 'Ida', ...Object.fromEntries(range(31, (day) => [`day ${day}`, 1000.5])) }];
  const pages = await readPdf(await render(wide, 'pdf', { totals }));
  expect(pages.length).toBeGreaterThan(1);
  for (const { lines } of pages) expect(lines.join('\n')).toContain('Ida');
});

test('an empty column with no name is not taken for it', async () => {
  const { rows } = await renderCells([{ '': null, n: 1 }], 'objects');
  expect(rows).toEqual([{ '': '', n: '1' }]);
});

test('JSON gets no such column when all others are hidden', async () => {
  expect(JSON.parse(await render([{ n: 1 }], 'json', { columns: { n: { hide: true } } }))).toEqual([{}]);
});
