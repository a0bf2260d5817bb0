import { createWriteStream } from 'node:fs';
import PDFDocument from 'pdfkit';
import { output, REGULAR, records } from './shared.mjs';

const doc = new PDFDocument({ size: 'A4', margin: 40, font: REGULAR });
doc.pipe(createWriteStream(output));
doc.fontSize(8.5).table({ data: await records(), columnStyles: [40, 62, 55, '*', '*', 26, 44, 54] });
doc.end();
