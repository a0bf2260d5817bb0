import { Controller, readTable } from 'tallypress';

const shifts = () =>
  readTable(new URL('hours.csv', import.meta.url), {
    types: { date: 'date', employee: 'text', role: 'text', hours: 'duration', overtime: 'duration', rate: 'decimal' },
  });

const daysAfter = (day: string, days: number) =>
  new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);

/** Two weeks of hours for each employee, grouped by role, to call in to the payroll office. */
export const CallIn = new Controller({
  stages: ['header', 'hours', 'signature'],
  options: { start: 'date', title: { type: 'text', default: 'Call-in sheet' } },

  setup: async ({ options: { start } }) =>
    (await shifts())
      .filter(({ date }) => date >= start && date <= daysAfter(start, 13))
      .addColumn('pay', ({ hours, overtime, rate }) => ((hours + 1.5 * overtime) / 3600) * rate, {
        type: 'decimal',
        scale: 2,
      })
      .groupBy('role', 'employee')
      .summarize({ shifts: 'count', hours: 'sum', overtime: 'sum', pay: 'sum' })
      .sortBy('role', 'employee')
      .groupBy('role'),

  helpers: {
    period(): string {
      return `${this.options.start} to ${daysAfter(this.options.start, 13)}`;
    },
  },
});

CallIn.formatter('*', {
  header: (f) => f.heading(f.options.title, { subtitle: f.period() }),
  hours: (f) =>
    f.table(f.data, {
      totals: { shifts: 'sum', hours: 'sum', overtime: 'sum', pay: 'sum' },
      columns: { pay: { format: 'currency' } },
    }),
});

// Only paper is signed.
CallIn.formatter('pdf', {
  signature: (f) => f.padTop(30, () => f.formField('Approved by', { width: 220 })),
});
