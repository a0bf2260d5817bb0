import { strFromU8, unzipSync } from 'fflate';
import { render, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';
import { jpeg, png } from '../support/images.ts';
import { needs } from '../support/tools.ts';
import { readXlsx, recalculated, schemaErrors } from '../support/xlsx.ts';

// The same cells are written by exceljs at the top of a sheet, and by us further down.
describe.each([0, 1200])('after %i other rows', (filler) => {
  const last = async (row, options) => {
    const blank = Object.fromEntries(Object.keys(row).map((name) => [name, null]));
    const table = Table.from([...range(filler, () => blank), row], { onWarning() {}, types: options?.types });
    const bytes = await render(table, 'xlsx', options?.call);
    expect(await schemaErrors(bytes)).toEqual([]);
    return {
      bytes,
      cells: readXlsx(bytes)
        .cells.at(-1)
        .map(({ value, format }) => [value, format]),
    };
  };

  test('cells have types and number formats', async () => {
    const row = {
      text: '=1+1',
      int: 7,
      dec: 1234.5,
      flag: false,
      day: '2026-03-01',
      at: '2026-03-01T12:00:00Z',
      span: 30_615,
      eur: 2,
      rate: 0.075,
    };
    const call = {
      timeZone: 'Asia/Dhaka',
      columns: { eur: { format: { currency: 'EUR' } }, rate: { format: 'percent' } },
    };
    expect((await last(row, { types: { span: 'duration?' }, call })).cells).toEqual([
      ['=1+1', '@'],
      [7, '0'],
      [1234.5, '#,##0.0'],
      [false, 'General'],
      [46082, 'yyyy-mm-dd'],
      [46082.75, 'yyyy-mm-dd hh:mm:ss'],
      [30_615 / 86_400, '[h]:mm:ss'],
      [2, '"€"#,##0.00'],
      [0.075, '#,##0.0%'],
    ]);
  });

  test('what a spreadsheet would damage becomes text, and control characters are kept', async () => {
    const row = {
      odd: ' a\x00b\x1f\r\n_x0041_ <&> 😀 ',
      card: 4111111111111111,
      old: '1899-12-31',
      nan: Number.NaN,
      minus: -60,
      invalid: new Date(Number.NaN),
    };
    const { cells } = await last(row, { types: { minus: 'duration?' } });
    expect(cells.map(([value]) => value)).toEqual([row.odd, '4111111111111111', '1899-12-31', 'NaN', '-0:01', null]);
  });

  test('LibreOffice shows the same text as the other formats', async (context) => {
    needs(context, 'soffice');
    const row = { a: 'Käse\nzwei', n: -1234.5, day: '2026-03-01', span: 397_800, code: '00420' };
    const { bytes } = await last(row, { types: { span: 'duration?' } });
    expect(recalculated([bytes])[0].Report.at(-1)).toEqual(['Käse\nzwei', '-1,234.5', '2026-03-01', '110:30', '00420']);
  });

  test('a cell of 32,768 characters is an error that names it', async () => {
    expect((await failure(last({ a: 1, b: 'x'.repeat(32_768) }))).message).toContain(`cell B${filler + 2}`);
  });
});

test('the header is frozen, and columns fit their totals', async () => {
  const { xml, widths } = readXlsx(
    await render(
      range(20, () => ({ a: 'x', n: 123456789.5 })),
      'xlsx',
      { title: 'T', totals: { n: 'sum' } },
    ),
  );
  expect(xml).toMatch(/<pane ySplit="3"[^>]*state="frozen"/);
  expect(widths[1]).toBeGreaterThan('2,469,135,790.0'.length);
});

test('sheet names are legal and distinct', async () => {
  const names = ['Q1/Q2', 'ops', 'OPS', '', 'History', "'quoted'", 'x'.repeat(40), 'x'.repeat(41)];
  const { sheets } = readXlsx(await draw('xlsx', (f) => names.map(f.sheet)));
  expect(sheets.map(({ name }) => name)).toEqual([
    'Q1-Q2',
    'ops',
    'OPS (2)',
    'Report',
    'History (2)',
    'quoted',
    'x'.repeat(31),
    `${'x'.repeat(27)} (2)`,
  ]);
});

test('hooks have all of exceljs, before and after long tables, and the file stays valid', async () => {
  const long = range(3000, (n) => ({ n }));
  const { codes, onWarning } = warnings();
  const bytes = await draw(
    'xlsx',
    async (f) => {
      f.image(png(8, 8), { alt: 'A <logo>' });
      f.markdown('**Bold** and [a link](https://example.com)\n\n- item');
      await f.table(long);
      f.worksheet.addRow([{ formula: 'SUM(A1:A9)', result: 1 }]).font = { bold: true, size: 14, name: 'Arial' };
      f.text('after', { link: 'https://example.com' });
      f.pageBreak();
      f.image(jpeg);
      await f.table(long, { title: 'Second' });
      f.workbook.addWorksheet('Own').getCell('A1').value = 'mine';
    },
    { onWarning },
  );
  const { sheets, files, part } = readXlsx(bytes);
  expect(part('xl/drawings/drawing1.xml')).toContain('descr="A &lt;logo&gt;"');
  expect(sheets.map(({ name, rows }) => [name, rows.length])).toEqual([
    ['Report', 3005],
    ['Second', 3002],
    ['Own', 1],
  ]);
  expect(sheets[0].cells.slice(-3).map(([cell]) => cell.formula ?? cell.value)).toEqual([2999, 'SUM(A1:A9)', 'after']);
  expect(files.filter((name) => name.startsWith('xl/media/'))).toHaveLength(2);
  expect([await schemaErrors(bytes), codes()]).toEqual([[], []]);
});

test('a change to rows that are already written warns, and works with more editable rows', async () => {
  const hook = async (f) => {
    await f.table(range(1500, (n) => ({ n })));
    f.worksheet.getCell('A1400').value = 'changed';
  };
  const { codes, onWarning } = warnings();
  await draw('xlsx', hook, { onWarning });
  expect(readXlsx(await draw('xlsx', hook, { onWarning, xlsx: { editableRows: 2000 } })).rows[1399]).toEqual([
    'changed',
  ]);
  expect(codes()).toEqual(['SHEET_ALREADY_WRITTEN']);
});

test('row 1,048,577 goes on a further sheet, under the header again, and the total takes in both', async () => {
  function* rows() {
    for (let n = 1; n <= 1_048_577; n++) yield { n };
  }
  const bytes = await render(rows(), 'xlsx', { totals: { n: 'sum' } });
  const [first, second] = [1, 2].map((n) =>
    strFromU8(
      unzipSync(bytes, { filter: ({ name }) => name.endsWith(`/sheet${n}.xml`) })[`xl/worksheets/sheet${n}.xml`],
    ),
  );
  expect(first.slice(-1000)).toMatch(
    /<row r="1048576">.*<v>1048575<\/v><\/c><\/row><\/sheetData><autoFilter ref="A1:B1048576"/,
  );
  expect(second).toMatch(/<c r="B1"[^>]*t="s">.*<v>1048576<.*<v>1048577</);
  expect(second).toContain('<f>SUBTOTAL(9,&apos;Report&apos;!B2:B1048576,B2:B3)</f><v>549757386753</v>');
});
