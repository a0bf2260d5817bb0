import type { Value } from '../../values/column.js';
import type { Model } from '../definition/model.js';
import type { Limits } from '../definition/types.js';
import type { Engine, Group, Part } from '../engine.js';
import { KeyIndex } from '../key-index.js';
import type { CubeLabels } from '../labels.js';
import { planQuery } from '../plan/plan.js';
import type { CheckedQuery } from '../query/checked.js';
import { type Raws, type Recipe, recipesFor } from './figures.js';
import { chosen, filledIn, type Line } from './lines.js';
import { type Member, type Members, membersOf } from './members.js';

/** Everything that the views of a result are made from. */
export interface Answer {
  readonly query: CheckedQuery;
  readonly labels: CubeLabels;
  readonly limits: Limits;
  readonly axes: readonly Members[];
  /** Of the measures that are shown. A line's figures are in this order. */
  readonly recipes: readonly Recipe[];
  readonly lines: readonly Line[];
  /** Gives the totals for members of the axes at `places`, if the query worked those out. */
  totalsBy(places: readonly number[]): ((members: readonly Member[]) => Value[]) | undefined;
}

const partsOf = (recipes: readonly Recipe[]) => [...new Set(recipes.flatMap(({ parts }) => parts))];

/** The axes to total by: none, each run from the first for nested data, and the last alone for a cross-tab. */
function totalLevels(count: number): number[][] {
  const runs = Array.from({ length: count }, (_, length) => Array.from({ length }, (_, at) => at));
  return count > 1 ? [...runs, [count - 1]] : runs;
}

/** Plans a query, has the engine gather its parts, and does all the rest, which is the same for every source. */
export async function answerQuery(query: CheckedQuery, model: Model, engine: Engine): Promise<Answer> {
  const { labels, limits } = model;
  const all = recipesFor(query.needed, engine);
  const recipes = all.slice(0, query.measures.length);
  const plan = await planQuery(query, model, engine);

  async function gather(places: readonly number[], parts: readonly Part[]) {
    const slots = places.flatMap((place) => plan.axes[place]?.slots ?? []);
    const groups = new KeyIndex<Group>();
    for (const group of parts.length > 0 ? await engine.gather(plan.selection, slots, parts, limits.rows) : []) {
      groups.entry(group.keys, () => group);
    }
    const rawsOf = (members: readonly Member[]): Raws => {
      const group = groups.find(members.flatMap(({ keys }) => keys));
      return (part) => group?.parts[parts.indexOf(part)];
    };
    return { groups: groups.entries, rawsOf };
  }

  const { groups, rawsOf } = await gather([...plan.axes.keys()], partsOf(all));
  let end = 0;
  const keysByAxis = plan.axes.map(({ slots }) => {
    end += slots.length;
    return groups.map(({ keys }) => keys.slice(end - slots.length, end));
  });
  const axes = plan.axes.map((axis, at) => membersOf(axis, keysByAxis[at] ?? [], labels));
  const seen = groups.map((_, row) => axes.map(({ find }, at) => find(keysByAxis[at]?.[row] ?? []) as Member));
  const lines = filledIn(seen, axes, query.fill, limits.rows).map((members) => {
    const raws = rawsOf(members);
    return { members, raws, figures: all.map(({ figure }) => figure(raws)) };
  });

  // Each total is gathered from the facts, as averages, distinct counts and overlapping bins do not add up.
  const totals = new Map<string, (members: readonly Member[]) => Value[]>();
  const parts = partsOf(recipes.filter(({ items }) => !items));
  const figuresOf = (raws: Raws) => recipes.map(({ figure, items }) => (items ? null : figure(raws)));
  for (const places of query.totals ? totalLevels(axes.length) : []) {
    const level = await gather(places, parts);
    totals.set(String(places), (members) => figuresOf(level.rawsOf(members)));
  }
  if (axes.length === 0) totals.set('', () => figuresOf(rawsOf([])));
  const totalsBy = (places: readonly number[]) => totals.get(String(places));
  return { query, labels, limits, axes, recipes, lines: chosen(lines, query, axes, all), totalsBy };
}
