import type { InvoiceData } from 'tallypress/documents';

export const invoice: InvoiceData = {
  number: '2026-0317',
  issued: '2026-03-17',
  delivered: '2026-03-13',
  reference: 'PO 88412',
  currency: 'EUR',
  seller: {
    name: 'Fernhill Joinery',
    address: 'Werkhof 7',
    postcode: '04109',
    city: 'Leipzig',
    country: 'DE',
    vatId: 'DE123456789',
    email: 'accounts@example.com',
  },
  buyer: { name: 'Café Morgenröte', address: 'Am Markt 21', postcode: '06108', city: 'Halle', country: 'DE' },
  taxRate: 19,
  lines: [
    { description: 'Oak counter, 3.2 m', detail: 'Oiled, with a brass foot rail', price: 2840 },
    { description: 'Wall shelf', detail: 'Oak, 90 × 25 cm', quantity: 6, price: 74.5, discount: 10 },
    { description: 'Fitting on site', quantity: 11.5, unit: 'h', price: 58 },
    { description: 'Book: Caring for Solid Wood', quantity: 2, price: 18.69, taxRate: 7 },
  ],
  discounts: [{ reason: 'Returning customer', percent: 3 }],
  paid: 1000,
  payment: { days: 30, iban: 'DE36 0000 0000 0000 0000 00' },
  notes: 'Thank you for your order. Please oil the counter again after six months.',
};
