// What a trip through a file and a spreadsheet does to a cell that nobody edits.
import type { ColumnType, Value } from '../../values/column.js';
import { keyOf } from '../../values/compare.js';
import { withoutNoise } from '../../values/decimal.js';
import { holdsType } from '../../values/fits.js';
import { epochIn, epochOf, isInstant, wallClock } from '../../values/time.js';

const isDatetime = holdsType('datetime') as (value: Value) => value is string | Date;

export const holdsInstant = (value: Value): boolean => isDatetime(value) && isInstant(value);
export const holdsWallClock = (value: Value): value is string => isDatetime(value) && !isInstant(value);

/** Takes off the `'` that CSV puts before text that a spreadsheet would run as a formula. */
export function unguarded(value: Value): Value {
  return typeof value === 'string' ? value.replace(/^'(?=\s*[=+\-@＝＋－＠])/, '') : value;
}

export class CellTrip {
  readonly #clock: (value: string | Date) => string;
  readonly #epoch: (shown: number) => number;

  /** `timeZone` is the one in which the sheet shows instants. */
  constructor(timeZone = 'UTC') {
    this.#clock = wallClock(timeZone);
    this.#epoch = epochIn(timeZone);
  }

  /** Equal but for empty strings, line ends, the formula guard, a lost time zone, and digits beyond a spreadsheet's 15. */
  same(type: ColumnType, old: Value, edited: Value): boolean {
    const [wasEmpty, isEmpty] = [old, edited].map((value) => value === null || value === '');
    if (wasEmpty || isEmpty) return wasEmpty === isEmpty;
    if (type === 'text') {
      const [a, b = ''] = [old, edited].map((value) => String(value).replace(/\r\n?/g, '\n'));
      return a === b || a === unguarded(b);
    }
    if (type === 'datetime' && isDatetime(old) && isDatetime(edited))
      return epochOf(isInstant(edited) ? old : this.#clock(old)) === epochOf(edited);
    if (typeof old === 'number' && typeof edited === 'number')
      return Object.is(withoutNoise(old) + 0, withoutNoise(edited) + 0);
    return keyOf(type)(old) === keyOf(type)(edited);
  }

  /** A sheet's wall-clock time as an instant, of the same kind as `like`. */
  instant(shown: string, like: Value): Value {
    const date = new Date(this.#epoch(epochOf(shown)));
    return like instanceof Date ? date : date.toISOString().replace('.000Z', 'Z');
  }
}
