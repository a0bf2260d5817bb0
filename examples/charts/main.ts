// A year of a bakery's takings: a page of charts, and one of them as a picture.
import { Chart, Controller, save, Table } from 'tallypress';

const shops = { Harbour: 9200, Market: 14100, Station: 6800 };
const seasons = [0.86, 0.84, 0.95, 1.04, 1.08, 1.02, 0.97, 0.93, 1.01, 1.06, 1.12, 1.38];

const takings = Table.from(
  Object.entries(shops).flatMap(([shop, usual], index) =>
    seasons.map((season, month) => {
      const amount = Math.round(usual * season * (1 + (index * month) / 60));
      const day = `2025-${String(month + 1).padStart(2, '0')}-01`;
      return { month: day, shop, amount, customers: Math.round(amount / (7.5 - index + season)) };
    }),
  ),
);

const byMonth = new Chart(takings, {
  type: 'line',
  x: 'month',
  y: 'amount',
  series: 'shop',
  title: 'Takings by month',
  format: 'currency',
});

const Review = new Controller({ stages: ['title', 'charts'] }).formatter('*', {
  title: (f) => f.heading('The year in review', { subtitle: 'Three shops, January to December 2025' }),
  async charts(f) {
    await f.chart(takings, { x: 'shop', y: 'amount', horizontal: true, sortBy: 'y', title: 'Takings by shop ($)' });
    await f.chart(byMonth);
    await f.chart(takings, { type: 'pie', x: 'shop', y: 'customers', height: 170, title: 'Customers' });
  },
});

const template = { column: { titles: 'label' } } as const;
for (const extension of ['pdf', 'html', 'xlsx', 'txt']) await Review.save(`out/review.${extension}`, { template });
await save(byMonth, 'out/takings.svg');
await save(byMonth, 'out/takings.csv');
