const DATE = /^\d{4}-\d\d-\d\d$/;
const DATETIME =
  /^(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-]([01]\d|2[0-3])(:?[0-5]\d)?)?$/;
const DURATION = /^(-?)(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/;
const OFFSET = /(?:Z|([+-])(\d\d):?(\d\d)?)$/;

export function isCalendarDay(year: number, month: number, day: number): boolean {
  if (month < 1 || month > 12 || day < 1) return false;
  if (month !== 2) return day <= (month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31);
  return day <= (year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28);
}

/** Two digits as a number. Every date of a file comes by here, so no strings are made. */
const pairAt = (text: string, at: number) => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;

export function isIsoDate(text: string): boolean {
  if (text.length !== 10 || !DATE.test(text)) return false;
  return isCalendarDay(pairAt(text, 0) * 100 + pairAt(text, 2), pairAt(text, 5), pairAt(text, 8));
}

export function isIsoDatetime(text: string): boolean {
  const day = DATETIME.exec(text)?.[1];
  return day !== undefined && isIsoDate(day);
}

/** Whether a datetime is a point in time, rather than a reading of some unnamed wall clock. */
export function isInstant(value: string | Date): boolean {
  return value instanceof Date || OFFSET.test(value.slice(11));
}

/**
 * Milliseconds since 1970. A date or a wall-clock time counts as if it were in UTC.
 *
 * @example
 * epochOf('1970-01-02'); // 86400000
 */
export function epochOf(value: string | Date): number {
  if (value instanceof Date) return value.getTime();
  const time = value.slice(11) || '00:00';
  const offset = OFFSET.exec(time);
  const minutes = offset?.[1] ? Number(`${offset[1]}1`) * (Number(offset[2]) * 60 + Number(offset[3] ?? 0)) : 0;
  return Date.parse(`${value.slice(0, 10)}T${time.slice(0, offset?.index)}Z`) - minutes * 60_000;
}

/**
 * Returns a function that gives what a clock in `timeZone` shows at a datetime, as ISO text with no
 * offset. A wall-clock time comes back as it is.
 *
 * @example
 * const inTokyo = wallClock('Asia/Tokyo')(new Date());
 */
export function wallClock(timeZone: string): (value: string | Date) => string {
  const offsetAt = timeZone === 'UTC' ? () => 0 : zoneOffsets(timeZone);
  return (value) => {
    if (typeof value === 'string' && !isInstant(value)) return value.replace(' ', 'T');
    const epoch = epochOf(value);
    const iso = new Date(epoch + offsetAt(epoch)).toISOString();
    // A Date stops at milliseconds; a string may go further.
    const fraction = /\.\d+/.exec(typeof value === 'string' ? value : iso)?.[0] ?? '';
    return iso.slice(0, -5) + (Number(fraction) > 0 ? fraction : '');
  };
}

/** The reverse: returns a function from a wall-clock time, as `epochOf` counts it, to the instant when `timeZone` shows it. */
export function epochIn(timeZone: string): (shown: number) => number {
  const offsetAt = timeZone === 'UTC' ? () => 0 : zoneOffsets(timeZone);
  return (shown) => shown - offsetAt(shown - offsetAt(shown));
}

const DAY_MS = 86_400_000;

export function addDays(day: string, days: number): string {
  return new Date(epochOf(day) + days * DAY_MS).toISOString().slice(0, 10);
}

function zoneOffsets(timeZone: string): (epoch: number) => number {
  let format: Intl.DateTimeFormat | undefined;
  const lookUp = (epoch: number) => {
    format ??= new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    const [, sign = '+', hours = 0, minutes = 0, seconds = 0] =
      /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(epoch)) ?? [];
    return Number(`${sign}1000`) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  };
  // Intl is slow, so it is asked once a day, and for each value only on the days when the offset changes.
  const days = new Map<number, number | null>();
  return (epoch) => {
    const start = Math.floor(epoch / DAY_MS) * DAY_MS;
    if (!days.has(start)) {
      const offset = lookUp(start);
      days.set(start, offset === lookUp(start + DAY_MS - 1) ? offset : null);
    }
    return days.get(start) ?? lookUp(epoch);
  };
}

/** Reads `8:30` or `8:30:15` as seconds. */
export function parseDuration(text: string): number | undefined {
  const match = DURATION.exec(text);
  if (!match) return undefined;
  const seconds = Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4] ?? 0);
  return match[1] ? 0 - seconds : seconds;
}

/** Writes seconds as `110:30`, with `:15` only where there are seconds. Hours never wrap. */
export function durationText(seconds: number): string {
  const micro = Math.round(Math.abs(seconds) * 1e6);
  const minutes = Math.floor(micro / 60e6);
  const rest = (micro % 60e6) / 1e6;
  const clock = `${seconds < 0 ? '-' : ''}${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
  return rest === 0 ? clock : `${clock}:${rest < 10 ? '0' : ''}${rest}`;
}

/** The present moment, or the one that `SOURCE_DATE_EPOCH` fixes for reproducible output. */
export function now(): Date {
  const fixed = process.env.SOURCE_DATE_EPOCH ?? '';
  return /^\d+$/.test(fixed) ? new Date(Number(fixed) * 1000) : new Date();
}
