import { Controller, input, type Table } from 'tallypress';

interface Entry {
  account: string;
  name: string;
  address: string;
  month: string;
  day: string;
  description: string;
  amount: number;
  balance: number;
}

/** One customer's month. In a burst, `setup` runs for each customer, with that customer's rows. */
export const Statement = new Controller({
  stages: ['header', 'entries', 'closing'],
  data: input<Table<Entry>>(),
  setup: ({ data }) => ({
    customer: data.rows[0] as Entry,
    entries: data.select('day', 'description', 'amount', 'balance'),
    due: data.rows.at(-1)?.balance ?? 0,
  }),
});

const euros = { format: { style: 'currency', currency: 'EUR' } } as const;

Statement.formatter('*', {
  header(f) {
    const { name, address, account, month } = f.data.customer;
    f.heading(`Statement for ${name}`, { subtitle: `Account ${account} · ${month}` });
    f.text(address, { muted: true });
  },
  entries: (f) => f.table(f.data.entries, { columns: { amount: euros, balance: euros } }),
  closing: (f) => f.text(f.data.due > 0 ? 'Please pay the last balance within 14 days.' : 'Nothing is due.'),
});
