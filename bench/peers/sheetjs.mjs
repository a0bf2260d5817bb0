import XLSX from 'xlsx';
import { output, records, typed } from './shared.mjs';

const [head, ...body] = await records();
const workbook = XLSX.utils.book_new();
XLSX.utils.book_append_sheet(workbook, XLSX.utils.aoa_to_sheet([head, ...body.map(typed)], { dense: true }), 'Ledger');
XLSX.writeFile(workbook, output, { compression: true });
