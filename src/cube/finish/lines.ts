import { TallypressError } from '../../errors.js';
import { isQuantity, type Value } from '../../values/column.js';
import { Decimal } from '../../values/decimal.js';
import type { Measure } from '../definition/model.js';
import type { Group, Part } from '../engine.js';
import { tooManyRows } from '../field-types.js';
import { KeyIndex } from '../key-index.js';
import type { CubeLabels } from '../labels.js';
import type { Axis } from '../plan/plan.js';
import type { CheckedQuery } from '../query/checked.js';
import type { Comparison } from '../query/types.js';
import { blanksLast, orderOf } from './cells.js';
import type { Raws, Recipe } from './figures.js';
import { type Member, type Members, membersOf } from './members.js';

/** A row of the result: a member of each axis, and a figure for each recipe. */
export interface Line {
  readonly members: readonly Member[];
  readonly raws: Raws;
  readonly figures: readonly Value[];
}

/** Finds the parts of the group that some members make. */
export function rawsFinder(groups: readonly Group[], parts: readonly Part[]): (members: readonly Member[]) => Raws {
  const index = new KeyIndex<Group>();
  for (const group of groups) index.entry(group.keys, () => group);
  return (members) => {
    const group = index.find(members.flatMap(({ keys }) => keys));
    return (part) => group?.parts[parts.indexOf(part)];
  };
}

/** The members of each axis that some groups have, and their lines. */
export function linesOf(
  groups: readonly Group[],
  parts: readonly Part[],
  recipes: readonly Recipe[],
  axes: readonly Axis[],
  fill: CheckedQuery['fill'],
  labels: CubeLabels,
  most: number,
): { members: Members[]; lines: Line[] } {
  let end = 0;
  const keysByAxis = axes.map(({ slots }) => {
    end += slots.length;
    return groups.map(({ keys }) => keys.slice(end - slots.length, end));
  });
  const members = axes.map((axis, at) => membersOf(axis, keysByAxis[at] ?? [], labels));
  const seen = groups.map((_, row) => members.map(({ find }, at) => find(keysByAxis[at]?.[row] ?? []) as Member));
  const rawsOf = rawsFinder(groups, parts);
  const lines = filledIn(seen, members, fill, most).map((line) => {
    const raws = rawsOf(line);
    return { members: line, raws, figures: recipes.map(({ figure }) => figure(raws)) };
  });
  return { members, lines };
}

/** The combinations of members that get a row, whether or not they have facts. */
function filledIn(
  seen: readonly (readonly Member[])[],
  axes: readonly Members[],
  fill: CheckedQuery['fill'],
  most: number,
): (readonly Member[])[] {
  if (fill === 'none') return axes.length === 0 ? [[]] : [...seen];
  const isFilled = ({ axis }: Members) => fill === 'all' || axis.bins !== undefined;
  const free = axes.filter(isFilled);
  // Categories are not crossed with each other unless asked, since most pairs of country and city do not exist.
  const kept = new KeyIndex<readonly Member[], Member>();
  for (const members of free.length === axes.length ? [[]] : seen) {
    kept.entry(
      members.filter((_, at) => !isFilled(axes[at] as Members)),
      () => members,
    );
  }
  if (free.reduce((product, { all }) => product * all.length, kept.entries.length) > most) throw tooManyRows(most);
  if (free.some(({ all }) => all.length === 0)) return [];
  return axes.reduce(
    (rows, axis, at) =>
      isFilled(axis)
        ? rows.flatMap((row) => axis.all.map((member) => Object.assign([...row], { [at]: member })))
        : rows,
    kept.entries,
  );
}

const PASSES: Record<Comparison, (order: number) => boolean> = {
  min: (order) => order >= 0,
  gte: (order) => order >= 0,
  max: (order) => order < 0,
  lt: (order) => order < 0,
  gt: (order) => order > 0,
  lte: (order) => order <= 0,
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
};

/** Applies `having`, `sortBy`, `offset` and `limit`. */
export function chosen(
  lines: readonly Line[],
  query: CheckedQuery,
  axes: readonly Members[],
  recipes: readonly Recipe[],
): Line[] {
  const placeOf = (measure: Measure) => recipes.findIndex((recipe) => recipe.measure === measure);
  const tests = query.having.map(({ measure, comparison, bound }) => {
    const at = placeOf(measure);
    const { type } = (recipes[at] as Recipe).type;
    if (!isQuantity(type)) {
      throw new TallypressError(
        'INVALID_OPTIONS',
        `"having" compares numbers, and "${measure.name}" gives ${type} values.`,
      );
    }
    return ({ figures }: Line) => {
      const figure = figures[at] as number | null;
      if (figure === null) return false;
      return PASSES[comparison](Number.isFinite(Number(figure)) ? Decimal.of(figure).compare(bound) : figure);
    };
  });
  const byAxis = (at: number, descending: boolean) => {
    const compare = blanksLast((a, b) => (a as number) - (b as number), descending);
    const rankOf = (member: Member) => (descending && member.key === null ? null : member.rank);
    return (a: Line, b: Line) => compare(rankOf(a.members[at] as Member), rankOf(b.members[at] as Member));
  };
  const orders = query.sortBy.map(({ by, descending }) => {
    if (!('kind' in by))
      return byAxis(
        axes.findIndex(({ axis }) => axis.dimension === by),
        descending,
      );
    const at = placeOf(by);
    const compare = blanksLast(orderOf((recipes[at] as Recipe).type), descending);
    return (a: Line, b: Line) => compare(a.figures[at] as Value, b.figures[at] as Value);
  });
  orders.push(...axes.map((_, at) => byAxis(at, false)));
  return lines
    .filter((line) => tests.every((test) => test(line)))
    .sort((a, b) => orders.reduce((order, compare) => order || compare(a, b), 0))
    .slice(query.offset, query.offset + query.limit);
}
