import { capital } from '../../labels.js';
import { Decimal } from '../../values/decimal.js';
import type { Field } from '../definition/model.js';
import type { Limits } from '../definition/types.js';
import { tooManyRows } from '../field-types.js';
import { overLimit } from '../names.js';
import type { Bounds, Grouping } from './checked.js';
import { DAY, lengthOf } from './values.js';

export function assertBinCount(count: number, { owner }: Field, { bins: most }: Limits): void {
  if (count <= most) return;
  throw overLimit(
    `${capital(owner)} would have at least ${count} bins`,
    'bins',
    most,
    'Use wider bins or a narrower range',
  );
}

const numberOf = (bound: NonNullable<Bounds['min']>) =>
  bound instanceof Decimal ? Number(bound.toString()) : bound.epoch;

/** The fewest bins that a dimension can have, as far as the query alone tells. */
function fewestBins({ bins, count, width, asked }: Grouping): number {
  if (!width || !asked || asked.values.length > 0) return bins?.length ?? count ?? 0;
  const ranges = asked.ranges.map(({ min, max }) => (min && max ? numberOf(max) - numberOf(min) : 0));
  const longest = ranges.reduce((a, b) => Math.max(a, b), 0);
  // An end that is an instant can lie most of a day off on the wall clock.
  return Math.floor(width instanceof Decimal ? longest / numberOf(width) : (longest - DAY) / lengthOf(width)) - 1;
}

/** Refuses what is plainly too large, before any source is asked. The plan has the last word. */
export function assertModest(by: readonly Grouping[], fills: boolean, limits: Limits): void {
  if (by.length > limits.dimensions) {
    throw overLimit(`The query groups by ${by.length} dimensions`, 'dimensions', limits.dimensions, 'Use fewer');
  }
  let rows = 1;
  for (const grouping of by) {
    const count = fewestBins(grouping);
    assertBinCount(count, grouping.dimension.field, limits);
    // Listed bins can overlap, and then a single fact makes every combination of them.
    if (fills || grouping.bins) rows *= Math.max(1, count);
  }
  if (rows > limits.rows) throw tooManyRows(limits.rows);
}
