import type { AddressInfo } from 'node:net';
import { invoice } from '../invoice/data.ts';
import { invoiceServer } from './server.ts';

const server = invoiceServer((number) => (number === invoice.number ? invoice : undefined));

server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}/invoices/${invoice.number}.pdf`);
});
