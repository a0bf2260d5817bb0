// Once:         tallypress run examples/holiday-conflicts/report.ts
// Every night:  tallypress schedule examples/holiday-conflicts/report.ts
import { Report } from 'tallypress';

const CONFLICTS = `
  select name as employee, day, time, patient
  from appointments
    join staff on staff.id = appointments.staff_id
  where day > ? and day <= date(?, '7 days')
    and exists (
      select 1 from holidays
      where holidays.staff_id = staff.id and status = 'approved' and day between first_day and last_day
    )
  order by day, time`;

/** Appointments in the coming week with someone who will be on holiday. */
export default new Report({
  name: 'holiday-conflicts',
  schedule: { cron: '0 2 * * *', timeZone: 'Europe/Lisbon' },

  // A real report names its own database here, and needs no `prepare`.
  database: 'sqlite::memory:',
  async prepare({ db, date }) {
    await db.execute('create table today (day date)');
    await db.execute('insert into today values (?)', [date]);
    await db.execute(new URL('clinic.sql', import.meta.url));
  },

  data: ({ db, date }) => db.query(CONFLICTS, [date, date]),
  render: { column: { titles: 'label' } },
  save: 'out/holiday-conflicts-{{date}}.csv',
  mail: {
    from: 'Reports <reports@example.com>',
    to: 'reception@example.com',
    subject: 'Appointments to move, {{date}}',
    body: 'Appointments in the coming week that fall in a holiday: **{{rowCount}}**.',
    inline: true,
    whenEmpty: 'skip',
    alert: 'it@example.com',
    // Without this line, the mail goes through the server in SMTP_URL.
    mailer: 'outbox:out/outbox',
  },
});
