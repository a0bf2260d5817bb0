import { Cube } from 'tallypress';

export const Sales = new Cube({
  from: 'orders',
  joins: { buyer: { table: 'customers', on: { customer_id: 'id' } } },
  dimensions: {
    region: { type: 'category', join: 'buyer', values: ['North', 'South', 'West'] },
    customer: { type: 'category', join: 'buyer', column: 'name', id: 'id' },
    status: { type: 'category' },
    day: { type: 'time' },
    amount: { type: 'number' },
  },
  measures: {
    revenue: { type: 'sum', column: 'amount', unit: 'EUR' },
    orders: { type: 'count' },
    averageOrder: { type: 'avg', column: 'amount', unit: 'EUR' },
    unpaid: { type: 'sum', sql: "case when status = 'open' then amount end", scale: 2, unit: 'EUR' },
    unpaidShare: { type: 'ratio', of: 'unpaid', to: 'revenue', scale: 3, unit: '%' },
  },
  scope: { where: { status: { not: 'cancelled' } } },
  metrics: {
    monthly: { by: ['region', { dimension: 'day', binWidth: 'month' }], measures: ['revenue'] },
    customers: {
      by: ['customer'],
      measures: ['orders', 'revenue', 'averageOrder', 'unpaidShare'],
      sortBy: [{ column: 'revenue', order: 'desc' }],
      identifiers: false,
    },
  },
});
