// An invoice in every format, and as a German e-invoice.
import { Invoice } from 'tallypress/documents';
import { invoice } from './data.ts';

const data = { ...invoice, logo: new URL('logo.svg', import.meta.url) };

for (const extension of ['pdf', 'html', 'csv', 'txt']) await Invoice.save(`out/invoice.${extension}`, { data });
// A workbook cannot show an SVG.
await Invoice.save('out/invoice.xlsx', { data: invoice });

// `language` changes the document's own words. Yours are in the data.
const german = {
  ...data,
  number: '2026-0318',
  lines: [
    { description: 'Eichentheke, 3,2 m', detail: 'Geölt, mit Fußreling aus Messing', price: 2840 },
    { description: 'Montage vor Ort', quantity: 11.5, unit: 'h', price: 58 },
  ],
  discounts: [{ reason: 'Treuerabatt', percent: 3 }],
  notes: 'Vielen Dank für Ihren Auftrag. Bitte ölen Sie die Theke nach sechs Monaten nach.',
};
await Invoice.save('out/rechnung.pdf', { data: german, options: { language: 'de', facturX: true } });
