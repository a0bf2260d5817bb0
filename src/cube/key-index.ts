import type { Value } from '../values/column.js';

type Branch = Map<unknown, unknown>;

/** Finds an entry by a list of keys, all lists being of one length. */
export class KeyIndex<Entry, Key = Value> {
  readonly entries: Entry[] = [];
  readonly #root: Branch = new Map();

  find(keys: readonly Key[]): Entry | undefined {
    let node = this.#root.get(undefined);
    for (const key of keys) node = (node as Branch | undefined)?.get(key);
    return node as Entry | undefined;
  }

  /** The entry, made by `create` if there is none yet. */
  entry(keys: readonly Key[], create: () => Entry): Entry {
    let branch = this.#root;
    let last: unknown;
    for (const key of keys) {
      if (!branch.has(last)) branch.set(last, new Map());
      branch = branch.get(last) as Branch;
      last = key;
    }
    let entry = branch.get(last) as Entry | undefined;
    if (entry === undefined) {
      entry = create();
      branch.set(last, entry);
      this.entries.push(entry);
    }
    return entry;
  }
}
