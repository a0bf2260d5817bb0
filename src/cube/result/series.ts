import { TallypressError } from '../../errors.js';
import { namer } from '../../table/namer.js';
import { isQuantity } from '../../values/column.js';
import type { Answer } from '../finish/answer.js';
import type { Recipe } from '../finish/figures.js';
import type { Line } from '../finish/lines.js';
import type { Member, Members } from '../finish/members.js';
import { KeyIndex } from '../key-index.js';
import { listOf } from '../names.js';
import { assertGridFits, placeOfAxis, placeOfMeasure, shownMembers } from './tables.js';

export interface Plotted<Dimension extends string = string, Measure extends string = string> {
  /** By default the first dimension that has bins, or else the first. The others make the series. */
  readonly x?: Dimension;
  /** By default every measure that is a number, or the first if other dimensions make series. */
  readonly y?: Measure | readonly Measure[];
}

interface Series {
  readonly name: string;
  readonly recipe: Recipe;
  /** Where its figure stands in a line. */
  readonly at: number;
  /** Of the dimensions other than x. */
  readonly members: readonly Member[];
  readonly lines: ReadonlyMap<Member, Line>;
}

/** A result as series over one axis, for any kind of chart. */
export function seriesOf(answer: Answer, { x, y }: Plotted, single: boolean) {
  const { axes, recipes, lines } = answer;
  const invalid = (message: string) => new TallypressError('INVALID_OPTIONS', message);
  if (axes.length === 0) throw invalid('A chart needs a dimension in "by".');
  const place =
    x === undefined
      ? Math.max(
          0,
          axes.findIndex(({ axis }) => axis.bins),
        )
      : placeOfAxis(answer, x);
  const numeric = [...recipes.keys()].filter((at) => isQuantity((recipes[at] as Recipe).type.type));
  const usual = numeric.slice(0, single || axes.length > 1 ? 1 : undefined);
  const ys = y === undefined ? usual : listOf(y).map((name) => placeOfMeasure(answer, name));
  if (ys.length === 0 || ys.some((at) => !numeric.includes(at)))
    throw invalid('A chart needs measures that are numbers.');
  const index = new KeyIndex<{ members: Member[]; lines: Map<Member, Line> }, Member>();
  for (const line of lines) {
    const members = line.members.filter((_, at) => at !== place);
    index.entry(members, () => ({ members, lines: new Map() })).lines.set(line.members[place] as Member, line);
  }
  if (axes.length === 1) index.entry([], () => ({ members: [], lines: new Map() }));
  const byRank = (a: readonly Member[], b: readonly Member[]) =>
    a.reduce((order, member, at) => order || member.rank - (b[at] as Member).rank, 0);
  if (answer.query.sortBy.length === 0) index.entries.sort((a, b) => byRank(a.members, b.members));
  const xs = shownMembers(answer, place);
  assertGridFits(answer, xs.length * index.entries.length * ys.length);
  const nameFor = namer();
  const series = index.entries.flatMap((entry) =>
    ys.map((at): Series => {
      const recipe = recipes[at] as Recipe;
      const words = [
        ...entry.members.map(({ label }) => label),
        ...(ys.length > 1 || axes.length === 1 ? [recipe.measure.title] : []),
      ];
      return { ...entry, recipe, at, name: nameFor(words.join(', ')) };
    }),
  );
  return {
    axis: axes[place] as Members,
    xs,
    series,
    ys: ys.map((at) => recipes[at] as Recipe),
  };
}
