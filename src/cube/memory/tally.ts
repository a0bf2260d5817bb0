import type { Value } from '../../values/column.js';
import { comparator } from '../../values/compare.js';
import { ExactSum, FloatSum } from '../../values/sum.js';
import type { FieldType, Part, Raw } from '../engine.js';

/** Gathers one part for one group. It is given no empty values. */
export interface Tally {
  add(value: Value): void;
  result(): Raw;
}

export function startTally(kind: Part['kind'], { type, scale = 0 }: FieldType): Tally {
  if (kind === 'count') {
    let count = 0;
    return { add: () => void count++, result: () => count };
  }
  if (kind === 'sum') {
    const sum = type === 'float' ? new FloatSum() : new ExactSum(scale);
    return { add: (value) => sum.add(value as number), result: () => sum.total };
  }
  if (kind === 'min' || kind === 'max') {
    const [compare, sign] = [comparator(type), kind === 'min' ? -1 : 1];
    let kept: Value = null;
    return {
      add(value) {
        if (kept === null || sign * compare(value, kept) > 0) kept = value;
      },
      result: () => kept,
    };
  }
  const times = new Map<Value, number>();
  return {
    add: (value) => void times.set(value, (times.get(value) ?? 0) + 1),
    result: () => (kind === 'distinct' ? times.size : [...times]),
  };
}
