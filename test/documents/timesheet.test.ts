import { readTable } from 'tallypress';
import { Timesheet } from 'tallypress/documents';
import { expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { csvRows, SHOWN, shownLines } from '../support/formats.ts';
import { readXlsx } from '../support/xlsx.ts';

const render = (format, entries, options) =>
  Timesheet.render(format, { data: { employee: 'Ada', approver: 'Bo', entries }, options });
/** Each entry's week, hours, regular hours and overtime. */
const worked = async (entries, options) =>
  csvRows(await render('csv', entries, options))
    .slice(1)
    .map((row) => [row[1], ...row.slice(6, 9)].join(' '));
const march = (day) => `2026-03-${String(day).padStart(2, '0')}`;

test('breaks come off, and a shift past midnight counts on its first day', async () => {
  const entries = [{ date: march(8), start: '22:00', end: '06:15', break: '0:45' }];
  expect(await worked(entries)).toEqual(['2026-03-02 7:30 7:30 0:00']);
  expect(await worked(entries, { weekStart: 'sunday' })).toEqual(['2026-03-08 7:30 7:30 0:00']);
  expect(await shownLines('pdf', await render('pdf', entries))).toContain(
    'Sun Mar 8, 2026 22:00 06:15 (+1) 0:45 7:30 7:30 0:00',
  );
});

test('a night over a clock change has its real length', async () => {
  const nights = [march(28), '2026-10-24'].map((date) => ({ date, start: '22:00', end: '06:00' }));
  expect(await worked(nights, { timeZone: 'Europe/Berlin' })).toEqual([
    '2026-03-23 7:00 7:00 0:00',
    '2026-10-19 9:00 9:00 0:00',
  ]);
});

test('overtime by day and by week is counted once, and each week starts afresh', async () => {
  const entries = [
    { date: march(9), hours: '9:00' },
    { date: march(2), hours: '6:00' },
    { date: march(2), hours: '4:00' },
    { date: march(3), hours: '8:00' },
  ];
  expect(await worked(entries, { dailyLimit: '8:00', weeklyLimit: '15:00' })).toEqual([
    '2026-03-02 6:00 6:00 0:00',
    '2026-03-02 4:00 2:00 2:00',
    '2026-03-02 8:00 7:00 1:00',
    '2026-03-09 9:00 8:00 1:00',
  ]);
});

test('13 shifts of 8:30 from a file are 110:30 in every format, with lines to sign', async () => {
  const entries = await readTable({
    text: `date,start,end\n${range(13, (at) => `${march(2 + at)},8:00,16:30`).join('\n')}`,
  });
  for (const format of SHOWN) {
    const lines = await shownLines(format, await render(format, entries));
    expect(lines).toEqual(
      expect.arrayContaining([
        'Week total 59:30 40:00 19:30',
        'Week total 51:00 40:00 11:00',
        'Total 110:30 80:00 30:30',
      ]),
    );
    expect(lines.join(' ')).toMatch(/Date and signature, Ada.*Approved by Bo/);
  }
  expect(
    readXlsx(await render('xlsx', entries))
      .rows.find(([label]) => label === 'Total')
      .slice(-3),
  ).toEqual([110.5 / 24, 80 / 24, 30.5 / 24]);
  expect(await shownLines('text', await render('text', entries, { language: 'de' }))).toContain(
    'Gesamt 110:30 80:00 30:30',
  );
});

test('a stage can be overridden, and a sheet may be empty', async () => {
  const Unsigned = Timesheet.extend().formatter('*', { signatures: (f) => f.text(`${f.data.shifts.length} shifts`) });
  expect(await shownLines('pdf', await Unsigned.render('pdf', { data: { employee: 'Ada', entries: [] } }))).toContain(
    '0 shifts',
  );
});

test.each([
  [[{ start: '8:00' }], 'either a start and an end, or hours'],
  [[{ hours: 8 }], 'a duration such as "8:30"'],
  [[{ start: '8:00', end: '8:00' }], 'ends when it starts'],
  [[{ hours: '1:00', break: '2:00' }], 'longer than the shift'],
  [
    [
      { start: '22:00', end: '6:00' },
      { date: march(3), start: '5:00', end: '9:00' },
    ],
    '"entries[1]" (2026-03-03) starts before',
  ],
])('%o is refused', async (entries, message) => {
  expect((await failure(worked(entries.map((entry) => ({ date: march(2), ...entry }))))).message).toContain(message);
});

test.each([{ weeklyLimit: 40 }, { weeklyLimit: 60 }, { dailyLimit: 8 }])(
  '%j is not taken for seconds',
  async (options) => {
    expect((await failure(worked([{ date: march(2), hours: '9:00' }], options))).message).toContain('such as "8:30"');
  },
);

test('the workbook has no filter, even for one long week', async () => {
  const entries = range(10, (at) => ({ date: march(2 + (at % 5)), hours: '2:00' }));
  const call = { data: { employee: 'Ada', entries }, template: { grouping: { style: 'raw', totals: false } } };
  expect(readXlsx(await Timesheet.render('xlsx', call)).xml).not.toContain('<autoFilter');
});
