import type { Dialect } from '../../sources/sql/database.js';
import type { Decimal } from '../../values/decimal.js';
import type { Cuts } from '../engine.js';
import { type Fragment, joined, raw, sql } from './kysely.js';
import type { Operand } from './operand.js';

/** Cells side by side, from cell `first` on. With a `width` they are all that wide, and a division finds the right one. */
interface Stretch {
  readonly first: number;
  readonly width?: bigint;
}

const WORTH_DIVIDING = 4;
/** Differences of such numbers fit in 64 bits. */
const MODEST = 2n ** 61n;

function stretchesOf(edges: readonly Decimal[], operand: Operand): Stretch[] {
  const units = operand.kind === 'units' ? edges.map((edge) => operand.threshold(edge)) : [];
  const widthOf = (cell: number) => {
    const [from, to] = [units[cell - 1], units[cell]];
    return from !== undefined && to !== undefined && from > -MODEST && to < MODEST ? to - from : 0n;
  };
  const stretches: Stretch[] = [];
  for (let first = 0; first <= edges.length; ) {
    const width = widthOf(first);
    let count = 1;
    while (width > 0n && widthOf(first + count) === width) count++;
    stretches.push(count >= WORTH_DIVIDING ? { first, width } : { first });
    first += count >= WORTH_DIVIDING ? count : 1;
  }
  return stretches;
}

/**
 * The cell of `x`, by a binary search over stretches of equal cells. Twenty years of days in a zone with summer
 * time are 80 stretches, so a row costs seven comparisons and a division, and the database needs no time zones.
 */
export function cellOf(x: Fragment, { edges }: Cuts, operand: Operand): Fragment {
  const { quotient, boundWhole } = operand.spelling;
  const startOf = ({ first }: Stretch) => operand.bound(edges[first - 1] as Decimal);
  const search = (stretches: readonly Stretch[]): Fragment => {
    const half = stretches.length >> 1;
    const middle = stretches[half] as Stretch;
    if (half > 0) {
      return sql`case when ${x} < ${startOf(middle)} then ${search(stretches.slice(0, half))} else ${search(stretches.slice(half))} end`;
    }
    if (middle.width === undefined) return raw(middle.first);
    return sql`${raw(middle.first)} + ${quotient(sql`(${x} - ${startOf(middle)})`, boundWhole(middle.width))}`;
  };
  return sql`case when ${x} is null then -1 else ${search(stretchesOf(edges, operand))} end`;
}

/** A table of each bin's first and last cell, which a fact can match more than once. */
export function binTable({ runs }: Cuts, dialect: Dialect): Fragment {
  const [head, ...rest] = runs.map(([first, last], bin) => [bin, first, last] as const);
  const named = `select ${head?.[0]} as bin, ${head?.[1]} as first_cell, ${head?.[2]} as last_cell`;
  // MySQL and MariaDB spell VALUES differently, and SQLite takes only 500 selects in a union.
  const more =
    dialect === 'mysql' || rest.length === 0
      ? rest.map((row) => `select ${row}`)
      : [`values ${rest.map((row) => `(${row})`)}`];
  return joined([named, ...more].map(raw), ' union all ');
}
