// A sales dashboard from SQLite: a chart, a cross-tab and a ranking. The database does the adding.
import { Controller } from 'tallypress';
import { openShop } from './data.ts';
import { Sales } from './sales.ts';

const db = await openShop();
const where = { day: '2025' };
const { monthly, quarterly, customers } = await db.snapshot(async (view) => ({
  monthly: await Sales.query(view, { metric: 'monthly', where }),
  quarterly: await Sales.query(view, { metric: 'monthly', by: [{ dimension: 'day', binWidth: 'quarter' }], where }),
  customers: await Sales.query(view, { metric: 'customers', where }),
}));
await db.close();

const Dashboard = new Controller({ stages: ['title', 'trend', 'tables'] }).formatter('*', {
  title: (f) => f.heading('Sales dashboard', { subtitle: 'January to December 2025, without cancelled orders' }),
  trend: (f) => f.chart(monthly.chart({ stacked: true, title: 'Revenue by month', height: 210 })),
  async tables(f) {
    await f.table(quarterly.crossTab(), { title: 'Revenue by region and quarter' });
    await f.table(customers.table, { title: 'Customers' });
  },
});

const template = { column: { titles: 'label' } } as const;
for (const extension of ['pdf', 'html', 'xlsx']) await Dashboard.save(`out/dashboard.${extension}`, { template });
