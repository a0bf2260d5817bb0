// tallypress run examples/statements/report.ts --date 2026-04-01 --run-id 2026-03
// Run that twice: the second time, nothing is mailed.
import { Report } from 'tallypress';
import { Statement } from './statement.ts';

// The month before the run's date, with all that came earlier as one line.
const ENTRIES = `
  with period as (select date(?, 'start of month', '-1 month') as first, date(?, 'start of month') as next),
    lines as (
      select account, first as day, 0 as position, 'Brought forward' as description, sum(amount) as amount
      from entries, period where day < first group by account
      union all
      select account, day, entries.rowid, description, amount from entries, period where day >= first and day < next
    )
  select account, name, address, email, strftime('%Y-%m', first) as month, day, description, round(amount, 2) as amount,
    round(sum(amount) over (partition by account order by day, position), 2) as balance
  from lines join customers using (account), period
  order by account, day, position`;

const money = { type: 'decimal', scale: 2 } as const;

/** A PDF and a mail for each customer, and one PDF of them all for the printer. */
export default new Report({
  name: 'statements',
  schedule: { cron: '0 6 1 * *', timeZone: 'Europe/Vienna' },

  // A real report names its own database here, and needs no `prepare`.
  database: 'sqlite::memory:',
  prepare: ({ db }) => db.execute(new URL('ledger.sql', import.meta.url)),

  data: ({ db, date }) => db.stream(ENTRIES, [date, date], { types: { day: 'date', amount: money, balance: money } }),
  controller: Statement,
  render: { column: { titles: 'label' } },
  burst: { by: 'account', batch: 'out/statements-{{date}}/all.pdf' },
  save: 'out/statements-{{date}}/{{key}}.pdf',
  mail: {
    from: 'Aumühle Accounts <accounts@example.com>',
    to: ({ rows }) => rows[0].email,
    subject: 'Your statement for {{first.month}}',
    body: 'Dear {{first.name}},\n\nThe statement of your account **{{key}}** is attached.',
    alert: 'it@example.com',
    // Without this line, the mail goes through the server in SMTP_URL.
    mailer: 'outbox:out/outbox',
  },
});
