// What both sides of the contests in a warm process share.
import { writeFileSync } from 'node:fs';

const party = (name) => ({ name, address: 'Hafenstraße 4', postcode: '24103', city: 'Kiel', country: 'DE' });

export const invoiceOf = (rows, number = '2026-0001') => ({
  number,
  issued: '2026-03-17',
  currency: 'EUR',
  taxRate: 19,
  seller: { ...party('Förde Chandlers'), vatId: 'DE123456789' },
  buyer: party('Lund Marine'),
  lines: rows.map(({ item, qty, price }) => ({ description: item, quantity: Number(qty), price: Number(price) })),
});

/** Renders 100 times to warm up and 200 times more, saves the last PDF, and prints the median time of one. */
export async function timeWarm(render, file) {
  const times = [];
  for (let count = 0; count < 300; count++) {
    const start = performance.now();
    const pdf = await render();
    times.push((performance.now() - start) / 1000);
    if (count === 299) writeFileSync(file, pdf);
  }
  console.log(times.slice(100).sort((a, b) => a - b)[100]);
}
