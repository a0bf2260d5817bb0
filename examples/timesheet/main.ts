// Two weeks of shifts, with nights, breaks and overtime.
import { Timesheet } from 'tallypress/documents';

const day = (date: string, end = '16:30') => ({ date, start: '08:00', end, break: '0:30' });
const night = (date: string) => ({ date, start: '22:00', end: '06:30', break: '0:45', note: 'Night shift' });

const entries = [
  day('2026-03-02'),
  day('2026-03-03', '18:15'),
  day('2026-03-04'),
  day('2026-03-05'),
  day('2026-03-06', '14:00'),
  { date: '2026-03-07', hours: '4:00', note: 'Stocktaking' },
  night('2026-03-09'),
  night('2026-03-10'),
  night('2026-03-11'),
  { date: '2026-03-13', hours: '8:00', note: 'Training' },
];

for (const extension of ['pdf', 'html', 'xlsx', 'csv', 'txt']) {
  await Timesheet.save(`out/timesheet.${extension}`, {
    data: { employee: 'Mara Lindqvist', employer: 'Riverside Clinic', approver: 'P. Raman', entries },
    options: { dailyLimit: '8:00' },
  });
}
