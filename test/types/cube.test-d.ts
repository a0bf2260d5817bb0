import { type Chart, Cube, connect, render, Table } from 'tallypress';
import { expectTypeOf, test } from 'vitest';

const facts = Table.from([{ region: 'N', day: '2026-01-01', amount: 1.5 }]);
const Orders = new Cube({
  from: 'orders',
  dimensions: { region: { type: 'category' }, day: { type: 'time' }, amount: { type: 'number' } },
  measures: {
    orders: { type: 'count' },
    revenue: { type: 'sum', column: 'amount' },
    doubled: { type: 'sum', sql: 'amount * 2', value: (row) => Number(row.amount) * 2 },
    each: { type: 'ratio', of: 'revenue', to: 'orders' },
    net: { type: 'formula', of: ['revenue'], value: ({ revenue }) => revenue / 1.19 },
  },
  hierarchies: { place: ['region'] },
  filters: {
    large: { where: { amount: { min: 100 } } },
    since: { parameter: 'date', where: (min: string) => ({ day: { min } }) },
  },
  metrics: { monthly: { by: [{ dimension: 'day', binWidth: '1 month' }], measures: ['revenue'], filters: ['large'] } },
});

test('a query takes declared names, and any source', async () => {
  const result = await Orders.query(await connect('sqlite::memory:'), {
    metric: 'monthly',
    by: ['amount', { hierarchy: 'place', level: 'region' }],
    where: { amount: { min: 10 }, region: { not: ['N', null] } },
    filters: { since: '2026-01-01' },
    having: { revenue: { gt: 0 } },
    sortBy: ['region', { column: 'each', order: 'desc' }],
  });
  expectTypeOf(result.table).toEqualTypeOf<Table>();
  expectTypeOf(result.chart({ x: 'day', y: 'revenue', stacked: true })).toEqualTypeOf<Chart>();
  expectTypeOf(await render(result, 'text')).toBeString();
  await Orders.query(facts, Orders.parse('by=region'));
  await Orders.query({ orders: facts }, {}, { scope: { region: 'N' } });
  await (await Cube.infer(facts)).query(facts, { by: ['anything'] });
  new Cube({ ...Orders.definition, timeZone: 'Europe/Berlin' }).form({ metric: 'monthly' });
});

test('a misspelt name in a query is a compile error', async () => {
  // @ts-expect-error
  await Orders.query(facts, { by: ['regoin'] });
  // @ts-expect-error
  await Orders.query(facts, { by: [{ dimension: 'revenue' }] });
  // @ts-expect-error
  await Orders.query(facts, { by: [{ hierarchy: 'time' }] });
  // @ts-expect-error
  await Orders.query(facts, { measures: ['region'] });
  // @ts-expect-error
  await Orders.query(facts, { where: { cost: 1 } });
  // @ts-expect-error
  await Orders.query(facts, { filters: ['small'] });
  // @ts-expect-error
  await Orders.query(facts, { filters: { small: true } });
  // @ts-expect-error
  await Orders.query(facts, { having: { cost: { gt: 1 } } });
  // @ts-expect-error
  await Orders.query(facts, { sortBy: ['cost'] });
  // @ts-expect-error
  await Orders.query(facts, { metric: 'weekly' });
  // @ts-expect-error
  (await Orders.query(facts)).crossTab({ measure: 'cost' });
});

test('so is one in a definition', () => {
  const base = {
    from: 'orders',
    dimensions: { region: { type: 'category' } },
    measures: { n: { type: 'count' } },
  } as const;
  // @ts-expect-error
  new Cube({ ...base, metrics: { top: { by: ['area'] } } });
  // @ts-expect-error
  new Cube({ ...base, hierarchies: { place: ['area'] } });
  // @ts-expect-error
  new Cube({ ...base, measures: { n: { type: 'count' }, each: { type: 'ratio', of: 'n', to: 'm' } } });
  // @ts-expect-error
  new Cube(base).form({ filters: { open: true } });
});
