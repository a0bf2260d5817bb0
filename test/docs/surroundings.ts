// What the manual's fragments and TSDoc's examples take for granted. All of it has real types, so that a fragment's mistakes show.
import type * as http from 'node:http';
import type { Hono, Context as HonoContext } from 'hono';
import { Controller, Cube, type Database, type Report, type Table } from 'tallypress';
import type { InvoiceData } from 'tallypress/documents';
import type { FormatContext, LaidChart, LaidTable, Ruler } from 'tallypress/format';

type Sale = { region: string; customer: string; item: string; day: string; qty: number; amount: number };
type Cost = { area: string; voucher: number; item: string; note: string; budget: number; spent: number; left: number };
type User = { isAdmin: boolean; customerId: string; tenant: string };
type Middleware = (request: express.Request, response: http.ServerResponse, next: () => void) => void;

const callIn = new Controller({
  stages: ['header', 'hours', 'signature'],
  options: { start: 'date', title: { type: 'text', default: 'Call-in sheet' } },
});
const quote = new Controller({ stages: ['letter'], options: { company: 'text' } });
const orders = new Cube({
  from: 'orders',
  dimensions: { region: { type: 'category' }, day: { type: 'time' }, amount: { type: 'number' } },
  measures: { orders: { type: 'count' }, revenue: { type: 'sum', column: 'amount' } },
});

declare global {
  type Hours = { name: string; role: string; hours: number };
  type Order = { id: number; open: boolean };
  type Product = { sku: string; name: string; price: number };
  type Tea = { id: number; growerId: number; name: string; inStock: boolean };

  const sales: Table<Sale>;
  const costs: Table<Cost>;
  const hours: Table<Hours>;
  const ledger: Table<{ item: string; amount: number }>;
  const stock: Table<{ item: string; qty: number }>;
  const fees: Table<{ team: string; who: string; hours: number; fee: number }>;
  const days: Table<{ weekday: string }>;
  const checks: Table<{ result: string; balance: number }>;
  const products: Product[];
  const cursor: AsyncIterable<Order>;
  const jobs: { name: string; run(): Promise<number> }[];
  const invoice: InvoiceData;
  const invoices: InvoiceData[];
  function hoursSince(day: string): Promise<Table<Hours>>;

  const db: Database;
  const orm: {
    query: { growers: { findMany(options: { with: { teas: true } }): Promise<{ name: string; teas: Tea[] }[]> } };
  };

  const CallIn: typeof callIn;
  const Quote: typeof quote;
  const Orders: typeof orders;
  const f: Parameters<NonNullable<Parameters<typeof quote.formatter<'pdf'>>[1]['letter']>>[0];
  const report: Report;
  const reports: Report[];

  const context: FormatContext;
  const table: LaidTable;
  const chart: LaidChart;
  const ruler: Ruler;

  const upload: Uint8Array;
  const url: URL;
  const createServer: typeof http.createServer;
  const hono: Hono<{ Variables: { user?: User } }>;
  type Context = HonoContext<{ Variables: { user?: User } }>;
  // Express ships no types, so these are the parts of it that the manual touches.
  namespace express {
    type Request = http.IncomingMessage & { user?: User };
  }
  const app: { use(path: string, ...handlers: Middleware[]): void };
  const signIn: Middleware;
}
