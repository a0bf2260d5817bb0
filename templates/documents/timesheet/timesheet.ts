import { Controller, type Formatter, input, Table } from '../../../index.js';
import { shapedOption } from '../../../src/render/options.js';
import { timeZoneShape } from '../../../src/values/regional.js';
import { durationText, epochOf } from '../../../src/values/time.js';
import { type Language, languageOption, languageSettings } from '../language.js';
import { type PreparedTimesheet, prepareTimesheet, type Shift, type TimesheetData } from './hours.js';
import { type TimesheetLabel, timesheetLabel } from './labels.js';

type F = Formatter<{ readonly language: Language }, PreparedTimesheet>;

/**
 * One person's hours by day and week, with overtime and signature lines. Extend it to override a stage.
 *
 * @example
 * const entries = [{ date: '2026-03-02', start: '09:00', end: '17:30' }];
 * await Timesheet.save('march.pdf', { data: { employee: 'Ada', entries }, options: { dailyLimit: '8:00' } });
 */
export const Timesheet = new Controller({
  stages: ['header', 'hours', 'signatures'],
  data: input<TimesheetData>(),
  options: {
    language: languageOption,
    weekStart: { type: 'text', choices: ['monday', 'sunday', 'saturday'], default: 'monday' },
    dailyLimit: 'duration?',
    weeklyLimit: { type: 'duration', default: '40:00' },
    timeZone: shapedOption<string>(timeZoneShape, 'timeZone'),
  },
  setup: ({ data, options }) => prepareTimesheet(data, { ...options, timeZone: options.timeZone ?? 'UTC' }),
  template({ options: { language }, data, style }) {
    const { labels, ...rest } = languageSettings(language);
    return {
      ...rest,
      labels: { ...labels, groupTotal: timesheetLabel(style, language, 'weekTotal') },
      grouping: { keepTogether: true },
      xlsx: { filter: false },
      metadata: { title: `${timesheetLabel(style, language, 'timesheet')}, ${data.employee}` },
    };
  },
});

const label = (f: F, key: TimesheetLabel, values?: Record<string, string>) =>
  timesheetLabel(f.template, f.options.language, key, values);
const dayText = (f: F, date: string | undefined) => f.display(date, { type: 'date', format: { date: 'medium' } });
const clockText = (seconds: number | null) => (seconds === null ? null : durationText(seconds).replace(/^\d:/, '0$&'));

const TYPES = {
  date: 'date',
  start: 'text?',
  end: 'text?',
  break: 'duration?',
  hours: 'duration',
  regular: 'duration',
  overtime: 'duration',
  note: 'text?',
} as const;

function drawHours(f: F): Promise<void> {
  const { shifts } = f.data;
  const weekday = new Intl.DateTimeFormat(f.template.locale, { weekday: 'short', timeZone: 'UTC' });
  const endText = ({ start, end }: Shift) =>
    (end ?? 0) < (start ?? 0) ? label(f, 'nextDay', { time: clockText(end) ?? '' }) : clockText(end);
  const rows = shifts.map((shift) => ({
    ...shift,
    week: label(f, 'week', { date: dayText(f, shift.week) }),
    day: weekday.format(epochOf(shift.date)),
    start: clockText(shift.start),
    end: endText(shift),
  }));
  const used = (name: keyof Shift | 'day') =>
    name === 'day' || name === 'date' || name === 'hours' || shifts.some((shift) => shift[name] !== null);
  const names = (['day', 'date', 'note', 'start', 'end', 'break', 'hours', 'regular', 'overtime'] as const).filter(
    used,
  );
  const columns = names.map((name) => [
    name,
    { title: label(f, name), format: name === 'date' ? { date: 'medium' } : undefined },
  ]);
  const sums = names
    .filter((name) => TYPES[name as keyof typeof TYPES]?.startsWith('duration'))
    .map((name) => [name, 'sum']);
  const table = Table.from(rows, { types: { week: 'text', day: 'text', ...TYPES } }).select('week', ...names);
  return f.table(table.groupBy('week'), {
    columns: Object.fromEntries(columns),
    totals: Object.fromEntries(sums),
    roomAfter: 80,
  });
}

function signatories(f: F): string[] {
  const { employee, approver } = f.data;
  return [`${label(f, 'signedBy')}, ${employee}`, [label(f, 'approvedBy'), approver].filter(Boolean).join(' ')];
}

Timesheet.formatter('*', {
  header(f) {
    const { shifts } = f.data;
    const period =
      shifts.length > 0
        ? label(f, 'period', { from: dayText(f, shifts[0]?.date), to: dayText(f, shifts.at(-1)?.date) })
        : undefined;
    f.heading(label(f, 'timesheet'), { subtitle: period });
    f.fields(
      (['employee', 'employer', 'client'] as const)
        .filter((key) => f.data[key])
        .map((key) => ({ label: label(f, key), value: f.data[key], type: 'text' as const })),
    );
  },
  hours: drawHours,
  signatures(f) {
    for (const name of signatories(f)) f.text(`\n${'_'.repeat(40)}\n${name}`);
  },
});

Timesheet.formatter(['csv', 'json'], {
  hours(f) {
    const rows = f.data.shifts.map(({ week, date, start, end, break: rest, hours, regular, overtime, note }) => {
      return {
        employee: f.data.employee,
        week,
        date,
        start: clockText(start),
        end: clockText(end),
        break: rest,
        hours,
        regular,
        overtime,
        note,
      };
    });
    return f.table(Table.from(rows, { types: { employee: 'text', week: 'date', ...TYPES } }));
  },
});

Timesheet.formatter('pdf', {
  signatures: (f) =>
    f.padTop(14, () =>
      f.columns(
        signatories(f).map((name) => () => f.formField(name, { height: 30 })),
        { gap: 40 },
      ),
    ),
});
