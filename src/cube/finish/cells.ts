import { isNumeric, type Value, type ValueType } from '../../values/column.js';
import { type Comparator, comparator } from '../../values/compare.js';
import { converter } from '../../values/convert.js';

/** A column's type and cells, made `bigdecimal` if any of them has outgrown a number. */
export function settled(
  { type, scale, unit }: ValueType,
  cells: readonly Value[],
): { type: ValueType; cells: readonly Value[] } {
  const bare = { type, ...(scale !== undefined && { scale }), ...(unit !== undefined && { unit }) };
  if ((type !== 'integer' && type !== 'decimal') || !cells.some((cell) => typeof cell === 'string')) {
    return { type: bare, cells };
  }
  const digits = converter('bigdecimal', scale ?? 0);
  return {
    type: { ...bare, type: 'bigdecimal', scale: scale ?? 0 },
    cells: cells.map((cell) => (cell === null ? null : (digits(cell) ?? cell))),
  };
}

/** A total order of values that are not empty. Texts that collate alike go by their code units. */
export function orderOf({ type }: ValueType): Comparator {
  const compare = comparator(isNumeric(type) && type !== 'float' ? 'bigdecimal' : type);
  return (a, b) => (a === b ? 0 : compare(a, b) || (String(a) < String(b) ? -1 : Number(String(a) > String(b))));
}

/** Empty values come last in either direction. */
export function blanksLast(compare: Comparator, descending = false): Comparator {
  return (a, b) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return descending ? compare(b, a) : compare(a, b);
  };
}
