import { isQuantity, type Value } from '../../values/column.js';
import { Decimal } from '../../values/decimal.js';
import type { Condition, FieldType, Interval } from '../engine.js';
import { canonical, positionOf, valueAt } from '../field-types.js';
import type { Bounds, Demand } from '../query/checked.js';
import type { Scalar } from '../query/types.js';
import { readMoment, readNumber, readValue } from '../query/values.js';
import { Clock } from './clock.js';

export function intervalOf({ min, max }: Bounds, clock: Clock): Interval {
  const place = (bound: Bounds['min']) => (!bound || bound instanceof Decimal ? bound : Decimal.of(clock.place(bound)));
  return { min: place(min), max: place(max) };
}

export const isEmpty = ({ min, max }: Interval) => min !== undefined && max !== undefined && min.compare(max) >= 0;

/** The same stretch of the line, as intervals that are in order and do not touch. */
export function united(intervals: readonly Interval[]): Interval[] {
  const sorted = intervals
    .filter((interval) => !isEmpty(interval))
    .sort((a, b) => (a.min && b.min ? a.min.compare(b.min) : Number(!!a.min) - Number(!!b.min)));
  const result: Interval[] = [];
  for (const next of sorted) {
    const last = result.at(-1);
    if (!last || (last.max && next.min && next.min.compare(last.max) > 0)) result.push(next);
    else if (last.max && (!next.max || next.max.compare(last.max) > 0)) {
      result[result.length - 1] = { min: last.min, max: next.max };
    }
  }
  return result;
}

/** A query's value as the field holds it. There is none if it has more places than any value of the field. */
export function heldValues(given: Scalar, type: FieldType, owner: string, clock: Clock): Value[] {
  if (type.type === 'datetime') {
    const moment = readMoment(given, owner);
    const shift = Decimal.of(clock.place(moment) - moment.epoch);
    return [valueAt(positionOf(readValue(given, 'datetime', owner), type).plus(shift), type)];
  }
  // A query string spells the Date of a day with its midnight.
  if (type.type === 'date' && typeof given === 'string')
    return [readValue(given.replace('T00:00:00.000Z', ''), 'date', owner)];
  if (!isQuantity(type.type)) return [canonical(type)(readValue(given, type.type, owner))];
  const number = readNumber(given, owner);
  if (type.type === 'float' || type.type === 'duration') return [Number(number.toString())];
  return number.round(type.scale ?? 0).compare(number) === 0 ? [valueAt(number, type)] : [];
}

export function conditionOf(
  { field, not, blank, values, ranges }: Demand,
  type: FieldType,
  timeZone: string,
): Condition {
  const clock = new Clock(type, timeZone);
  return {
    field,
    not,
    blank,
    values: values.flatMap((value) => heldValues(value, type, field.owner, clock)),
    intervals: united(ranges.map((range) => intervalOf(range, clock))),
  };
}
