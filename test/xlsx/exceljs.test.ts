import { expect, test } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';
import { jpeg, png } from '../support/images.ts';
import { readXlsx, schemaErrors } from '../support/xlsx.ts';

const rows = range(30, (n) => ({ n }));
const call = { xlsx: { editableRows: 20 } };
const link = { text: 'link', hyperlink: 'https://example.com' };

async function useFeatures(sheet, row) {
  const [color, cfvo] = [{ argb: 'FFFF0000' }, [{ type: 'min' }, { type: 'max' }]];
  sheet.getCell(`F${row}`).note = 'A note';
  sheet.getCell(`G${row}`).dataValidation = { type: 'list', formulae: ['"a,b"'] };
  sheet.getCell(`H${row}`).name = `name_${row}`;
  sheet.getCell(`I${row}`).value = link;
  sheet.mergeCells(`M${row}:N${row}`);
  sheet.addTable({ name: `T_${row}`, ref: `J${row}`, columns: [{ name: 'a', style: { numFmt: '0.0' } }], rows: [[1]] });
  const rules = [
    { type: 'cellIs', operator: 'greaterThan', formulae: [3], style: { font: { bold: true, color } } },
    { type: 'dataBar', cfvo, color, gradient: false },
  ];
  sheet.addConditionalFormatting({ ref: 'B1:B40', rules });
  await sheet.protect('secret', { spinCount: 1 });
}

test("exceljs's own features give a valid file before and after a long table, with no warning", async () => {
  const { codes, onWarning } = warnings();
  const hook = async (f) => {
    await useFeatures(f.worksheet, 1);
    await f.table(rows);
    await f.table(rows);
    await useFeatures(f.worksheet, 50);
    await f.table(rows);
  };
  const bytes = await draw('xlsx', hook, { ...call, onWarning });
  expect([await schemaErrors(bytes), codes()]).toEqual([[], []]);
  const { sheets, part } = readXlsx(bytes);
  for (const { xml } of sheets.slice(0, 2))
    expect(xml).toMatch(
      /<sheetProtection.*<mergeCell.*<cfRule.*<dataValidation.*<hyperlink.*<legacyDrawing.*<tablePart/,
    );
  expect(part('xl/workbook.xml')).toMatch(/name_1.*name_50/);
});

test('an image that a sheet shows several times is the right one each time', async () => {
  const order = ['jpeg', 'png', 'png', 'jpeg', 'jpeg'];
  const { part } = readXlsx(
    await draw('xlsx', ({ workbook, worksheet }) => {
      const add = (extension, buffer) => workbook.addImage({ extension, buffer });
      const ids = { png: add('png', png(4, 4)), jpeg: add('jpeg', jpeg) };
      for (const type of order) worksheet.addImage(ids[type], 'A1:B2');
    }),
  );
  const typeOf = ([, id]) =>
    new RegExp(`"${id}"[^>]*\\.(\\w+)"/>`).exec(part('xl/drawings/_rels/drawing1.xml.rels'))[1];
  expect([...part('xl/drawings/drawing1.xml').matchAll(/embed="(\w+)"/g)].map(typeOf)).toEqual(order);
});

test('after a hook removes the present sheet, drawing goes on in a new one', async () => {
  const bytes = await draw('xlsx', (f) => {
    f.text('gone');
    f.workbook.removeWorksheet(f.worksheet.id);
    f.text('kept');
  });
  expect(readXlsx(bytes).rows).toEqual([['kept']]);
});

test.each([
  ['NaN', (f) => f.worksheet.addRow([1, Number.NaN]), 'NaN in the cell B1'],
  ['an invalid date', (f) => f.worksheet.addRow([new Date('')]), 'Invalid Date in the cell A1'],
  ['an infinite result', (f) => f.worksheet.addRow([{ formula: '1/0', result: 1 / 0 }]), 'Infinity in the cell A1'],
  ['too long a text', (f) => f.worksheet.addRow(['x'.repeat(32_768)]), 'cell A1'],
  ['the date system of 1904', (f) => Object.assign(f.workbook.properties, { date1904: true }), 'date1904'],
  [
    'removing a written sheet',
    async (f) => {
      await f.table(rows);
      f.workbook.removeWorksheet(f.worksheet.id);
      f.workbook.addWorksheet('In its place');
    },
    'removed the sheet "Report"',
  ],
  [
    "a late link, which would take the number of a written sheet's image,",
    async (f) => {
      const first = f.worksheet;
      f.image(jpeg);
      await f.table(rows);
      await f.table(rows);
      first.getCell('A2').value = link;
    },
    'would mix up',
  ],
])('%s is refused', async (_, hook, cause) => {
  expect((await failure(draw('xlsx', hook, call))).message).toContain(cause);
});
