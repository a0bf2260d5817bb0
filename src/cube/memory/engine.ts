import { pacer } from '../../pace.js';
import { BATCH_ROWS } from '../../table/reading.js';
import type { Value } from '../../values/column.js';
import type { Engine, FieldType, Group, Part, Raw, Selection, Slot } from '../engine.js';
import { canonical, tooManyRows } from '../field-types.js';
import { KeyIndex } from '../key-index.js';
import type { Entries, Facts } from './facts.js';
import { startTally, type Tally } from './tally.js';
import { cached, type Gathering, viewOf } from './view.js';

export function memoryEngine(facts: Facts, signal: AbortSignal | undefined): Engine {
  const { typeOf } = facts;
  const viewFor = cached((entries: Entries) => viewOf(entries, typeOf));

  async function gather(selection: Selection, slots: readonly Slot[], parts: readonly Part[], most: number) {
    const types = parts.map(({ field }): FieldType => (field ? typeOf(field) : { type: 'integer' }));
    const groups = new KeyIndex<Gathering>();
    const keys: Value[] = [];
    const open = (): Gathering => {
      if (groups.entries.length === most) throw tooManyRows(most);
      const tallies = parts.map(({ kind }, at) => startTally(kind, types[at] as FieldType));
      return { keys: [...keys], tallies, fact: -1, taken: undefined };
    };
    let visits = BATCH_ROWS;
    const pace = pacer(signal);
    for await (const entries of facts.pages()) {
      const { selected, keyFinder, feederOf } = viewFor(entries);
      const [finders, feeders] = [slots.map(keyFinder), parts.map(feederOf)];
      const visit = (entry: number, depth: number): void => {
        const find = finders[depth];
        if (find) {
          for (const key of find(entry)) {
            keys[depth] = key;
            visit(entry, depth + 1);
          }
          return;
        }
        visits++;
        const group = groups.entry(keys, open);
        if (group.fact !== entries.numbers[entry]) group.taken?.clear();
        group.fact = entries.numbers[entry] as number;
        for (const feed of feeders) feed(group, entry);
      };
      for (const entry of selected(selection)) {
        if (visits >= BATCH_ROWS) {
          visits = 0;
          await pace();
        }
        visit(entry, 0);
      }
      await pace();
    }
    const result = (tally: Tally, at: number): Raw => {
      const isExtreme = parts[at]?.kind === 'min' || parts[at]?.kind === 'max';
      return isExtreme ? canonical(types[at] as FieldType)(tally.result() as Value) : tally.result();
    };
    const found = groups.entries.map(({ keys, tallies }): Group => ({ keys, parts: tallies.map(result) }));
    const tallied = (at: number) => found.reduce((sum, group) => sum + (group.parts[at] as unknown[]).length, 0);
    if (parts.some(({ kind }, at) => kind === 'values' && tallied(at) > most)) throw tooManyRows(most);
    return found;
  }

  return {
    typeOf,
    gather,
    async sift(selection, slots, parts, see) {
      const [groups, pace] = [await gather(selection, slots, parts, Number.POSITIVE_INFINITY), pacer(signal)];
      for (let at = 0; at < groups.length; at += BATCH_ROWS) {
        see(groups.slice(at, at + BATCH_ROWS));
        await pace();
      }
    },
  };
}
