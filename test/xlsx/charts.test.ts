import { Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, range, warnings } from '../support/calls.ts';
import { png } from '../support/images.ts';
import { readXlsx, schemaErrors } from '../support/xlsx.ts';

const sales = [
  { area: 'North', plan: 10.5, fact: 12 },
  { area: 'South', plan: 7, fact: null },
  { area: 'East', plan: 3, fact: 4 },
];
const days = range(30, (n) => ({ day: `2026-01-${String(n + 1).padStart(2, '0')}`, n }));
const hours = range(5, (n) => ({ at: `2026-01-01T0${n}:30:00`, n }));
const points = range(5, (n) => ({ x: n * n, y: n - 2 }));

/** Each reference of a chart, as its cache has it and as the cells do. */
function references({ part, sheets }, number) {
  const xml = part(`xl/charts/chart${number}.xml`).replaceAll('&#39;', "'");
  return [...xml.matchAll(/<c:f>'(.*?)'!\$(\w)\$(\d+)(?::\$\w\$(\d+))?<\/c:f>(.*?)Cache><\/c:(str|num)Ref>/gs)].map(
    ([, name, column, first, last = first, cache, kind]) => {
      const cached = range(Number(/ptCount val="(\d+)"/.exec(cache)[1]), () => null);
      for (const [, at, value] of cache.matchAll(/idx="(\d+)"><c:v>([^<]*)/g))
        cached[at] = kind === 'num' ? Number(value) : value;
      const cells = sheets.find((sheet) => sheet.name === name.replaceAll("''", "'")).cells.flat();
      const valueAt = (at) => cells.find(({ address }) => address === column + (Number(first) + at)).value;
      return { name, cached, held: range(last - first + 1, valueAt) };
    },
  );
}

test.each([
  ['grouped bars', sales, {}, /barDir val="col".*"clustered"/],
  ['stacked bars', sales, { stacked: true, valueLabels: true }, /"stacked".*overlap val="100"/],
  ['horizontal bars', sales, { horizontal: true, xTitle: 'X', yTitle: 'Y' }, /barDir val="bar".*maxMin/],
  ['lines over dates', days, { type: 'line', title: "Bo's" }, /<c:lineChart>.*<c:dateAx>/],
  ['lines over hours', hours, { type: 'line' }, /<c:scatterChart>.*<c:max /],
  ['areas', sales, { type: 'area', stacked: true, valueLabels: true }, /<c:areaChart><c:grouping val="stacked"/],
  ['a pie', sales, { type: 'pie', y: 'plan' }, /<c:pieChart>(.*<c:dPt>){3}/],
  ['a scatter', points, { type: 'scatter' }, /<c:scatterChart>.*<c:xVal><c:numRef>/],
  ['one point', sales.slice(0, 1), { type: 'line' }, /symbol val="circle"/],
])('a native chart of %s refers to cells that hold its figures', async (_, data, options, markup) => {
  const bytes = await draw('xlsx', (f) => f.chart(data, options));
  const book = readXlsx(bytes);
  expect(book.part('xl/charts/chart1.xml')).toMatch(markup);
  const found = references(book, 1);
  expect(found.length).toBeGreaterThanOrEqual(3);
  for (const { cached, held } of found)
    expect([cached, held.length]).toEqual([held, held.length === 1 ? 1 : data.length]);
  expect(await schemaErrors(bytes)).toEqual([]);
});

test("series take the template's palette, and a missing figure is a gap", async () => {
  const book = readXlsx(await draw('xlsx', (f) => f.chart(sales), { chart: { palette: ['#112233', '#abcdef'] } }));
  expect(book.part('xl/charts/chart1.xml')).toMatch(/"112233".*"ABCDEF"/);
  expect(references(book, 1).at(-1).cached).toEqual([12, null, 4]);
});

test('charts stand beside images, and before and after streamed tables', async () => {
  const long = range(3000, (n) => ({ n }));
  const { codes, onWarning } = warnings();
  const hook = async (f) => {
    f.image(png(8, 8));
    await f.chart(sales);
    await f.table(long);
    await f.chart(sales, { title: 'After' });
    f.text('link', { link: 'https://example.com' });
    await f.table(long, { title: 'Second' });
    await f.chart(sales, { title: 'Last' });
  };
  const bytes = await draw('xlsx', hook, { onWarning });
  const book = readXlsx(bytes);
  expect(book.sheets.map(({ name, xml }) => [name, xml.includes('<drawing ')])).toEqual([
    ['Report', true],
    ['After', false],
    ['Second', true],
    ['Last', false],
  ]);
  expect(book.part('xl/drawings/drawing1.xml').match(/<xdr:(pic|graphicFrame)\b/g)).toHaveLength(3);
  for (const number of [1, 2, 3]) expect(references(book, number)[2].held).toEqual([10.5, 7, 3]);
  expect([await schemaErrors(bytes), codes()]).toEqual([[], []]);
});

test.each([
  ['sheet', sales, 'Bar chart'],
  ['below', days, 'Report'],
  ['auto', sales, 'Report'],
  ['auto', days, 'Bar chart'],
])('chartFigures %s', async (chartFigures, data, name) => {
  expect(references(readXlsx(await draw('xlsx', (f) => f.chart(data), { xlsx: { chartFigures } })), 1)[0].name).toBe(
    name,
  );
});

test('a chart that would cross the foot of a printed page starts the next', async () => {
  const after = async (count) => {
    const hook = async (f) => {
      await f.table(range(count, (n) => ({ n })));
      await f.chart(sales);
    };
    return /<brk id="(\d+)"/.exec(readXlsx(await draw('xlsx', hook)).xml)?.[1];
  };
  expect([await after(5), await after(40)]).toEqual([undefined, '42']);
});

test('figures stay numbers where a table would have text', async () => {
  const shifts = Table.from(
    [
      { who: 'a', t: 5400 },
      { who: 'b', t: -1800 },
    ],
    { types: { t: 'duration' } },
  );
  const book = readXlsx(
    await draw('xlsx', async (f) => {
      await f.chart(shifts, { y: 't' });
      await f.chart(sales, { y: 'plan', format: (value) => `${value} t` });
    }),
  );
  expect([1, 2].map((number) => references(book, number)[2].held)).toEqual([
    [1.5, -0.5],
    [10.5, 7, 3],
  ]);
});

test('odd text stays text, and a chart with no figures says so', async () => {
  const odd = '=1+1 </c:v> & $& \x07';
  const bytes = await draw(
    'xlsx',
    async (f) => {
      await f.chart([{ x: odd, [odd]: 1 }], { title: odd, xTitle: odd, alt: odd });
      await f.chart(Table.from([], { types: { x: 'text', y: 'integer' } }), { title: 'Empty' });
    },
    { labels: { noData: 'Nothing' } },
  );
  expect(readXlsx(bytes).rows).toEqual([[odd, odd], [odd, 1], ['Empty'], ['Nothing']]);
  expect(await schemaErrors(bytes)).toEqual([]);
});
