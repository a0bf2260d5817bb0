// A user's program. It is type-checked, bundled and run against an installed copy.
import { readTable, save } from 'tallypress';
import * as documents from 'tallypress/documents';
import * as format from 'tallypress/format';

export const subpaths = [documents, format];

const sales = await readTable('sales.csv', { types: { region: 'text', item: 'text', amount: 'decimal' } });
// @ts-expect-error The types are real ones, and not `any`.
sales.rows[0]?.amount satisfies string;

for (const extension of ['pdf', 'html', 'xlsx', 'csv', 'txt'])
  await save(sales.groupBy('region'), `${process.argv[2]}.${extension}`, { title: 'Sales', totals: { amount: 'sum' } });
