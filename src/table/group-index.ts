import type { AnyRow, Column, Value } from '../values/column.js';
import { type Key, keyOf } from '../values/compare.js';

type Branch<T> = Map<Key, Branch<T> | T>;

/** Finds the entry for a row's values in some columns, by hashing each in turn. */
export class GroupIndex<T> {
  readonly #keys: ((row: AnyRow) => Key)[];
  readonly #root: Branch<T> = new Map();

  constructor(columns: readonly Column[]) {
    this.#keys = columns.map(({ name, type }) => {
      const key = keyOf(type);
      return (row) => key(row[name] as Value);
    });
    if (columns.length === 0) this.#keys.push(() => null);
  }

  find(row: AnyRow): T | undefined {
    let node: Branch<T> | T | undefined = this.#root;
    for (const key of this.#keys) node = (node as Branch<T> | undefined)?.get(key(row));
    return node as T | undefined;
  }

  /** The row's entry, made by `create` if it has none yet. */
  entry(row: AnyRow, create: (row: AnyRow) => T): T {
    let node: Branch<T> | T = this.#root;
    for (let level = 0; level < this.#keys.length; level++) {
      const branch = node as Branch<T>;
      const key = (this.#keys[level] as (row: AnyRow) => Key)(row);
      let next = branch.get(key);
      if (next === undefined) {
        next = level === this.#keys.length - 1 ? create(row) : new Map();
        branch.set(key, next);
      }
      node = next;
    }
    return node as T;
  }

  /** Every entry, in first-seen order at each level. */
  entries(): T[] {
    let nodes: (Branch<T> | T)[] = [this.#root];
    for (const _ of this.#keys) nodes = nodes.flatMap((node) => [...(node as Branch<T>).values()]);
    return nodes as T[];
  }
}

/** Returns a function that is shown rows in turn, and gives the first column in which each differs from the last, or -1. */
export function breakFinder(columns: readonly Column[]): (row: AnyRow) => number {
  const keys = columns.map(({ name, type }) => ({ name, key: keyOf(type), last: undefined as Key | undefined }));
  return (row) => {
    let first = -1;
    for (let level = 0; level < keys.length; level++) {
      const each = keys[level] as (typeof keys)[number];
      const key = each.key(row[each.name] as Value);
      if (first < 0 && key !== each.last && !Object.is(key, each.last)) first = level;
      each.last = key;
    }
    return first;
  };
}
