import { createReadStream } from 'node:fs';
import { parse } from 'csv-parse';
import ExcelJS from 'exceljs';
import { input, output, typed } from './shared.mjs';

const workbook = new ExcelJS.stream.xlsx.WorkbookWriter({ filename: output, useStyles: true });
const sheet = workbook.addWorksheet('Ledger');
let first = true;
for await (const record of createReadStream(input).pipe(parse())) {
  sheet.addRow(first ? record : typed(record)).commit();
  first = false;
}
await workbook.commit();
