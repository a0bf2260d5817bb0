import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { range } from '../support/calls.ts';
import { inspect, overlaps, picture, readPdf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';

const rows = [
  { item: 'first', amount: 1250.5 },
  { item: 'second', amount: -310.25 },
  { item: 'third', amount: 7 },
];
const SCALE = 4;

async function drawn(options, data = rows) {
  const pdf = await render(data, 'pdf', { page: { size: [300, 200], margins: 20, footer: null }, ...options });
  const [page] = await readPdf(pdf);
  return { pdf, page, item: (text) => page.items.find((each) => each.text === text) };
}

/** The colours met on the way down from `top` to `bottom`, each run once. */
function colorsDown(pdf, x, top, bottom) {
  const { at } = picture(pdf, 72 * SCALE);
  const all = range(Math.round((bottom - top) * SCALE), (step) => at(x * SCALE, top * SCALE + step).join());
  return all.filter((color, step) => color !== all[step - 1]);
}

test('a cell’s fill, colour and underline', async (context) => {
  needs(context, 'pdftoppm');
  const stylist = (row) => row.amount < 0 && { cells: { item: { fill: 'yellow', color: 'red', underline: true } } };
  const { pdf, item } = await drawn({ stylist });
  const { x, y } = item('second');
  expect(colorsDown(pdf, x + 3, y + 0.5, y + 3)).toEqual(['255,255,0', '255,0,0', '255,255,0']);
  expect(colorsDown(pdf, 200, y - 5, y + 3)).toEqual(['255,255,255']);
});

test('bold and italic take their faces', async (context) => {
  needs(context, 'pdffonts');
  const fontsOf = async (directives) =>
    inspect((await drawn({ showHeader: false, styles: [{ directives }] })).pdf, 'pdffonts', '{}').stdout;
  expect(await fontsOf('I')).toMatch(/Inter-Italic/);
  expect(await fontsOf('B')).toMatch(/Inter-SemiBold /);
});

test.for([
  ['thin', 1],
  ['double', 2],
  ['none', 0],
])('a %s rule under one cell', async ([ruleAfter, lines], context) => {
  needs(context, 'pdftoppm');
  const { pdf, item } = await drawn({ ruleColor: '#0000ff', lineColor: '#ff0000', columns: { amount: { ruleAfter } } });
  const [top, bottom] = [item('first').y + 1, item('second').y - 7];
  const marks = (x) => colorsDown(pdf, x, top, bottom).filter((color) => color !== '255,255,255');
  expect(marks(278)).toEqual(Array(lines).fill('0,0,255'));
  expect(marks(22)).toEqual(['255,0,0']);
});

test('indent, space and alignment move the text', async () => {
  const plain = await drawn({});
  const { item } = await drawn({ stylist: (_row, at) => at === 1 && { indent: 4, spaceBefore: 1, spaceAfter: 2 } });
  const line = 8.5 * 1.3;
  expect(item('second').x - item('first').x).toBeGreaterThan(18);
  expect(item('second').y - plain.item('second').y).toBeCloseTo(line, 1);
  expect(item('third').y - plain.item('third').y).toBeCloseTo(3 * line, 1);
});

test('a closing bracket hangs, so that digits line up', async () => {
  const { item } = await drawn({ columns: { amount: { format: { negative: 'parentheses' } } } });
  const right = ({ x, width }) => x + width;
  expect(right(item('(310.25)')) - right(item('7.00'))).toBeGreaterThan(2);
});

test('widths in percent and by *', async () => {
  const data = [{ a: 'a', b: 'b', c: 'c', d: 'd' }];
  const { item } = await drawn({ showHeader: false, columns: { a: { width: '50%' }, c: { width: '*' } } }, data);
  expect(item('b').x - item('a').x).toBeCloseTo(130, 0);
  expect(item('c').x - item('b').x).toBeLessThan(40);
  expect(item('d').x).toBeGreaterThan(240);
});

test('a column of * leaves figures some air, unless its own text needs the room', async () => {
  const gap = async (name) => {
    const { item, page } = await drawn({ columns: { name: { width: '*' } } }, [{ name, qty: 1111, sum: 2222 }]);
    expect(item('2222').size).toBe(8.5);
    return [Math.round(item('2222').x - item('1111').x - item('1111').width), page.lines.length];
  };
  const [[aired], [tight], [between, lines]] = [
    await gap('Pump'),
    await gap('Pump '.repeat(20)),
    await gap('Pump '.repeat(7)),
  ];
  expect(aired - tight).toBe(21);
  expect([between > tight, between < aired, lines]).toEqual([true, true, 2]);
});

test('beside other prose, a column of * is no narrower than that', async () => {
  const prose = (first) => `${first} ${'and so on '.repeat(6)}`;
  const { page } = await drawn({ columns: { a: { width: '*' } } }, [{ a: prose('Left'), b: prose('Right') }]);
  expect(page.items.find(({ text }) => text === 'b').x - page.items.find(({ text }) => text === 'a').x).toBeCloseTo(
    130,
    0,
  );
});

test('maxLines cuts with a mark, and only what is longer', async () => {
  const data = [{ note: 'one\ntwo' }, { note: range(60, (at) => `word${at}`).join(' ') }];
  const { page } = await drawn({ columns: { note: { maxLines: 2 } } }, data);
  expect(page.lines).toEqual([
    'note',
    'one',
    'two',
    expect.stringMatching(/^word0 .*\d$/),
    expect.stringMatching(/^word\d+ .*…$/),
  ]);
});

test('carried totals leave out the rows that are not counted', async () => {
  const data = range(30, (at) => ({ item: `row ${at}`, amount: 10 }));
  const stylist = (_row, at) => at === 0 && { counted: false };
  const { page } = await drawn({ stylist, totals: { amount: 'sum' }, carryForward: 'running' }, data);
  expect(page.lines.at(-1)).toBe(`Carried forward ${(page.lines.length - 3) * 10}`);
});

test('a long title gives way to prose, at its underscores', async () => {
  const notes = 'Some words about what was agreed, and what is still to be done. '.repeat(4);
  const ticket = (id) => ({
    id,
    customer_reference_number: id,
    email: 'first.last@example-company.com',
    created: '2026-03-01T10:00:00',
    updated: '2026-03-02T10:00:00',
    status: 'Outstanding',
    notes,
    amount: 1234.5,
  });
  const pages = await readPdf(await render(Table.from(range(6, ticket)), 'pdf'));
  expect(pages).toHaveLength(1);
  expect(pages[0].items.map(({ text }) => text)).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^customer_(reference_)?$/),
      expect.stringMatching(/^(reference_)?number$/),
    ]),
  );
  expect(overlaps(pages[0])).toEqual([]);
});

test('with inline groups, what is brought forward stands under the titles', async () => {
  const data = Table.from(range(90, (at) => ({ team: 'Red', item: `row ${at}`, amount: 1 }))).groupBy('team');
  const [, second] = await readPdf(
    await render(data, 'pdf', { totals: { amount: 'sum' }, carryForward: 'running', grouping: { style: 'inline' } }),
  );
  expect(second.lines.slice(0, 3)).toEqual([
    'Red (continued)',
    'item amount',
    expect.stringMatching(/^Brought forward \d+$/),
  ]);
});
