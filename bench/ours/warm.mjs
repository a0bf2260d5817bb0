import { readTable, render } from '../../dist/index.js';
import { Invoice } from '../../dist/templates/documents/index.js';
import { invoiceOf, timeWarm } from '../warm.mjs';

const [input, output, kind] = process.argv.slice(2);
const table = await readTable(input);
const data = invoiceOf(table.rows);
await timeWarm(() => (kind === 'invoice' ? Invoice.render('pdf', { data }) : render(table, 'pdf')), output);
