import { breakFinder } from '../table/group-index.js';
import type { BoundAggregate } from '../values/aggregates/registry.js';
import type { AnyRow } from '../values/column.js';
import type { Band, GroupLabel } from './bands.js';
import { Body } from './body.js';
import type { HiddenRows } from './hidden-rows.js';
import type { Plan, PlannedGroup } from './plan.js';
import type { StyledRow } from './style/row-styles.js';
import { FooterTally } from './tally.js';
import { tryOnText } from './text-totals.js';

export function groupLabel({ labels, groups }: Plan, level: number, row: AnyRow): GroupLabel {
  const { name, style, columnIndex } = groups[level] as PlannedGroup;
  const value = row[name.column.name] ?? null;
  const column = name.cell(value);
  return {
    level,
    column,
    style,
    columnIndex,
    value,
    text: (value !== null && column.display(value)) || labels.blankGroup,
  };
}

/** Turns batches of rows, which come group after group, into bands. */
export class BandMaker {
  readonly #plan: Plan;
  readonly #breakAt: (row: AnyRow) => number;
  readonly #grand: FooterTally;
  /** The level after whose name the header repeats, or -1 when it stands once, at the top. */
  readonly #headerLevel: number;
  readonly #open: { group: GroupLabel; tally: FooterTally; index: number }[] = [];
  /** The outermost level whose group has shown no row yet, or -1 while the whole table has shown none. */
  #opening = -1;
  #count = 0;
  #untried: readonly BoundAggregate[];

  constructor(
    plan: Plan,
    private readonly hidden?: HiddenRows,
  ) {
    this.#plan = plan;
    this.#untried = plan.overText;
    this.#breakAt = breakFinder(plan.groups.map((group) => group.name.column));
    this.#grand = new FooterTally(plan.footers);
    this.#headerLevel = plan.groups.findLastIndex((group) => group.style === 'inline');
  }

  *start(): Generator<Band> {
    if (this.#headerLevel < 0) yield* this.#header();
  }

  *add(rows: readonly AnyRow[]): Generator<Band> {
    let from = 0;
    for (let at = 0; this.#plan.groups.length > 0 && at < rows.length; at++) {
      const row = rows[at] as AnyRow;
      const level = this.#breakAt(row);
      if (level < 0) continue;
      if (at > from) yield* this.#body(rows.slice(from, at));
      const index = (this.#open[level]?.index ?? -1) + 1;
      yield* this.#closeFrom(level);
      yield* this.#openFrom(level, index, row);
      from = at;
    }
    if (rows.length > from) yield* this.#body(from === 0 ? rows : rows.slice(from));
  }

  *finish(): Generator<Band> {
    if (this.#count === 0 && this.#headerLevel >= 0) yield* this.#header();
    this.hidden?.end();
    yield* this.#closeFrom(0);
    for (const line of this.#grand.lines()) yield { kind: 'total', ...line };
  }

  *#header(): Generator<Band> {
    if (this.#plan.style.showHeader && this.#plan.columns.length > 0) yield { kind: 'header' };
  }

  *#body(rows: readonly AnyRow[]): Generator<Band> {
    const { stylist, groups } = this.#plan;
    const styles = stylist && rows.map((row, at) => stylist(row, this.#count + at));
    this.#count += rows.length;
    const counted = styles ? rows.filter((_, at) => styles[at]?.counted !== false) : rows;
    this.#untried = tryOnText(this.#untried, counted);
    if (styles) this.hidden?.note(rows, styles);
    const differs = styles?.some((style) => style && style.counted === style.hidden);
    for (const tally of [this.#grand, ...this.#open.map((open) => open.tally)]) {
      for (const row of counted) tally.add(row);
      if (differs) tally.ofShownRows = false;
    }
    const isShown = (style: StyledRow | undefined) => !style?.hidden;
    const shown = styles ? rows.filter((_, at) => isShown(styles[at])) : rows;
    if (shown.length === 0) return;
    const open = this.#open.map(({ group }) => group);
    yield new Body(this.#plan, shown, styles?.filter(isShown), open, this.#opening);
    this.#opening = groups.length;
  }

  *#openFrom(first: number, index: number, row: AnyRow): Generator<Band> {
    const plan = this.#plan;
    this.#opening = Math.min(this.#opening, first);
    for (let level = first; level < plan.groups.length; level++) {
      const group = groupLabel(plan, level, row);
      const footers = plan.groupFooters.filter(({ by }) => by === undefined || by === group.column.name);
      this.#open.push({ group, tally: new FooterTally(footers), index: level === first ? index : 0 });
      yield { kind: 'groupHeader', group, newPage: plan.grouping.newPage && level === 0 && this.#count > 0 };
      if (level === this.#headerLevel) yield* this.#header();
    }
  }

  *#closeFrom(level: number): Generator<Band> {
    for (const { group, tally, index } of this.#open.splice(level).reverse()) {
      const { column, value, text } = group;
      for (const line of tally.lines({ column: column.name, value, text, index }))
        yield { kind: 'groupTotal', group, ...line };
      yield { kind: 'groupEnd', group, gap: group.style === 'separated' || group.style === 'inline' };
    }
  }
}
