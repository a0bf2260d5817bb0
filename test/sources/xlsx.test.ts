import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ExcelJS from 'exceljs';
import { strToU8, zipSync } from 'fflate';
import { render } from 'tallypress';
import { expect, test } from 'vitest';
import { failure, range, tallypress } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { read } from '../support/reading.ts';
import { needs } from '../support/tools.ts';

async function workbook(fill) {
  const book = new ExcelJS.Workbook();
  fill(book.addWorksheet('First'), book);
  return Buffer.from(await book.xlsx.writeBuffer());
}

const readBook = async (fill, options) => read('a.xlsx', await workbook(fill), options);

test.each([false, true])('cells keep their meaning (1904 dates: %s)', async (date1904) => {
  const cells = {
    day: [new Date('2026-03-01'), 'd-mmm-yy', '2026-03-01'],
    at: [new Date('2026-03-01T08:30:15Z'), 'yyyy-mm-dd hh:mm', '2026-03-01T08:30:15'],
    span: [110.5 / 24, '[h]:mm', 397_800],
    money: [136.5, '#,##0.00\\ [$€-407];[Red]-#,##0.00', 136.5],
    rate: [0.19, '0%', 0.19],
    zip: [420, '00000', '00420'],
    days: [3, '0 "days"', 3],
    sum: [{ formula: '0.1+0.2', result: 0.1 + 0.2 }, undefined, 0.3],
    word: [{ formula: '"a"&"b"', result: 'ab' }, undefined, 'ab'],
    rich: [{ richText: [{ text: 'one ', font: { bold: true } }, { text: 'two ' }] }, undefined, 'one two'],
    link: [{ text: 'site', hyperlink: 'https://example.com' }, undefined, 'site'],
    flag: [false, undefined, false],
    typed: ['1,234.50', undefined, 1234.5],
  };
  const { rows, columns, codes } = await readBook((sheet, book) => {
    book.properties.date1904 = date1904;
    sheet.addRow(Object.keys(cells));
    for (const [at, [value, numFmt]] of Object.values(cells).entries())
      Object.assign(sheet.getCell(2, at + 1), { value, numFmt });
  });
  expect([rows, codes]).toEqual([
    [Object.fromEntries(Object.entries(cells).map(([name, cell]) => [name, cell[2]]))],
    [],
  ]);
  expect(columns[3]).toEqual({ name: 'money', type: 'decimal', scale: 2, unit: 'EUR' });
});

test('a merged title is passed over; a label merged downwards belongs to each row, and a number only to the first', async () => {
  const { rows, codes } = await readBook((sheet) => {
    sheet.addRows([
      [null, 'Report'],
      [],
      [null, 'area', 'item', 'fee'],
      [null, 'North', 'a', 5],
      [null, null, 'b'],
      [null, 'South', 'c', 1],
    ]);
    for (const range of ['B1:D1', 'B4:B5', 'D4:D5']) sheet.mergeCells(range);
  });
  expect([rows.map(Object.values), codes]).toEqual([
    [
      ['North', 'a', 5],
      ['North', 'b', null],
      ['South', 'c', 1],
    ],
    ['SKIPPED_TITLE'],
  ]);
});

test('the first sheet with a table is read, and any other on request', async () => {
  const bytes = await workbook((cover, book) => {
    cover.addRow(['Read me']);
    book.addWorksheet('Secret', { state: 'hidden' }).addRows([
      ['a', 'b'],
      [0, 0],
    ]);
    for (const name of ['2025', '2026'])
      book.addWorksheet(name).addRows([
        ['a', 'b'],
        [Number(name), 1],
      ]);
  });
  expect(await read('a.xlsx', bytes)).toMatchObject({
    rows: [{ a: 2025 }],
    warnings: [{ code: 'OTHER_SHEETS', message: expect.stringContaining('"2026"') }],
  });
  expect(await read('misnamed.csv', bytes, { sheet: 2 })).toMatchObject({ rows: [{ a: 0 }], codes: [] });
  expect(
    JSON.parse((await tallypress(['render', '-', '--sheet', '2026', '--format', 'json'], { input: bytes })).stdout),
  ).toEqual([{ a: 2026, b: 1 }]);
  expect((await failure(read('a.xlsx', bytes, { sheet: 'Frist' }))).message).toContain('Did you mean "First"?');
});

test('an error value spoils its column with a warning; a formula with no result is refused', async () => {
  const column = (last) => readBook((sheet) => sheet.addRows([['a'], [1], [last]]));
  expect(await column({ error: '#DIV/0!' })).toMatchObject({
    rows: [{ a: '1' }, { a: '#DIV/0!' }],
    warnings: [{ code: 'MIXED_TYPES', line: 3 }],
  });
  expect((await failure(column({ formula: 'A2*2' }))).message).toContain('A3 has a formula but no result');
});

test('letters beyond ASCII survive the borders of chunks', async () => {
  const rows = range(6000, (at) => ({ text: `東京 Ärger 😀 ${at}` }));
  expect((await read('a.xlsx', await render(rows, 'xlsx'))).rows).toEqual(rows);
});

test('prefixed XML with no cell references, as some libraries write it', async () => {
  const parts = {
    'xl/workbook.xml':
      '<x:workbook xmlns:x="x" xmlns:r="r"><x:sheets><x:sheet name="S" r:id="1"/></x:sheets></x:workbook>',
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="1" Type="a/worksheet" Target="/xl/s.xml"/></Relationships>',
    'xl/s.xml': `<x:worksheet xmlns:x="x"><x:sheetData><x:row><x:c t="inlineStr"><x:is><x:t>東</x:t><x:rPh><x:t>ひがし</x:t></x:rPh></x:is></x:c></x:row>
      <x:row><x:c t="d"><x:v>2026-03-01T00:00:00</x:v></x:c></x:row></x:sheetData></x:worksheet>`,
  };
  expect(
    (
      await read(
        'a.xlsx',
        zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))),
      )
    ).rows,
  ).toEqual([{ 東: '2026-03-01' }]);
});

test('a workbook saved by LibreOffice', async (context) => {
  needs(context, 'soffice');
  const path = file('a.csv', 'name,day,price,twice\nCrème,2026-02-25,1234.5,=C2*2\n');
  const profile = `-env:UserInstallation=${pathToFileURL(join(dirname(path), 'profile'))}`;
  spawnSync('soffice', [
    profile,
    '--headless',
    '--infilter=CSV:44,34,76',
    '--convert-to',
    'xlsx',
    '--outdir',
    dirname(path),
    path,
  ]);
  expect((await read('a.xlsx', readFileSync(path.replace(/csv$/, 'xlsx')))).rows).toEqual([
    { name: 'Crème', day: '2026-02-25', price: 1234.5, twice: 2469 },
  ]);
});

test('a damaged workbook, or another zip file, is refused', async () => {
  const bytes = await render(
    range(500, (a) => ({ a })),
    'xlsx',
  );
  const start = bytes.indexOf('worksheets/sheet1.xml') + 100;
  for (const broken of [bytes.subarray(0, 2000), Buffer.from(bytes).fill(7, start, start + 200)]) {
    expect((await failure(read('a.xlsx', broken))).message).toContain('damaged');
  }
  expect((await failure(read('a.ods', zipSync({ mimetype: strToU8('x') })))).message).toContain('no XLSX workbook');
});
