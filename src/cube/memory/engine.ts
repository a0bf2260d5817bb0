import { pacer } from '../../pace.js';
import { BATCH_ROWS } from '../../table/reading.js';
import type { Value } from '../../values/column.js';
import { Decimal } from '../../values/decimal.js';
import { epochOf } from '../../values/time.js';
import type { Field } from '../definition/model.js';
import {
  type Condition,
  type Engine,
  type FieldType,
  type Group,
  grainOf,
  type Part,
  type Raw,
  type Selection,
  type Slot,
} from '../engine.js';
import { canonical, countWhile, isTime, tooManyRows } from '../field-types.js';
import { KeyIndex } from '../key-index.js';
import type { Cells, Facts } from './facts.js';
import { startTally, type Tally } from './tally.js';

interface Gathering {
  readonly keys: Value[];
  readonly tallies: Tally[];
  /** The last fact that it met, and which rows of that fact each part has taken. */
  fact: number;
  taken: Set<string> | undefined;
}

/** Remembers what was made for an object. */
function cached<Key extends object, Made>(make: (key: Key) => Made): (key: Key) => Made {
  const made = new Map<Key, Made>();
  return (key) => made.get(key) ?? (made.set(key, make(key)).get(key) as Made);
}

export function memoryEngine(facts: Facts, signal: AbortSignal | undefined): Engine {
  const cellsOf = (field: Field) => facts.cells.get(field) as Cells;
  const typeOf = (field: Field) => cellsOf(field).type;
  const valuesOf = cached((field: Field) => cellsOf(field).values.map(canonical(typeOf(field))));
  const positionsOf = cached((field: Field) => {
    const { type, values } = cellsOf(field);
    return isTime(type.type) ? values.map((value) => (value === null ? null : epochOf(value as string))) : values;
  });

  /** Returns a function that gives an entry's cell: how many of the edges are at or below its value. */
  function cellFinder(field: Field, edges: readonly Decimal[]): (entry: number) => number {
    const positions = positionsOf(field);
    const numbers = edges.map((edge) => Number(edge.toString()));
    const exact = typeOf(field).type === 'float' || edges.every((edge) => edge.toExactNumber() !== undefined);
    return (entry) => {
      const position = positions[entry] as number | string | null;
      if (position === null) return -1;
      // NaN is above every number, as it is in PostgreSQL and DuckDB.
      if (exact && typeof position === 'number') return countWhile(numbers, (edge) => !(position < edge));
      const digits = Decimal.of(position);
      return countWhile(edges, (edge) => edge.compare(digits) <= 0);
    };
  }

  function testOf({ field, not, blank, values, intervals }: Condition): (entry: number) => boolean {
    const edges = intervals.flatMap(({ min, max }) => [min ?? [], max ?? []].flat());
    const cellOf = intervals.length > 0 ? cellFinder(field, edges) : undefined;
    // Cells lie inside and outside the intervals by turns.
    const inside = intervals[0]?.min ? 1 : 0;
    const [wanted, held] = [new Set(values), values.length > 0 ? valuesOf(field) : cellsOf(field).values];
    return (entry) => {
      const value = held[entry] as Value;
      return (value === null ? blank : wanted.has(value) || (!!cellOf && cellOf(entry) % 2 === inside)) !== not;
    };
  }

  const selected = cached(({ conditions }: Selection) => {
    const tests = conditions.map(testOf);
    return [...facts.passes.keys()].filter((entry) => facts.passes[entry] && tests.every((test) => test(entry)));
  });

  /** An entry's keys in a slot. Only overlapping bins give it several. */
  const keyFinder = cached(({ field, cuts }: Slot): ((entry: number) => readonly Value[]) => {
    if (!cuts) {
      const values = valuesOf(field);
      return (entry) => [values[entry] as Value];
    }
    const cellOf = cellFinder(field, cuts.edges);
    const bins = new Map(cuts.overlap ? [] : cuts.runs.map(([cell], bin) => [cell, [bin]]));
    return (entry) => {
      const cell = cellOf(entry);
      if (!bins.has(cell)) {
        bins.set(
          cell,
          [...cuts.runs.keys()].filter((bin) => covers(cuts.runs[bin] as [number, number], cell)),
        );
      }
      return bins.get(cell) as number[];
    };
  });

  function feederOf(part: Part, index: number) {
    const { kind, field } = part;
    const compared = kind === 'distinct' || kind === 'values';
    const values = field && (compared ? valuesOf(field) : cellsOf(field).values);
    const grain = grainOf(part).map((join) => facts.matches.get(join) as readonly number[]);
    const repeats = grain.length < facts.matches.size;
    return (group: Gathering, entry: number) => {
      const value = values ? (values[entry] as Value) : 1;
      if (value === null) return;
      if (repeats) {
        const row = `${index} ${grain.map((places) => places[entry])}`;
        group.taken ??= new Set();
        if (group.taken.has(row)) return;
        group.taken.add(row);
      }
      group.tallies[index]?.add(value);
    };
  }

  async function gather(selection: Selection, slots: readonly Slot[], parts: readonly Part[], most: number) {
    const [finders, feeders] = [slots.map(keyFinder), parts.map(feederOf)];
    const types = parts.map(({ field }): FieldType => (field ? typeOf(field) : { type: 'integer' }));
    const groups = new KeyIndex<Gathering>();
    const keys: Value[] = [];
    const open = (): Gathering => {
      if (groups.entries.length === most) throw tooManyRows(most);
      const tallies = parts.map(({ kind }, at) => startTally(kind, types[at] as FieldType));
      return { keys: [...keys], tallies, fact: -1, taken: undefined };
    };
    let visits = BATCH_ROWS;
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
      if (group.fact !== facts.numbers[entry]) group.taken?.clear();
      group.fact = facts.numbers[entry] as number;
      for (const feed of feeders) feed(group, entry);
    };
    const pace = pacer(signal);
    for (const entry of selected(selection)) {
      if (visits >= BATCH_ROWS) {
        visits = 0;
        await pace();
      }
      visit(entry, 0);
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

  return { typeOf, gather };
}

const covers = ([first, last]: readonly [number, number], cell: number) => first <= cell && cell <= last;
