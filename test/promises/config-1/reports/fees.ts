import { Report } from 'tallypress';

export default new Report({
  name: 'fees',
  database: 'books',
  data: ({ db }) => db.query("select 'Ada' as who, 40 as fee"),
  render: { template: 'house' },
  save: 'fees.csv',
  mail: { from: 'fees@example.com', to: 'ada@example.com' },
});
