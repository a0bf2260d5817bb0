import type * as Croner from 'croner';
import { lazyPackage } from '../../lazy.js';

const croner = lazyPackage<typeof Croner>('croner');

const SECOND = 1000;
const DAY = 86_400_000;

/** The instants that a cron expression names in a time zone, as milliseconds since 1970. */
export class Ticks {
  readonly #zoned: Croner.Cron;
  /** The same expression on a clock that never changes. Only for fixed times of day. */
  readonly #plain: Croner.Cron | undefined;
  readonly #offsets: Intl.DateTimeFormat;

  constructor(cron: string, timeZone: string) {
    const { Cron, CronPattern } = croner();
    // By default croner takes "30 2,14 * * *" for an interval, and so skips or doubles its 02:30.
    const fixedTimeRule = 'no-wildcard';
    // Parsed first, since Cron would take a text with a colon for a single date.
    const { isFixedTime } = new CronPattern(cron, timeZone, { fixedTimeRule });
    this.#zoned = new Cron(cron, { timezone: timeZone, fixedTimeRule });
    this.#plain = isFixedTime ? new Cron(cron, { utcOffset: 0 }) : undefined;
    this.#offsets = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  }

  /** The first tick later than `time`, or Infinity. */
  after(time: number): number {
    const next = this.#zoned.nextRun(new Date(time))?.getTime() ?? Number.POSITIVE_INFINITY;
    return Math.min(next, this.#lostAtMidnight(time));
  }

  /** The last tick up to `time`, given that `known` is one. It costs the same however many lie between. */
  latest(known: number, time: number): number {
    return this.after(lastSecond(known - SECOND, time, (second) => this.after(second) <= time));
  }

  /**
   * Where clocks go forward from 23:00 to 00:00, as in Greenland, croner drops that day's 23:30.
   * We run it in the day's last second, so that it keeps its date.
   */
  #lostAtMidnight(time: number): number {
    const none = Number.POSITIVE_INFINITY;
    const wall = this.#plain?.nextRun(new Date(time + this.#offset(time)))?.getTime();
    if (wall === undefined) return none;
    const before = this.#offset(wall - DAY);
    const after = this.#offset(wall + DAY);
    if (after <= before) return none;
    const last = lastSecond(wall - DAY, wall + DAY, (second) => this.#offset(second) === before);
    const lost = last + before < wall && Math.floor((last + SECOND + after) / DAY) > Math.floor(wall / DAY);
    return lost && last > time ? last : none;
  }

  #offset(time: number): number {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(this.#offsets.format(time)) ?? [];
    return (sign === '-' ? -60 : 60) * SECOND * (Number(hours) * 60 + Number(minutes));
  }
}

/** By bisection, the last whole second from `low` to `high` that `holds`. It holds at `low`, and ends only once. */
function lastSecond(low: number, high: number, holds: (time: number) => boolean): number {
  let [yes, no] = [low / SECOND, Math.floor(high / SECOND) + 1];
  while (no - yes > 1) {
    const middle = Math.floor((yes + no) / 2);
    if (holds(middle * SECOND)) yes = middle;
    else no = middle;
  }
  return yes * SECOND;
}
