import { readTable, render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';
import { asLines, readXlsx, schemaErrors } from '../support/xlsx.ts';

const totals = { n: 'sum' };
const table = Table.from(range(24, (n) => ({ a: n < 12 ? 'x' : 'y', b: `b${Math.floor(n / 6)}`, item: 'i', n })));
const attributes = (xml, name) =>
  [...xml.matchAll(/<row [^>]*>/g)].map(([tag]) => new RegExp(` ${name}="(\\d+)"`).exec(tag)?.[1] ?? 0).join('');
const filterOf = ({ xml }) => /<autoFilter ref="([^"]*)"/.exec(xml)?.[1];

describe.each([1000, 20])('with %i editable rows', (editableRows) => {
  const read = async (data, { xlsx, ...options } = {}) => {
    const { codes, onWarning } = warnings();
    const bytes = await render(data, 'xlsx', { ...options, xlsx: { editableRows, ...xlsx }, onWarning });
    expect(codes()).toEqual([]);
    return { ...readXlsx(bytes), bytes };
  };

  test('groups are an outline, in which names and totals stay in view', async () => {
    const { xml, bytes } = await read(table.groupBy('a', 'b'), { totals });
    expect(attributes(xml, 'outlineLevel')).toBe(`0${`0${'12222221'.repeat(2)}0`.repeat(2)}0`);
    expect(xml).toMatch(/summaryBelow="1".*outlineLevelRow="2"/s);
    expect(xml).not.toMatch(/hidden=|collapsed=/);
    expect(await schemaErrors(bytes)).toEqual([]);
  });

  test('groups can start folded, or have no outline', async () => {
    const { xml } = await read(table.groupBy('a'), { totals, xlsx: { groups: 'collapsed' } });
    expect(attributes(xml, 'hidden')).toBe(`0${`0${'1'.repeat(12)}0`.repeat(2)}0`);
    expect(attributes(xml, 'collapsed')).toBe(`0${`0${'0'.repeat(12)}1`.repeat(2)}0`);
    expect((await read(table.groupBy('a'))).xml).toContain('summaryBelow="0"');
    expect((await read(table.groupBy('a'), { xlsx: { groups: 'plain' } })).xml).not.toContain('outlineLevel="');
  });

  test('a filter covers the body, and an empty row parts it from the totals', async () => {
    const book = await read(table, { title: "Bo's", totals });
    expect([filterOf(book), book.cells.at(-1)[0].address]).toEqual(['A3:D27', 'A29']);
    expect(book.part('xl/workbook.xml').replaceAll('&apos;', "'")).toMatch(
      /Print_Titles[^>]*>'Bo''s'!\$3:\$3<.*_FilterDatabase" hidden="1"[^>]*>'Bo''s'!\$A\$3:\$D\$27</,
    );
    expect(await schemaErrors(book.bytes)).toEqual([]);
  });

  test.each([
    ['groups with names', table.groupBy('a'), {}, undefined],
    ['groups with totals', table.groupBy('a'), { totals, grouping: { style: 'raw' } }, undefined],
    [
      'groups with footers',
      table.groupBy('a'),
      { groupFooters: [{ label: 'End' }], grouping: { style: 'raw' } },
      undefined,
    ],
    ['groups that are only rows', table.groupBy('a'), { grouping: { style: 'raw' } }, 'A1:D25'],
    ['totals among the data', table, { stylist: ({ n }) => ({ counted: n !== 20 }) }, undefined],
    ['a short table', table.rows.slice(0, 3), {}, undefined],
    ['a short table that asks', table.rows.slice(0, 3), { xlsx: { filter: true } }, 'A1:D4'],
    ['a table that declines', table, { xlsx: { filter: false } }, undefined],
  ])('the filter of %s', async (_, data, options, expected) => {
    expect(filterOf(await read(data, options))).toBe(expected);
  });

  test('groups on sheets of their own have legal names, and the first sheet sums them up', async () => {
    const names = ['Q1/Q2', 'ops', 'OPS', '', "Bo's"];
    const groups = Table.from(names.flatMap((g) => range(25, (n) => ({ g, item: 'i', n })))).groupBy('g');
    const options = { title: 'All', totals, labels: { blankGroup: 'None' }, xlsx: { groups: 'sheets' } };
    const { sheets, bytes } = await read(groups, options);
    expect(sheets.map(({ name }) => name).sort()).toEqual(['All', "Bo's", 'None', 'OPS (2)', 'Q1-Q2', 'ops']);
    for (const sheet of sheets.slice(1)) {
      expect([sheet.rows.length, filterOf(sheet)]).toEqual([28, 'A2:B27']);
      expect(sheet.cells.at(-1)[1]).toMatchObject({ formula: 'SUBTOTAL(9,B3:B27)', value: 300 });
    }
    expect(asLines(sheets[0].rows)).toEqual([
      'All',
      'item n',
      ...sheets.slice(1).map(({ rows }) => `${rows[0][0]} total 300`),
      'Total 1500',
    ]);
    expect(sheets[0].cells.at(-1)[1].formula).toContain("'Bo''s'!B3:B27");
    expect((await readTable(bytes, { sheet: 'ops', onWarning() {} })).rows[24]).toEqual({ item: 'i', n: 24 });
    expect(await schemaErrors(bytes)).toEqual([]);
  });

  test('with no title and no totals, there are only the sheets of the groups', async () => {
    const { sheets, bytes } = await read(table.groupBy('a', 'b'), { xlsx: { groups: 'sheets' } });
    expect(sheets.map(({ name, xml }) => [name, attributes(xml, 'outlineLevel')])).toEqual(
      ['x', 'y'].map((name) => [name, '0001111110111111']),
    );
    expect(await schemaErrors(bytes)).toEqual([]);
  });

  test('panes and printing follow the template', async () => {
    const keyed = await read(table, { xlsx: { freezeColumns: 2, gridLines: true } });
    expect(keyed.xml).toMatch(/<pane xSplit="2" ySplit="1"/);
    expect(keyed.xml).not.toContain('showGridLines="0"');
    expect(keyed.part('xl/workbook.xml')).toMatch(/!\$A:\$B,.*!\$1:\$1</);
    const bare = await read(table, { xlsx: { freezeHeader: false, repeatHeader: false, fitToWidth: false } });
    expect(bare.xml + bare.part('xl/workbook.xml')).not.toMatch(/<pane|fitToPage|Print_Titles/);
  });
});

