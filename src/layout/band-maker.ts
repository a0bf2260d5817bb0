import { breakFinder } from '../table/group-index.js';
import type { AnyRow } from '../values/column.js';
import type { Band, GroupLabel, Tally } from './bands.js';
import { Body } from './body.js';
import { fillLabel } from './labels.js';
import type { Plan, PlannedGroup } from './plan.js';
import { startTally } from './tally.js';

export function groupLabel({ labels }: Plan, group: PlannedGroup, level: number, row: AnyRow): GroupLabel {
  const value = row[group.column.name] ?? null;
  return { ...group, level, value, text: group.column.display(value) || labels.blankGroup };
}

/** Turns batches of rows, which come group after group, into bands. */
export class BandMaker {
  readonly #plan: Plan;
  readonly #breakAt: (row: AnyRow) => number;
  readonly #grand: Tally;
  /** The level after whose name the header repeats, or -1 when it stands once, at the top. */
  readonly #headerLevel: number;
  readonly #open: { group: GroupLabel; tally: Tally }[] = [];
  #started = false;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#breakAt = breakFinder(plan.groups.map((group) => group.column));
    this.#grand = startTally(plan, true);
    this.#headerLevel = plan.groups.findLastIndex((group) => group.style === 'inline');
  }

  *start(): Generator<Band> {
    if (this.#headerLevel < 0) yield* this.#header();
  }

  *add(rows: readonly AnyRow[]): Generator<Band> {
    const none = this.#plan.groups.length;
    let from = 0;
    let opening = none;
    for (let at = 0; none > 0 && at < rows.length; at++) {
      const row = rows[at] as AnyRow;
      const level = this.#breakAt(row);
      if (level < 0) continue;
      if (at > from) yield this.#body(rows.slice(from, at), opening);
      yield* this.#closeFrom(level);
      yield* this.#openFrom(level, row);
      [from, opening] = [at, level];
    }
    if (rows.length > from) yield this.#body(from === 0 ? rows : rows.slice(from), opening);
  }

  *finish(): Generator<Band> {
    if (!this.#started && this.#headerLevel >= 0) yield* this.#header();
    yield* this.#closeFrom(0);
    const { totals, style, labels } = this.#plan;
    if (totals.length > 0 && style.showTotal) yield { kind: 'total', ...this.#grand.totals(labels.total) };
  }

  *#header(): Generator<Band> {
    if (this.#plan.style.showHeader && this.#plan.columns.length > 0) yield { kind: 'header' };
  }

  #body(rows: readonly AnyRow[], opening: number): Band {
    if (this.#plan.totals.length > 0) {
      for (const tally of [this.#grand, ...this.#open.map((open) => open.tally)])
        for (const row of rows) tally.add(row);
    }
    return new Body(
      this.#plan,
      rows,
      this.#open.map((open) => open.group),
      opening,
    );
  }

  *#openFrom(first: number, row: AnyRow): Generator<Band> {
    const plan = this.#plan;
    for (let level = first; level < plan.groups.length; level++) {
      const group = groupLabel(plan, plan.groups[level] as PlannedGroup, level, row);
      this.#open.push({ group, tally: startTally(plan) });
      yield { kind: 'groupHeader', group, newPage: plan.grouping.newPage && level === 0 && this.#started };
      if (level === this.#headerLevel) yield* this.#header();
    }
    this.#started = true;
  }

  *#closeFrom(level: number): Generator<Band> {
    const { totals, grouping, labels } = this.#plan;
    for (const { group, tally } of this.#open.splice(level).reverse()) {
      if (totals.length > 0 && grouping.totals) {
        yield { kind: 'groupTotal', group, ...tally.totals(fillLabel(labels.groupTotal, { group: group.text })) };
      }
      yield { kind: 'groupEnd', group, gap: group.style === 'separated' || group.style === 'inline' };
    }
  }
}
