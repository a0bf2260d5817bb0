import { lazyPackage } from '../../lazy.js';
import { epochOf, wallClock } from '../../values/time.js';
import type { FieldType } from '../engine.js';
import type { Moment } from '../query/values.js';

const temporal = lazyPackage<typeof import('temporal-polyfill')>('temporal-polyfill');

/** Translates between a time field's line and the wall clock of the query's time zone, both in milliseconds. */
export class Clock {
  readonly #timeZone: string;
  readonly #instant: boolean;
  readonly #read: (value: Date) => string;

  constructor({ instant = false }: FieldType, timeZone: string) {
    this.#timeZone = timeZone;
    this.#instant = instant;
    this.#read = wallClock(timeZone);
  }

  wallAt(position: number): number {
    return this.#instant ? this.#wallOf(position) : position;
  }

  /** When the clock shows `wall`: twice if it is set back then, and at the jump if it skips that time. */
  positionsOf(wall: number): number[] {
    if (!this.#instant || this.#timeZone === 'UTC') return [wall];
    const plain = temporal().Temporal.Instant.fromEpochMilliseconds(wall).toZonedDateTimeISO('UTC').toPlainDateTime();
    const earlier = plain.toZonedDateTime(this.#timeZone, { disambiguation: 'earlier' });
    if (!earlier.toPlainDateTime().equals(plain)) {
      return [(earlier.getTimeZoneTransition('next') ?? earlier).epochMilliseconds];
    }
    const later = plain.toZonedDateTime(this.#timeZone, { disambiguation: 'later' });
    return [...new Set([earlier.epochMilliseconds, later.epochMilliseconds])];
  }

  place({ epoch, instant }: Moment): number {
    if (!instant) return this.positionsOf(epoch)[0] as number;
    return this.#instant ? epoch : this.#wallOf(epoch);
  }

  #wallOf(epoch: number): number {
    // ISO text has room for four-digit years only. No zone changes its offset out there.
    const near = Math.min(Math.max(epoch, -3e13), 2.5e14);
    return epochOf(this.#read(new Date(near))) - near + epoch;
  }
}
