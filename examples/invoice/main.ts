// An invoice in every format, and as a German e-invoice.
import { Invoice } from 'tallypress/documents';
import { invoice } from './data.ts';

const data = { ...invoice, logo: new URL('logo.svg', import.meta.url) };

for (const extension of ['pdf', 'html', 'csv', 'txt']) await Invoice.save(`out/invoice.${extension}`, { data });
// A workbook cannot show an SVG.
await Invoice.save('out/invoice.xlsx', { data: invoice });
await Invoice.save('out/rechnung.pdf', { data, options: { language: 'de', facturX: true } });
