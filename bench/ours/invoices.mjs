// Renders 10,000 invoices, and prints the memory in use after the 1,000th and after the last. Needs --expose-gc.
import { setTimeout } from 'node:timers/promises';
import { readTable } from '../../dist/index.js';
import { Invoice } from '../../dist/templates/documents/index.js';
import { invoiceOf } from '../warm.mjs';

const { rows } = await readTable(process.argv[2]);
const used = [];
for (let count = 1; count <= 10_000; count++) {
  await Invoice.render('pdf', { data: invoiceOf(rows.slice(count % 7), `2026-${count}`) });
  if (count !== 1000 && count !== 10_000) continue;
  // One collection is not enough: buffers and weakly held objects are freed in a later turn of the event loop.
  globalThis.gc();
  await setTimeout(50);
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  used.push((heapUsed + external) / 2 ** 20);
}
console.log(JSON.stringify(used));
