import { TallypressError } from '../../../src/errors.js';
import { assertShape, rejectFaults, shape } from '../../../src/shape.js';
import { converter } from '../../../src/values/convert.js';
import { addDays, durationText, epochIn, epochOf } from '../../../src/values/time.js';
import { day, withoutNulls, words } from '../shapes.js';

/** `'8:30'`, or seconds, as a `duration` column holds it. */
type Duration = string | number;

/**
 * A shift from `start` to `end`, or a number of `hours`.
 *
 * @example
 * const entry: TimesheetEntry = { date: '2026-03-02', start: '09:00', end: '17:30', break: '0:30' };
 */
export interface TimesheetEntry {
  date: string;
  start?: Duration | null;
  /** One before `start` is on the next day. */
  end?: Duration | null;
  hours?: Duration | null;
  /** Unpaid, and taken off the time. */
  break?: Duration | null;
  note?: string | null;
}

/**
 * Whose timesheet it is, and the time that they worked.
 *
 * @example
 * const data: TimesheetData = { employee: 'Ada', entries: [{ date: '2026-03-02', hours: '7:30' }] };
 */
export interface TimesheetData {
  employee: string;
  employer?: string;
  client?: string;
  /** Printed under the second signature line. */
  approver?: string;
  /** A list, or a Table with these columns. */
  entries: Iterable<TimesheetEntry>;
}

export interface OvertimeRules {
  readonly weekStart: 'monday' | 'sunday' | 'saturday';
  /** In seconds. Time beyond either is overtime, and is counted once. */
  readonly dailyLimit: number | null;
  readonly weeklyLimit: number;
  /** The zone whose clock the times were read from. */
  readonly timeZone: string;
}

/** An entry worked out. Lengths are in seconds. */
export interface Shift {
  /** The first day of its week. */
  readonly week: string;
  readonly date: string;
  readonly start: number | null;
  readonly end: number | null;
  readonly break: number | null;
  readonly hours: number;
  readonly regular: number;
  readonly overtime: number;
  readonly note: string | null;
}

export type PreparedTimesheet = Omit<TimesheetData, 'entries'> & { readonly shifts: readonly Shift[] };

const DAY = 86_400;
const secondsOf = (value: unknown) =>
  value === undefined ? null : ((converter('duration')(value) as number | undefined) ?? Number.NaN);
// A bare 8 or 30 was surely not meant as seconds.
const isLength = (value: unknown) => value === 0 || (secondsOf(value) ?? 0) >= (typeof value === 'number' ? 60 : 0);
const length = shape.test('a duration such as "8:30"', isLength);
const time = shape.test('a time such as "08:30"', (value) => isLength(value) && (secondsOf(value) ?? 0) <= DAY);

const timesheetShape = shape.object(
  {
    employee: words,
    employer: shape.text,
    client: shape.text,
    approver: shape.text,
    entries: shape.list(
      shape.object({ date: day, start: time, end: time, hours: length, break: length, note: shape.text }, ['date']),
    ),
  },
  ['employee', 'entries'],
);

/** A shift counts whole on the day on which it starts. */
export function prepareTimesheet(data: TimesheetData, rules: OvertimeRules): PreparedTimesheet {
  checkLimits(rules);
  const checked = withoutNulls(data);
  assertShape(timesheetShape, checked ?? null, 'timesheet data', 'INVALID_DATA');
  const { entries, ...people } = checked as TimesheetData;
  // By way of instants, a shift over a clock change has its real length.
  const epoch = epochIn(rules.timeZone);
  const instant = (date: string, seconds: number) => epoch(epochOf(date) + seconds * 1000) / 1000;
  const timed = [...entries]
    .map((entry, at) => timeEntry(entry, at, instant))
    .sort((a, b) => epochOf(a.date) - epochOf(b.date) || (a.start ?? DAY) - (b.start ?? DAY));
  const clocked = timed.filter(({ start }) => start !== null);
  const overlap = clocked.find(({ from }, at) => from < (clocked[at - 1]?.to ?? from));
  if (overlap) throw fault(overlap.at, overlap.date, 'starts before the shift before it has ended');

  const regularSoFar = new Map<string, number>();
  const shifts = timed.map(({ at: _at, from: _from, to: _to, ...entry }): Shift => {
    const week = weekOf(entry.date, rules.weekStart);
    const limits = [
      [`day ${entry.date}`, rules.dailyLimit ?? Number.POSITIVE_INFINITY],
      [`week ${week}`, rules.weeklyLimit],
    ] as const;
    const regular = Math.max(
      0,
      Math.min(entry.hours, ...limits.map(([key, limit]) => limit - (regularSoFar.get(key) ?? 0))),
    );
    for (const [key] of limits) regularSoFar.set(key, (regularSoFar.get(key) ?? 0) + regular);
    return { ...entry, week, regular, overtime: entry.hours - regular };
  });
  return { ...people, shifts };
}

function timeEntry(entry: TimesheetEntry, at: number, instant: (date: string, seconds: number) => number) {
  const { date, note = null } = entry;
  const [start = null, end = null, given = null, rest = null] = [entry.start, entry.end, entry.hours, entry.break].map(
    secondsOf,
  );
  if ((start === null) !== (end === null) || (start === null) === (given === null))
    throw fault(at, date, 'needs either a start and an end, or hours');
  if (start !== null && start === end) throw fault(at, date, 'ends when it starts. Give a shift of 24 hours as hours');
  const [from, to] =
    start === null || end === null ? [0, 0] : [instant(date, start), instant(date, end < start ? end + DAY : end)];
  const hours = (given ?? to - from) - (rest ?? 0);
  if (hours < 0) throw fault(at, date, `has a break of ${durationText(rest ?? 0)}, which is longer than the shift`);
  return { at, from, to, date, start, end, break: rest, hours, note };
}

/** The options hold seconds by now, and so few of those were surely meant as hours. */
function checkLimits(rules: OvertimeRules): void {
  const faults = (['dailyLimit', 'weeklyLimit'] as const)
    .filter((name) => rules[name] && rules[name] <= 7 * 24)
    .map((name) => `"${name}" must be a duration such as "8:30", not ${rules[name]}, which counts as seconds.`);
  rejectFaults(faults, 'options');
}

function weekOf(date: string, start: OvertimeRules['weekStart']): string {
  return addDays(date, -((new Date(epochOf(date)).getUTCDay() - { sunday: 0, monday: 1, saturday: 6 }[start] + 7) % 7));
}

function fault(at: number, date: string, what: string): TallypressError {
  return new TallypressError('INVALID_DATA', `Invalid timesheet data: "entries[${at}]" (${date}) ${what}.`);
}
