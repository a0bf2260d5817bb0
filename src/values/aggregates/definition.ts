import type { Column, Value, ValueType } from '../column.js';

/** Takes a column's values one by one. `result` may be asked at any time, and more than once. */
export interface Accumulator {
  add(value: Value): void;
  /** A decimal result too long for a number is a string of digits. */
  result(): Value;
}

export interface Aggregate {
  /** The type of the result, or `undefined` when the aggregate makes no sense for such a column. */
  type(column: Column): ValueType | undefined;
  /** A fresh accumulator. It is given no empty cells, and none of a tolerant column's odd ones. */
  start(column: Column): Accumulator;
}

export const sameType = ({ name: _, ...type }: Column): ValueType => type;

/** An accumulator that keeps every value, for what cannot be worked out on the way. */
export function keeping(result: (values: Value[]) => Value): Accumulator {
  const values: Value[] = [];
  return { add: (value) => void values.push(value), result: () => result([...values]) };
}