const two = async (f) => {
  await f.table(table.rows.slice(0, 2), { title: 'Short', totals });
  await f.table(table, { title: 'Long', totals });
};

test("each of a sheet's tables has its own totals, and the header that repeats is not that of a short one above", async () => {
  const { cells, xml, part } = readXlsx(await draw('xlsx', two));
  expect(cells.flat().flatMap(({ formula }) => formula ?? [])).toEqual(['SUBTOTAL(9,D3:D4)', 'SUBTOTAL(9,D9:D32)']);
  expect(part('xl/workbook.xml')).toContain('!$8:$8<');
  expect(xml).not.toContain('<pane');
});

test('tables can have a sheet each', async () => {
  const { sheets } = readXlsx(await draw('xlsx', two, { xlsx: { tables: 'sheets' } }));
  expect(sheets.map(({ name, rows }) => [name, rows.length])).toEqual([
    ['Short', 5],
    ['Long', 27],
  ]);
});

test('many sheets do not all stay in memory, and what follows them goes on the first', async () => {
  const groups = Table.from(range(3000, (n) => ({ g: n % 200, item: 'i', n }))).groupBy('g');
  let held = 0;
  const hook = async (f) => {
    await f.table(groups, { totals });
    f.text('The end');
    for (const sheet of f.workbook.worksheets.slice(1)) held += sheet.actualRowCount;
  };
  const { codes, onWarning } = warnings();
  const bytes = await draw('xlsx', hook, { xlsx: { groups: 'sheets', editableRows: 20 }, onWarning });
  const { sheets, rows } = readXlsx(bytes);
  expect([await schemaErrors(bytes), codes()]).toEqual([[], []]);
  expect(held).toBeLessThanOrEqual(420);
  expect(sheets.slice(1).map((sheet) => sheet.rows.length)).toEqual(range(200, () => 18));
  expect(asLines(rows).slice(-2)).toEqual(['Total 4498500', 'The end']);
});

test('a wrong setting is an error that lists the choices', async () => {
  expect((await failure(render(table, 'xlsx', { xlsx: { groups: 'tabs' } }))).message).toContain('"sheets"');
});
