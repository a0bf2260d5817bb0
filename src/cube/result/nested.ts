import type { Value } from '../../values/column.js';
import type { Answer } from '../finish/answer.js';
import type { Line } from '../finish/lines.js';
import type { Member } from '../finish/members.js';
import { KeyIndex } from '../key-index.js';
import type { Bin } from '../plan/bins.js';

/** A `list` is an array here. */
type Figure = Value | Value[];

export interface CubeNode<Measure extends string = string> {
  /** The category or the bin. `null` stands for empty values. */
  readonly key: Value | Bin;
  readonly label: string;
  readonly id?: Value;
  /** The first measure's figure. Above the last dimension it is a total, and absent if the query wanted none. */
  readonly value?: Figure;
  readonly measures?: { readonly [Name in Measure]?: Figure };
  /** The next dimension's nodes. */
  readonly values?: CubeNode<Measure>[];
}

export function nestedData(answer: Answer): CubeNode[] {
  const { axes, recipes, query, labels } = answer;
  const figured = (figures: readonly Figure[] | undefined) =>
    figures && {
      value: figures[0],
      measures: Object.fromEntries(recipes.map(({ measure }, at) => [measure.name, figures[at]])),
    };
  const leaf = ({ raws, figures }: Line) =>
    figured(recipes.map(({ items }, at) => items?.(raws) ?? (figures[at] as Value)));
  if (axes.length === 0) return answer.lines.map((line) => ({ key: null, label: labels.total, ...leaf(line) }));

  function nodesOf(lines: readonly Line[], depth: number): CubeNode[] {
    const branches = new KeyIndex<Line[], Member>();
    for (const line of lines) branches.entry([line.members[depth] as Member], () => []).push(line);
    const totals = answer.totalsBy([...axes.keys()].slice(0, depth + 1));
    return branches.entries.map((branch) => {
      const first = branch[0] as Line;
      const { key, label, id } = first.members[depth] as Member;
      const head = { key, label, ...(axes[depth]?.axis.idType && query.identifiers && { id }) };
      if (depth === axes.length - 1) return { ...head, ...leaf(first) };
      return { ...head, ...figured(totals?.(first.members.slice(0, depth + 1))), values: nodesOf(branch, depth + 1) };
    });
  }
  return nodesOf(answer.lines, 0);
}
