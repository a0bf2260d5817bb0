import { isCalendarDay, isIsoDate } from '../../values/time.js';
import { parseClock } from './durations.js';

export type DateOrder = 'dmy' | 'mdy' | 'ymd';

export interface Moment {
  /** `2026-03-01`, or `2026-03-01T08:30:00` with any offset. */
  readonly iso: string;
  /** Day and month were both digits, so their order mattered. */
  readonly ordered?: boolean;
  /** What parts the three numbers, where the year is not plainly the first. */
  readonly separator?: string | undefined;
  /** The century had to be guessed. */
  readonly shortYear?: boolean;
}

/** English, German, French and Spanish. Any start of three letters or more will do, if it fits one month only. */
const MONTHS = [
  'january januar jänner janvier enero',
  'february februar février febrero',
  'march märz mrz mars marzo',
  'april avril abril',
  'may mai mayo',
  'june juni juin junio',
  'july juli juillet julio',
  'august août agosto',
  'september septembre septiembre',
  'october oktober octobre octubre',
  'november novembre noviembre',
  'december dezember décembre diciembre',
].map((names) => names.split(' '));

/** Three numbers, or two and a word. Most cells of other kinds end at this test. */
const THREE_PARTS = /\d\D+\d+\D+\d|\d\D{3,}\d|\D{4}\d\d?\D+\d/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const TIME =
  /(?:T|,? (?:at )?)(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?) ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME =
  /^(\d\d?)(?:st|nd|rd|th|er|\.)?(?: de |[-/ ])?([a-zà-ÿ]{3,10})\.?(?: de |,? |[-/])?(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-zà-ÿ]{3,10})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4}|\d\d)$/i;

/** Reads a date, with or without a time of day. `order` decides only where all three are digits and no long year leads. */
export function parseDate(written: string, order: DateOrder): Moment | undefined {
  if (isIsoDate(written)) return { iso: written };
  if (written.length < 6 || written.length > 70 || !THREE_PARTS.test(written)) return undefined;
  // Most have nothing to take off: no weekday and no time.
  if (!/[\s:]/.test(written)) return parseDay(written, order);
  const text = written.replace(/\s+/g, ' ').replace(WEEKDAY, '');
  const time = TIME.exec(text);
  const day = parseDay(text.slice(0, time?.index), order);
  if (!day || !time) return day;
  const clock = parseClock(time[1] ?? '');
  const offset = offsetOf(time[2]);
  return clock === undefined || offset === undefined ? undefined : { ...day, iso: `${day.iso}T${clock}${offset}` };
}

function parseDay(text: string, order: DateOrder): Moment | undefined {
  let match = YEAR_FIRST.exec(text);
  // 2026.1.5 is likelier to be a version.
  if (match) return match[2] === '.' && text.length < 10 ? undefined : moment(match[1], Number(match[3]), match[4]);
  match = YEAR_LAST.exec(text);
  if (match) {
    const [, first, separator, second, year] = match;
    if (separator !== '/' && year?.length === 2 && text.length < 8) return undefined;
    if (order === 'ymd')
      return first?.length === 2 && year?.length === 2 ? moment(first, Number(second), year) : undefined;
    const day = order === 'dmy' ? moment(year, Number(second), first) : moment(year, Number(first), second);
    return day && { iso: day.iso, shortYear: day.shortYear, ordered: Number(first) !== Number(second), separator };
  }
  match = DAY_THEN_NAME.exec(text);
  if (match) return moment(match[3], monthNamed(match[2]), match[1]);
  match = NAME_THEN_DAY.exec(text);
  return match ? moment(match[3], monthNamed(match[1]), match[2]) : undefined;
}

function monthNamed(name = ''): number {
  const fits = (names: string[]) => names.some((each) => each.startsWith(name.toLowerCase()));
  const month = MONTHS.findIndex(fits);
  return month === MONTHS.findLastIndex(fits) ? month + 1 : 0;
}

function moment(yearText = '', month = 0, dayText = ''): Moment | undefined {
  const shortYear = yearText.length === 2;
  // As POSIX has it: 69 to 99 are in the last century.
  const year = Number(yearText) + (shortYear ? (Number(yearText) < 69 ? 2000 : 1900) : 0);
  if (!isCalendarDay(year, month, Number(dayText))) return undefined;
  return {
    iso: `${String(year).padStart(4, '0')}-${String(month).padStart(2, '0')}-${dayText.padStart(2, '0')}`,
    shortYear,
  };
}

function offsetOf(zone: string | undefined): string | undefined {
  if (zone === undefined) return '';
  const [found, sign, hours, minutes = '00'] = /([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  if (!found) return 'Z';
  return Number(hours) < 24 && Number(minutes) < 60 ? `${sign}${hours}:${minutes}` : undefined;
}

/** A spreadsheet's count of days as ISO text. With `timed`, midnight is written out too. */
export function serialToIso(serial: number, timed: boolean, from1904: boolean): string {
  // The 1900 calendar has a 29 February that never was, as its day 60.
  if (!from1904 && Math.floor(serial) === 60) return '1900-02-29';
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const iso = new Date(epoch + Math.round(serial * 86_400_000)).toISOString().replace(/(\.000)?Z$/, '');
  return timed ? iso : iso.replace('T00:00:00', '');
}

/** Whether a number could be a spreadsheet's count of days, from 1954 to 2119, that has lost its date format. */
export function isDaySerial(text: string): boolean {
  return /^[2-7]\d{4}(\.\d+)?$/.test(text);
}
