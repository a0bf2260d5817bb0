import { TallypressError } from '../../errors.js';
import type { Value } from '../../values/column.js';
import type { Model } from '../definition/model.js';
import { type Condition, type Engine, type Group, grainOf, type Part } from '../engine.js';
import { overLimit } from '../names.js';
import type { Plan } from '../plan/plan.js';
import type { CheckedQuery } from '../query/checked.js';
import { partsOf, type Recipe } from './figures.js';
import { chosen, linesOf } from './lines.js';

/**
 * For a query with too many groups to hold, of which `having` or `limit` keeps few. The groups pass by and only the
 * leading ones are kept. No database can pick them, since none orders text or works out a figure just as a Table does.
 * It gives, for each axis, the conditions that leave out the other categories, or nothing if this does not apply.
 */
export async function shortlist(
  query: CheckedQuery,
  { selection, axes }: Plan,
  recipes: readonly Recipe[],
  { labels, limits }: Model,
  engine: Engine,
): Promise<Condition[][] | undefined> {
  const [wanted, most] = [query.offset + query.limit, Math.min(limits.values, limits.rows)];
  if (wanted > most && query.having.length === 0) return undefined;
  // Rows with no facts could be among the leading ones, and they do not pass by.
  if (query.fill === 'all' || axes.some(({ bins }) => bins && (bins.cuts.overlap || query.fill !== 'none'))) {
    return undefined;
  }
  const deciding = recipes.filter(
    (each) =>
      query.having.some(({ measure }) => measure === each.measure) ||
      query.sortBy.some(({ by }) => by === each.measure),
  );
  const parts: Part[] = deciding.length > 0 ? partsOf(deciding) : [{ kind: 'count', field: undefined }];
  const grains = new Set(parts.map((part) => JSON.stringify(grainOf(part).map(({ name }) => name))));
  if (grains.size > 1 || parts.some(({ kind }) => kind === 'values')) return undefined;

  const slots = axes.flatMap((axis) => axis.slots);
  const leading = { ...query, offset: 0, limit: wanted };
  let kept: Group[] = [];
  await engine.sift(selection, slots, parts, (groups) => {
    const { members, lines } = linesOf(
      [...kept, ...groups],
      parts,
      deciding,
      axes,
      'none',
      labels,
      Number.POSITIVE_INFINITY,
    );
    kept = chosen(lines, leading, members, deciding).map(({ members, raws }) => ({
      keys: members.flatMap(({ keys }) => keys),
      parts: parts.map(raws),
    }));
    if (kept.length <= most) return;
    const what = `Of more than ${limits.rows} groups, the query keeps more than ${most}`;
    throw overLimit(what, most === limits.values ? 'values' : 'rows', most, 'Give it a lower "limit"');
  });
  return axes.map((axis) =>
    axis.slots.flatMap((slot) => {
      const keys = new Set(kept.map(({ keys }) => keys[slots.indexOf(slot)] as Value));
      const values = [...keys].filter((key) => key !== null);
      // A condition cannot name NaN or infinity.
      if (slot.cuts || values.some((value) => typeof value === 'number' && !Number.isFinite(value))) return [];
      return [{ field: slot.field, not: false, blank: keys.has(null), values, intervals: [] }];
    }),
  );
}

export const isOverLimit = (error: unknown) => error instanceof TallypressError && error.code === 'LIMIT_EXCEEDED';
