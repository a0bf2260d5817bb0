import { TallypressError } from '../../errors.js';
import { namer } from '../../table/namer.js';
import { type ColumnCells, fromColumns } from '../../table/summary.js';
import { Table } from '../../table/table.js';
import type { Value, ValueType } from '../../values/column.js';
import type { Answer } from '../finish/answer.js';
import { settled } from '../finish/cells.js';
import type { Recipe } from '../finish/figures.js';
import type { Member, Members } from '../finish/members.js';
import { KeyIndex } from '../key-index.js';
import { named, overLimit } from '../names.js';
import type { Bin } from '../plan/bins.js';

export function columnOf(name: string, of: ValueType, values: readonly Value[]): ColumnCells {
  const { type, cells } = settled(of, values);
  return { column: { name, ...type }, cells };
}

/** Where a shown measure's figure stands in a line. By default the first. */
export function placeOfMeasure({ recipes }: Answer, name: string | undefined): number {
  if (name === undefined) return 0;
  return named(new Map(recipes.map(({ measure }, at) => [measure.name, at])), name, 'shown measure');
}

export function placeOfAxis({ axes }: Answer, name: string): number {
  return named(new Map(axes.map(({ axis }, at) => [axis.dimension.name, at])), name, 'grouped dimension');
}

/** A few rows can make a vast grid, if each has a member of its own on both sides. */
export function assertGridFits({ limits, recipes }: Answer, cells: number): void {
  const most = limits.rows * recipes.length;
  if (cells > most) throw overLimit(`The grid would have ${cells} cells`, 'rows', most, 'Give the query a "limit"');
}

/** A dimension's column, and those of its identifier or its edges. */
function axisColumns({ query, axes, recipes }: Answer, place: number, members: readonly Member[]): ColumnCells[] {
  const { axis, cellType } = axes[place] as Members;
  const { dimension, idType, bins } = axis;
  const nameFor = namer([
    ...axes.map(({ axis }) => axis.dimension.name),
    ...recipes.map(({ measure }) => measure.name),
  ]);
  const beside = (suffix: string, type: ValueType, cell: (member: Member) => Value) =>
    columnOf(nameFor(dimension.name + suffix), type, members.map(cell));
  const columns = [
    columnOf(
      dimension.name,
      cellType,
      members.map(({ cell }) => cell),
    ),
  ];
  if (idType && query.identifiers) columns.push(beside('Id', idType, ({ id }) => id));
  if (bins && query.edges) {
    columns.push(beside('Min', bins.edgeType, ({ key }) => (key as Bin | null)?.min ?? null));
    columns.push(beside('Max', bins.edgeType, ({ key }) => (key as Bin | null)?.max ?? null));
  }
  return columns;
}

export function flatTable(answer: Answer): Table {
  const { axes, recipes, lines } = answer;
  const columns = [
    ...axes.flatMap((_, at) =>
      axisColumns(
        answer,
        at,
        lines.map(({ members }) => members[at] as Member),
      ),
    ),
    ...recipes.map(({ measure, type }, at) =>
      columnOf(
        measure.name,
        type,
        lines.map(({ figures }) => figures[at] as Value),
      ),
    ),
  ];
  const grand = axes.length > 0 ? answer.totalsBy([])?.([]) : undefined;
  const totals = recipes.flatMap(({ measure, items }, at) => (grand && !items ? [[measure.name, grand[at]]] : []));
  return Table.of({
    ...fromColumns(columns, lines.length),
    totals: totals.length ? Object.fromEntries(totals) : undefined,
  });
}

export function crossTab(answer: Answer, options: { measure?: string; across?: string; totals?: boolean }): Table {
  const { axes, lines, labels, query } = answer;
  const invalid = (message: string) => new TallypressError('INVALID_OPTIONS', message);
  if (axes.length < 2) throw invalid('A cross-tab needs two dimensions or more in "by".');
  const at = placeOfMeasure(answer, options.measure);
  const { type, items } = answer.recipes[at] as Recipe;
  const across = options.across === undefined ? axes.length - 1 : placeOfAxis(answer, options.across);
  const down = [...axes.keys()].filter((place) => place !== across);
  const [ofRow, ofColumn, ofAll] = [down, [across], []].map(answer.totalsBy);
  const { totals = query.totals && !items } = options;
  if (totals && !(ofRow && ofColumn)) {
    throw invalid(
      query.totals
        ? `To have "${options.across}" across with totals, put it last in "by". Or say \`totals: false\`.`
        : 'The query said `totals: false`, so its cross-tab cannot have any.',
    );
  }
  const index = new KeyIndex<{ members: Member[]; cells: Map<Member, Value> }, Member>();
  for (const line of lines) {
    const members = down.map((place) => line.members[place] as Member);
    index
      .entry(members, () => ({ members, cells: new Map() }))
      .cells.set(line.members[across] as Member, line.figures[at] as Value);
  }
  const rows = index.entries;
  const sides = down.flatMap((place, side) =>
    axisColumns(
      answer,
      place,
      rows.map(({ members }) => members[side] as Member),
    ),
  );
  const nameFor = namer(sides.map(({ column }) => column.name));
  const totalName = totals ? nameFor(labels.total) : '';
  const heads = shownMembers(answer, across);
  assertGridFits(answer, rows.length * heads.length);
  const figures = heads.map((member) => ({
    ...columnOf(
      nameFor(member.label),
      type,
      rows.map(({ cells }) => cells.get(member) ?? null),
    ),
    total: ofColumn?.([member])[at] ?? null,
  }));
  if (totals) {
    const cells = rows.map(({ members }) => ofRow?.(members)[at] ?? null);
    figures.push({ ...columnOf(totalName, type, cells), total: ofAll?.([])[at] ?? null });
  }
  const footer = totals ? Object.fromEntries(figures.map(({ column, total }) => [column.name, total])) : undefined;
  return Table.of({ ...fromColumns([...sides, ...figures], rows.length), totals: footer });
}

/** The members of an axis that have a row: in their own order, unless the query orders by that axis, or it is the first. */
export function shownMembers({ lines, axes, query }: Answer, place: number): Member[] {
  const members = [...new Set(lines.map((line) => line.members[place] as Member))];
  const { dimension, bins } = (axes[place] as Members).axis;
  const asked = query.sortBy.find(({ by }) => by === dimension);
  if (!asked && !bins && place === 0) return members;
  const sign = asked?.descending ? -1 : 1;
  return members.sort(
    (a, b) => (sign < 0 && Number(a.key === null) - Number(b.key === null)) || sign * (a.rank - b.rank),
  );
}
