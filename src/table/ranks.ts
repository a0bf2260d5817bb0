import { needRoom } from '../heap.js';
import type { ColumnType, Value } from '../values/column.js';
import { type Comparator, comparator } from '../values/compare.js';
import { asText } from '../values/convert.js';
import { holdsType } from '../values/fits.js';
import { epochOf } from '../values/time.js';

/** The place of each value in an order, from 0 to below `count`. Equal values share one, and some may go unused. */
export interface Ranking {
  readonly ranks: Uint32Array;
  readonly count: number;
}

const SORTING = { what: 'The table has too many rows to sort in memory', remedy: 'Take fewer, sort them in SQL' };

const NUMBERS: readonly ColumnType[] = ['integer', 'decimal', 'float', 'duration'];

/**
 * Ranks the cells of the type in `order`, then a tolerant column's odd ones, then empty ones. A sort that compared
 * the cells themselves would spend its time fetching them from all over the heap.
 */
export function rank(values: readonly Value[], type: ColumnType, order: 'asc' | 'desc', locale?: string): Ranking {
  needRoom(values.length * 24, SORTING);
  const holds = holdsType(type);
  const fitting: Value[] = [];
  const odd: string[] = [];
  const fits = new Uint8Array(values.length);
  values.forEach((value, index) => {
    if (value === null) return;
    if (holds(value)) {
      fits[index] = 1;
      fitting.push(value);
    } else odd.push(asText(value));
  });
  const first = NUMBERS.includes(type) ? rankNumbers(fitting as number[]) : rankDistinct(fitting, type, locale);
  const second = odd.length > 0 ? rankDistinct(odd, 'text', locale) : { ranks: [], count: 0 };
  const empty = first.count + second.count;
  let [nextFitting, nextOdd] = [0, 0];
  const ranks = new Uint32Array(values.length).map((_, index) => {
    if (!fits[index]) return values[index] === null ? empty : first.count + (second.ranks[nextOdd++] as number);
    const place = first.ranks[nextFitting++] as number;
    return order === 'desc' ? first.count - 1 - place : place;
  });
  return { ranks, count: empty + 1 };
}

/** A number's rank is how many are smaller. NaN comes after all others. */
function rankNumbers(numbers: readonly number[]): Ranking {
  const sorted = new Float64Array(numbers).sort();
  const ranks = new Uint32Array(numbers.length).map((_, index) => {
    const number = numbers[index] as number;
    if (Number.isNaN(number)) return sorted.length - 1;
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((sorted[middle] as number) < number) low = middle + 1;
      else high = middle;
    }
    return low;
  });
  return { ranks, count: sorted.length };
}

/** Compares each distinct value, and not each cell. Texts that differ never share a rank, so that each stays together. */
function rankDistinct(values: readonly Value[], type: ColumnType, locale: string | undefined): Ranking {
  const ids = new Map<Value, number>();
  const add = (value: Value) => {
    // At each power of two a Map moves to a table of twice the size, at 28 bytes an entry.
    if ((ids.size & (ids.size - 1)) === 0) needRoom(ids.size * 56, SORTING);
    return ids.set(value, ids.size).size - 1;
  };
  const idOfEach = new Uint32Array(values.length).map((_, index) => {
    const value = values[index] as Value;
    return ids.get(value) ?? add(value);
  });
  needRoom(ids.size * 32, SORTING);
  const compare = comparatorOfIds([...ids.keys()], type, locale);
  const sorted = [...ids.values()].sort(compare);
  const rankOfId = new Uint32Array(ids.size);
  let count = 0;
  sorted.forEach((id, at) => {
    if (at === 0 || type === 'text' || compare(sorted[at - 1] as number, id) !== 0) count++;
    rankOfId[id] = count - 1;
  });
  return { ranks: idOfEach.map((id) => rankOfId[id] as number), count };
}

function comparatorOfIds(distinct: Value[], type: ColumnType, locale: string | undefined): Comparator<number> {
  const compare = comparator(type, locale);
  const inFull: Comparator<number> = (a, b) => compare(distinct[a] as Value, distinct[b] as Value);
  if (type !== 'datetime') return inFull;
  // Parsing a time is slow, so it is done once a value and not once a comparison.
  const epochs = Float64Array.from(distinct as string[], (value) => epochOf(value));
  return (a, b) => (epochs[a] as number) - (epochs[b] as number) || inFull(a, b);
}
