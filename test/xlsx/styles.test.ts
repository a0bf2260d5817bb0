import { render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { range, warnings } from '../support/calls.ts';
import { readXlsx, schemaErrors } from '../support/xlsx.ts';

describe.each([0, 1200])('after %i other rows', (filler) => {
  const rows = [
    ...range(filler, () => ({ item: 'x', n: 0 })),
    ...['a', 'b', 'c'].map((item, n) => ({ item, n: n + 1 })),
  ];
  const read = async (options) => {
    const book = readXlsx(await render(rows, 'xlsx', options));
    const row = (label) => book.cells.find(([first]) => first.value === label);
    return { ...book, row, looks: (label) => row(label).map(book.lookOf) };
  };

  test('a cell has the look of its column, its value and its row', async () => {
    const { looks } = await read({
      columns: { item: { italic: true, indent: 2 }, n: { align: 'center' } },
      styles: [{ column: 'n', when: 2, color: 'red', underline: true }],
      stylist: ({ item }) => item === 'c' && { bold: true, fill: '#ffee00' },
    });
    expect(looks('a')).toMatchObject([
      { italic: true, indent: 2, bold: false },
      { align: 'center', underline: false },
    ]);
    expect(looks('b')[1]).toMatchObject({ color: '#ff0000', underline: true, fill: undefined });
    expect(looks('c')).toMatchObject(range(2, () => ({ bold: true, fill: '#ffee00' })));
  });

  test.each([
    ['thin', 'thin'],
    ['thick', 'medium'],
    ['double', 'double'],
    ['dotted', 'dotted'],
    ['none', undefined],
  ])('a rule that is %s takes the place of the hairline', async (weight, border) => {
    const { looks } = await read({ stylist: ({ item }) => item === 'b' && { ruleBefore: weight, ruleAfter: weight } });
    expect(['a', 'b', 'c'].map((label) => looks(label)[1])).toMatchObject([
      { below: undefined },
      { above: border, below: border },
      { above: undefined, below: 'thin' },
    ]);
  });

  test('the larger of two spaces is left, as one empty row', async () => {
    const { row, xml } = await read({ stylist: ({ item }) => ({ a: { spaceAfter: 1 }, b: { spaceBefore: 2 } })[item] });
    expect(row('b')[0].address).toBe(`A${filler + 4}`);
    expect(xml).toMatch(new RegExp(`<row r="${filler + 3}" ht="30"`));
  });

  test('headers and each line of totals have their own looks', async () => {
    const { looks } = await read({
      totals: { n: 'sum' },
      footers: [{ label: 'Most', totals: { n: 'max' }, style: { bold: false, ruleAfter: 'double' } }],
      styles: [
        { place: 'header', fill: 'navy', color: 'white', bold: false },
        { place: 'total', column: 'n', italic: true },
      ],
    });
    expect(looks('item')[0]).toMatchObject({ fill: '#000080', color: '#ffffff', bold: false });
    expect(looks('Total')).toMatchObject([{ bold: true, above: 'thin', italic: false }, { italic: true }]);
    expect(looks('Most')).toMatchObject(range(2, () => ({ bold: false, above: undefined, below: 'double' })));
  });
});

test("a group's name has its look, and stands once where nullText fills other empty cells", async () => {
  const groups = Table.from([
    { g: null, a: 'x', n: null },
    { g: null, a: 'y', n: 1 },
  ]).groupBy('g');
  const styles = [{ nullText: '-' }, { place: 'groupHeader', italic: true, color: '#008000' }];
  for (const style of ['offset', 'justified']) {
    const { cells, lookOf, rows } = readXlsx(
      await render(groups, 'xlsx', { styles, grouping: { style }, labels: { blankGroup: 'None' } }),
    );
    expect(lookOf(cells[1][0])).toMatchObject({ italic: true, color: '#008000', bold: true });
    expect(rows.slice(1).flat().filter(Boolean)).toEqual(['None', 'x', '-', 'y', 1]);
  }
});

test('widths are fixed, a part of the page, or what is left of it', async () => {
  const columns = { a: { width: 12 }, b: { width: '25%' }, c: { width: '*' } };
  const { widths } = readXlsx(await render([{ a: 'word '.repeat(9), b: 'x', c: 'y' }], 'xlsx', { columns }));
  expect(Math.floor(widths[0])).toBe(14);
  expect(widths[1] / (widths[0] + widths[1] + widths[2])).toBeCloseTo(0.25, 1);
  expect(widths[2]).toBeGreaterThan(50);
});

test('maxLines limits the height of a row, and the cell keeps its text', async () => {
  const a = 'one\ntwo\nthree\nfour';
  const { rows, xml } = readXlsx(await render([{ a }], 'xlsx', { columns: { a: { maxLines: 2 } } }));
  expect([rows[1], /<row r="2" ht="(\d+)"/.exec(xml)[1]]).toEqual([[a], '26']);
});

const styleCount = (bytes) => Number(/<cellXfs count="(\d+)"/.exec(readXlsx(bytes).part('xl/styles.xml'))[1]);

test('a stylist that makes a new style for each row adds only those that differ', async () => {
  const bytes = await render(
    range(3000, (n) => ({ n })),
    'xlsx',
    { stylist: ({ n }) => ({ bold: n % 2 === 0 }) },
  );
  expect(styleCount(bytes)).toBeLessThan(6);
  expect(await schemaErrors(bytes)).toEqual([]);
});

test('more colours than Excel has styles for are left out, with a warning', async () => {
  const { codes, onWarning } = warnings();
  const stylist = ({ n }) => ({ fill: `#${n.toString(16).padStart(6, '0')}` });
  const bytes = await render(
    range(66_000, (n) => ({ n })),
    'xlsx',
    { stylist, onWarning },
  );
  expect(styleCount(bytes)).toBeLessThan(64_000);
  expect([readXlsx(bytes).rows.length, codes()]).toEqual([66_001, ['TOO_MANY_STYLES']]);
});
