/** The report whose schedule is stored in schedule-1, and whose run and schedule are in redis-1.json. */
export const yearly = `
import { Report, Table } from 'tallypress';
export default new Report({
  name: 'dues: north',
  options: { quarter: 1 },
  data: () =>
    Table.from(
      [...'abc'].map((who, at) => ({ who, amount: at + 0.5, paid: new Date(Date.UTC(2026, 2, 1 + at, 9)), note: null })),
      { types: { amount: { type: 'decimal', scale: 2 } } },
    ),
  burst: { by: 'who', concurrency: 1 },
  save: 'out/{{key}}-{{date}}.csv',
  mail: { from: 'dues@example.com', to: ({ key }) => key + '@example.com' },
  schedule: { cron: '0 2 1 4 *', timeZone: 'Europe/Berlin', catchUp: 'none' },
});`;
