import { TallypressError } from '../../errors.js';
import { type AnyRow, blankRow, type Column, isNumeric, type Value, type ValueType } from '../../values/column.js';
import { converter } from '../../values/convert.js';

/** The type that holds the values of both columns and changes none, or `undefined` if there is none. */
export function commonType(a: ValueType, b: ValueType): ValueType | undefined {
  if (a.unit && b.unit && a.unit !== b.unit) return undefined;
  const [types, unit] = [[a.type, b.type], a.unit ?? b.unit];
  const type = types.every(isNumeric)
    ? (['bigdecimal', 'float', 'decimal', 'integer'] as const).find((each) => types.includes(each))
    : types.includes('date') && types.includes('datetime')
      ? 'datetime'
      : a.type === b.type && a.type;
  // A float has no scale, so a bigdecimal's cannot be made to hold it.
  if (!type || (type === 'bigdecimal' && types.includes('float'))) return undefined;
  const scaled = type === 'decimal' || type === 'bigdecimal';
  return { type, ...(scaled && { scale: Math.max(a.scale ?? 0, b.scale ?? 0) }), ...(unit && { unit }) };
}

/** The column for values from both. One that is blank has no say. */
export function unify(left: Column, right: Column, blank: readonly [left: boolean, right: boolean]): Column {
  const type = commonType(left, right) ?? (blank[1] ? left : blank[0] ? right : undefined);
  if (type) return { ...type, name: left.name };
  const describe = ({ name, type, unit }: Column) => `"${name}" (${[type, unit].filter(Boolean).join(', ')})`;
  const message = `The columns ${describe(left)} and ${describe(right)} cannot be matched. Use retype() to give them one type.`;
  throw new TallypressError('INVALID_DATA', message, { column: left.name });
}

/** Returns a function that gives a value of one type as another that was unified from it. */
export function widener(from: ValueType, to: ValueType): (value: Value | undefined) => Value {
  const changes =
    to.type === 'bigdecimal'
      ? from.type !== to.type || from.scale !== to.scale
      : from.type === 'date' && to.type === 'datetime';
  const convert = converter(to.type, to.scale);
  return (value = null) => (changes && value !== null ? (convert(value) ?? value) : value);
}

/** Returns a function that copies a row into the columns `to`. `sources` are the columns to read, one for each. */
export function conformer(sources: readonly (Column | undefined)[], to: readonly Column[]): (row: AnyRow) => AnyRow {
  const blank = blankRow(to);
  const moves = to.flatMap((column, at) => {
    const from = sources[at];
    return from ? [{ from: from.name, to: column.name, widen: widener(from, column) }] : [];
  });
  return (row) => {
    const copy = { ...blank };
    for (const { from, to, widen } of moves) copy[to] = widen(row[from]);
    return copy;
  };
}

export const isBlankIn = (rows: readonly AnyRow[], name: string) => rows.every((row) => row[name] === null);
