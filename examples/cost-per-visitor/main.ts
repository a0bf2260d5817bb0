// What each campaign paid for a visitor: a web server's log, joined to a sheet of spending.
import { fileURLToPath } from 'node:url';
import { RowStream, readTable, render, save } from 'tallypress';
import { requestsIn } from './access-log.ts';

const here = (name: string) => fileURLToPath(new URL(name, import.meta.url));

// The log passes through. Only each campaign's set of addresses is kept.
const visits = await RowStream.from(requestsIn(here('access.log')))
  .filter(({ campaign, status, robot }) => campaign !== null && status < 400 && !robot)
  .groupBy('campaign')
  .summarize({ visits: 'count', visitors: { column: 'visitor', aggregate: 'countDistinct' } });

const spending = await readTable(here('spending.csv'), { types: { campaign: 'text', spent: 'decimal' } });

// A full join keeps a campaign that brought nobody, and one that cost nothing.
const costs = spending
  .groupBy('campaign')
  .summarize({ spent: { column: 'spent', aggregate: 'sum' } })
  .join(visits, { type: 'full', on: 'campaign' })
  .addColumn('cost per visitor', ({ spent, visitors }) => (spent === null || !visitors ? null : spent / visitors), {
    type: 'decimal?',
    scale: 2,
  })
  .sortBy('cost per visitor');

const options = {
  title: 'Cost per visitor',
  totals: { spent: 'sum', visits: 'sum' },
  column: { titles: 'label' },
  columns: { 'cost per visitor': { title: 'Cost per visitor' } },
  styles: [{ type: 'decimal', format: 'currency' }],
} as const;
console.log(await render(costs, 'text', options));
await save(costs, 'out/cost-per-visitor.csv');
await save(costs, 'out/cost-per-visitor.pdf', options);
