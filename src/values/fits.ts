import type { ColumnType, Value } from './column.js';
import { isDigits } from './decimal.js';
import { isIsoDate, isIsoDatetime } from './time.js';

/**
 * Returns a test for "this cell holds a value of the column's type". It fails for `null`, and for the
 * odd cells that a tolerant column keeps as text.
 *
 * @example
 * holdsType('integer')('n/a'); // false
 */
export function holdsType(type: ColumnType): (value: Value) => boolean {
  switch (type) {
    case 'text':
      return (value) => value !== null;
    case 'bigdecimal':
      return (value) => typeof value === 'number' || (typeof value === 'string' && isDigits(value));
    case 'boolean':
      return (value) => typeof value === 'boolean';
    case 'date':
      return (value) => typeof value === 'string' && isIsoDate(value);
    case 'datetime':
      return (value) => value instanceof Date || (typeof value === 'string' && isIsoDatetime(value));
    default:
      return (value) => typeof value === 'number';
  }
}
