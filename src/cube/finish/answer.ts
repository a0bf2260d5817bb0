import type { Value } from '../../values/column.js';
import type { Model } from '../definition/model.js';
import type { Limits } from '../definition/types.js';
import type { Condition, Engine, Group, Part } from '../engine.js';
import type { CubeLabels } from '../labels.js';
import { planQuery } from '../plan/plan.js';
import type { CheckedQuery } from '../query/checked.js';
import { partsOf, type Raws, type Recipe, recipesFor } from './figures.js';
import { chosen, type Line, linesOf, rawsFinder } from './lines.js';
import type { Member, Members } from './members.js';
import { isOverLimit, shortlist } from './shortlist.js';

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

  let narrowing: Condition[][] | undefined;
  async function gather(places: readonly number[], parts: readonly Part[]): Promise<Group[]> {
    if (parts.length === 0) return [];
    const slots = places.flatMap((place) => plan.axes[place]?.slots ?? []);
    // Only the axes that are grouped by are narrowed, so each total still covers all of its facts.
    const narrowed = places.flatMap((place) => narrowing?.[place] ?? []);
    const { selection } = plan;
    const conditions = [...selection.conditions, ...narrowed];
    return engine.gather(narrowed.length > 0 ? { ...selection, conditions } : selection, slots, parts, limits.rows);
  }

  const gatherAll = () => gather([...plan.axes.keys()], partsOf(all));
  const groups = await gatherAll().catch(async (error: unknown) => {
    if (isOverLimit(error)) narrowing = await shortlist(query, plan, all, model, engine);
    if (!narrowing) throw error;
    return gatherAll();
  });
  const { members: axes, lines } = linesOf(groups, partsOf(all), all, plan.axes, query.fill, labels, limits.rows);

  // Each total is gathered from the facts, as averages, distinct counts and overlapping bins do not add up.
  const totals = new Map<string, (members: readonly Member[]) => Value[]>();
  const parts = partsOf(recipes.filter(({ items }) => !items));
  const figuresOf = (raws: Raws) => recipes.map(({ figure, items }) => (items ? null : figure(raws)));
  for (const places of query.totals ? totalLevels(axes.length) : []) {
    const rawsOf = rawsFinder(await gather(places, parts), parts);
    totals.set(String(places), (members) => figuresOf(rawsOf(members)));
  }
  if (axes.length === 0) totals.set('', () => figuresOf(rawsFinder(groups, partsOf(all))([])));
  const totalsBy = (places: readonly number[]) => totals.get(String(places));
  return { query, labels, limits, axes, recipes, lines: chosen(lines, query, axes, all), totalsBy };
}
