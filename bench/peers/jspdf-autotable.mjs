import { readFileSync, writeFileSync } from 'node:fs';
import { jsPDF } from 'jspdf';
import { autoTable } from 'jspdf-autotable';
import { BOLD, output, REGULAR, records } from './shared.mjs';

const [head, ...body] = await records();
const doc = new jsPDF({ unit: 'pt', compress: true });
for (const [style, file] of Object.entries({ normal: REGULAR, bold: BOLD })) {
  doc.addFileToVFS(`${style}.ttf`, readFileSync(file, 'base64'));
  doc.addFont(`${style}.ttf`, 'Inter', style);
}
const right = { halign: 'right' };
autoTable(doc, {
  head: [head],
  body,
  styles: { font: 'Inter', fontSize: 8.5, cellPadding: 3.5 },
  columnStyles: { 0: right, 5: right, 6: right, 7: right },
});
writeFileSync(output, Buffer.from(doc.output('arraybuffer')));
