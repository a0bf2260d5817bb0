// Saves a grouped table in the format that xml.ts adds.
import { GroupingController, save, Table } from 'tallypress';
import './xml.js';

const orders = Table.from(
  [
    { depot: 'Leeds', item: 'Nuts & bolts', amount: 1204.5 },
    { depot: 'Leeds', item: 'Washers <8 mm', amount: 36.1 },
    { depot: 'Hull', item: 'Chain', amount: 310 },
  ],
  { types: { amount: { type: 'decimal', scale: 2 } } },
);

GroupingController.formatter('xml', { groupingFooter: (f) => f.note('Amounts are net of tax.') });

await save(orders.groupBy('depot'), 'out/orders.xml', {
  title: 'Orders',
  totals: { amount: 'sum' },
  columns: { amount: { format: { currency: 'GBP' } } },
  xml: { root: 'orders' },
});
