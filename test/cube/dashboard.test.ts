import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { openShop } from '../../examples/dashboard/data.ts';
import { node, root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { elements, htmlRows } from '../support/html.ts';

test('the dashboard shows a chart, and the totals that the orders add up to', async () => {
  const cwd = folder();
  const run = await node([root('node_modules/jiti/lib/jiti-cli.mjs'), root('examples/dashboard/main.ts')], { cwd });
  expect(run).toMatchObject({ status: 0, stderr: '' });
  const db = await openShop();
  onTestFinished(() => db.close());
  const orders = (await db.query('select * from orders')).filter((row) => row.status !== 'cancelled');
  const euros = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'EUR' }).format;
  const revenue = orders.sum('amount');
  const firstQuarter = orders.filter((row) => row.day < '2025-04').sum('amount');

  const html = readFileSync(join(cwd, 'out/dashboard.html'), 'utf8');
  const [crossTab, ranking] = htmlRows(html).filter(([first]) => first === 'Total');
  expect(elements(html, 'svg')).toHaveLength(1);
  expect(htmlRows(html)).toContainEqual(['Region', '2025-Q1', '2025-Q2', '2025-Q3', '2025-Q4', 'Total']);
  expect([crossTab[1], crossTab[5]]).toEqual([euros(firstQuarter), euros(revenue)]);
  expect(ranking.slice(1, 4)).toEqual([String(orders.length), euros(revenue), euros(revenue / orders.length)]);
});
