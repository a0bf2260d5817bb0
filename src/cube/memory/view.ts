import type { Value } from '../../values/column.js';
import { Decimal } from '../../values/decimal.js';
import { epochOf } from '../../values/time.js';
import type { Field } from '../definition/model.js';
import { type Condition, type FieldType, grainOf, type Part, type Selection, type Slot } from '../engine.js';
import { canonical, countWhile, isTime } from '../field-types.js';
import type { Entries } from './facts.js';
import type { Tally } from './tally.js';

export interface Gathering {
  readonly keys: Value[];
  readonly tallies: Tally[];
  /** The last fact that it met, and which rows of that fact each part has taken. */
  fact: number;
  taken: Set<string> | undefined;
}

/** Remembers what was made for an object, for as long as the object lives. */
export function cached<Key extends object, Made>(make: (key: Key) => Made): (key: Key) => Made {
  const made = new WeakMap<Key, Made>();
  return (key) => made.get(key) ?? (made.set(key, make(key)).get(key) as Made);
}

/** How the entries of one page are selected, grouped and tallied. */
export function viewOf(entries: Entries, typeOf: (field: Field) => FieldType) {
  const cellsOf = (field: Field) => entries.cells.get(field) as readonly Value[];
  const valuesOf = cached((field: Field) => cellsOf(field).map(canonical(typeOf(field))));
  const positionsOf = cached((field: Field) => {
    const [type, values] = [typeOf(field), cellsOf(field)];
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
    const [wanted, held] = [new Set(values), values.length > 0 ? valuesOf(field) : cellsOf(field)];
    return (entry) => {
      const value = held[entry] as Value;
      return (value === null ? blank : wanted.has(value) || (!!cellOf && cellOf(entry) % 2 === inside)) !== not;
    };
  }

  const selected = cached(({ conditions }: Selection) => {
    const tests = conditions.map(testOf);
    return [...entries.passes.keys()].filter((entry) => entries.passes[entry] && tests.every((test) => test(entry)));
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
    const values = field && (compared ? valuesOf(field) : cellsOf(field));
    const grain = grainOf(part).map((join) => entries.matches.get(join) as readonly number[]);
    const repeats = grain.length < entries.matches.size;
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

  return { selected, keyFinder, feederOf };
}

const covers = ([first, last]: readonly [number, number], cell: number) => first <= cell && cell <= last;
