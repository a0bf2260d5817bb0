import type { Column, Value } from '../column.js';
import { comparator, type Key, keyOf } from '../compare.js';
import { plainText } from '../display.js';
import { type Accumulator, type Aggregate, keeping, sameType } from './definition.js';

/** Keeps one value: the first, until `replaces` says that a later one takes its place. */
function pick(replaces: (column: Column) => (value: Value, kept: Value) => boolean): Aggregate {
  return {
    type: sameType,
    start(column) {
      const test = replaces(column);
      let kept: Value = null;
      return {
        add(value) {
          if (kept === null || test(value, kept)) kept = value;
        },
        result: () => kept,
      };
    },
  };
}

const extreme = (sign: 1 | -1) =>
  pick(({ type }) => {
    const compare = comparator(type);
    return (value, kept) => sign * compare(value, kept) > 0;
  });

const [min, max] = [extreme(-1), extreme(1)];

function counter(counts: (value: Value) => boolean, result: (count: number) => Value = (count) => count): Accumulator {
  let count = 0;
  return { add: (value) => void (counts(value) && count++), result: () => result(count) };
}

/** A verdict on how many cells of a boolean column are `sought`. */
function verdict(sought: boolean, holds: (count: number) => boolean): Aggregate {
  return {
    type: ({ type }) => (type === 'boolean' ? { type } : undefined),
    start: () => counter((value) => value === sought, holds),
  };
}

export const picking = {
  count: { type: () => ({ type: 'integer' }), start: () => counter(() => true) },
  countDistinct: {
    type: () => ({ type: 'integer' }),
    start({ type }) {
      const [seen, key] = [new Set<Key>(), keyOf(type)];
      return { add: (value) => void seen.add(key(value)), result: () => seen.size };
    },
  },
  min,
  max,
  first: pick(() => () => false),
  last: pick(() => () => true),
  range: {
    type: () => ({ type: 'text' }),
    start(column) {
      const ends = [min.start(column), max.start(column)];
      return {
        add(value) {
          for (const end of ends) end.add(value);
        },
        result: () =>
          ends[0]?.result() === null ? null : ends.map((end) => plainText(column)(end.result())).join(' – '),
      };
    },
  },
  list: {
    type: () => ({ type: 'text' }),
    start: (column) => keeping((values) => (values.length === 0 ? null : values.map(plainText(column)).join(', '))),
  },
  all: verdict(false, (count) => count === 0),
  any: verdict(true, (count) => count > 0),
  none: verdict(true, (count) => count === 0),
  one: verdict(true, (count) => count === 1),
} satisfies Record<string, Aggregate>;
