import { breakFinder } from '../table/group-index.js';
import { type AnyRow, isNumeric, type Value } from '../values/column.js';
import { groupLabel } from './band-maker.js';
import type { Extent, LaidColumn, Ruler, Tally } from './bands.js';
import { cellStyles, cellText } from './body.js';
import { fillLabel } from './labels.js';
import type { Plan, PlannedColumn, PlannedGroup } from './plan.js';
import { startTally } from './tally.js';

/** When later rows are unseen, numbers get room for this many times the largest so far, and sums for this many. */
const [VALUE_HEADROOM, SUM_HEADROOM] = [100, 10_000];

interface Range {
  least: number;
  most: number;
  /** The sums of the values above and below zero, which no group's or page's sum can pass. */
  gains: number;
  losses: number;
}

/** Finds the room that each column needs, for its title, its cells and any total that it can come to show. */
export class Measurer {
  readonly #plan: Plan;
  readonly #ruler: Ruler;
  readonly #extents: Extent[];
  readonly #ranges: Range[];
  readonly #tally: Tally;
  readonly #breakAt: (row: AnyRow) => number;
  /** What must fit across several columns: the first of them, how many, and the room. */
  readonly #wide = new Map<string, { start: number; span: number; extent: Extent }>();

  constructor(plan: Plan, ruler: Ruler) {
    this.#plan = plan;
    this.#ruler = ruler;
    this.#extents = plan.columns.map(() => ({ min: 0, max: 0 }));
    this.#ranges = plan.columns.map(() => ({ least: 0, most: 0, gains: 0, losses: 0 }));
    this.#tally = startTally(plan, true);
    this.#breakAt = breakFinder(plan.groups.map((group) => group.column));
  }

  add(rows: readonly AnyRow[]): void {
    const { columns, groups, totals } = this.#plan;
    const styles = columns.some((column) => column.span) ? rows.map((row) => cellStyles(columns, row)) : undefined;
    columns.forEach((column, at) => {
      if (column.filler) return;
      const single = styles
        ? rows.filter((row, index) => !this.#addSpanning(row, at, styles[index]?.[at]?.span))
        : rows;
      this.#addCells(column, at, single);
    });
    if (totals.length > 0) for (const row of rows) this.#tally.add(row);
    if (groups.length > 0) for (const row of rows) this.#addGroupNames(row);
  }

  /** `complete` says whether every row has been seen. `labels` are those that lines of totals may have. */
  finish(complete: boolean, labels: readonly string[]): Extent[] {
    const { columns, totals, style, spanningHeaders } = this.#plan;
    columns.forEach((column, at) => {
      const { least, most } = this.#ranges[at] as Range;
      if (isNumeric(column.type)) this.#fitNumbers(column, at, [least, most], complete ? 1 : VALUE_HEADROOM, false);
      if (style.showHeader) this.#fit(this.#extent(at, 1), column.title, true, true);
    });
    const grand = this.#tally.totals('');
    for (const { index, aggregate, column } of totals) {
      const { least, most, gains, losses } = this.#ranges[index] as Range;
      const cell = grand.cells[index];
      this.#fit(this.#extent(index, 1), cell?.text ?? '', true, column.wraps);
      const counts = aggregate.name.startsWith('count');
      const bounds = counts ? [Number(cell?.value)] : aggregate.name === 'sum' ? [losses, gains] : [least, most];
      const headroom = complete ? 1 : counts || aggregate.name === 'sum' ? SUM_HEADROOM : VALUE_HEADROOM;
      this.#fitNumbers(column, index, bounds, headroom, true);
      // The digits of a float or of a duration's seconds do not grow with its size, so no bound covers them.
      if (column.type === 'float' && column.format?.scale === undefined && this.#plan.groups.length > 0) {
        this.#fit(this.#extent(index, 1), column.display(-1234.56789012345), true, false);
      }
    }
    if (totals.length > 0) for (const label of labels) this.#fit(this.#extent(0, grand.labelSpan), label, true, true);
    for (const { title, start, span } of spanningHeaders) this.#fit(this.#extent(start, span), title, true, true);
    for (const { start, span, extent } of this.#wide.values()) this.#spread(start, span, extent);
    return this.#extents.map((extent, at) => this.#withFixedWidth(extent, columns[at] as PlannedColumn));
  }

  #addCells(column: PlannedColumn, at: number, rows: readonly AnyRow[]): void {
    const extent = this.#extents[at] as Extent;
    const range = this.#ranges[at] as Range;
    // With a fixed number of places and tabular figures, the largest and smallest are the widest.
    const byRange = isNumeric(column.type) && column.format?.scale !== undefined;
    const sameWidth = column.type === 'date' && column.format?.date === 'iso';
    let last: Value | undefined;
    for (const row of rows) {
      const value = row[column.name] ?? null;
      const number = typeof value === 'number' ? value : column.type === 'bigdecimal' ? Number(value) : Number.NaN;
      if (Number.isFinite(number)) {
        if (number > 0) range.gains += number;
        else range.losses += number;
        if (number > range.most) range.most = number;
        if (number < range.least) range.least = number;
        if (byRange && typeof value === 'number') continue;
      }
      if (!column.detail && (value === null || value === last)) continue;
      if (sameWidth && last !== undefined && (value as string).length === 10) continue;
      last = value;
      this.#fit(extent, cellText(column, value, row), false, column.wraps);
    }
  }

  #addSpanning(row: AnyRow, at: number, span = 1): boolean {
    const column = this.#plan.columns[at] as PlannedColumn;
    if (span > 1)
      this.#fit(this.#extent(at, span), cellText(column, row[column.name] ?? null, row), false, column.wraps);
    return span > 1;
  }

  #addGroupNames(row: AnyRow): void {
    const plan = this.#plan;
    for (let level = this.#breakAt(row); level >= 0 && level < plan.groups.length; level++) {
      const { text, columnIndex, column } = groupLabel(plan, plan.groups[level] as PlannedGroup, level, row);
      if (columnIndex === undefined) this.#fit(this.#extent(0, plan.columns.length), text, true, true);
      else this.#fit(this.#extent(columnIndex, 1), text, true, column.wraps);
      const first = plan.totals[0];
      if (!first || !plan.grouping.totals) continue;
      this.#fit(this.#extent(0, first.index), fillLabel(plan.labels.groupTotal, { group: text }), true, true);
    }
  }

  #fitNumbers(column: LaidColumn, at: number, bounds: number[], headroom: number, bold: boolean): void {
    if (!column.format || (column.type !== 'duration' && column.format.scale === undefined)) return;
    for (const bound of bounds) {
      const value = headroom > 1 && bound > 0 ? Math.max(bound, 100) * headroom : bound * headroom;
      if (Number.isFinite(value)) this.#fit(this.#extent(at, 1), column.display(value), bold, false);
    }
  }

  #fit(extent: Extent, text: string, bold: boolean, wraps: boolean): void {
    const width = this.#ruler.line(text, bold, !wraps);
    if (width > extent.max) extent.max = width;
    if (width > extent.min) extent.min = Math.max(extent.min, wraps ? this.#ruler.word(text, bold) : width);
  }

  #extent(start: number, span: number): Extent {
    if (span === 1) return this.#extents[start] as Extent;
    const key = `${start} ${span}`;
    const wide = this.#wide.get(key) ?? { start, span, extent: { min: 0, max: 0 } };
    this.#wide.set(key, wide);
    return wide.extent;
  }

  /** Widens columns until a text across them fits: those that hold text, if there are any. */
  #spread(start: number, span: number, needed: Extent): void {
    const covered = this.#extents.slice(start, start + span);
    const texts = covered.filter((_, at) => this.#plan.columns[start + at]?.wraps);
    const takers = texts.length > 0 ? texts : covered;
    for (const side of ['min', 'max'] as const) {
      const lacking = needed[side] - this.#ruler.gap * (span - 1) - covered.reduce((sum, each) => sum + each[side], 0);
      if (lacking <= 0) continue;
      for (const extent of takers) {
        extent[side] += Math.ceil(lacking / takers.length);
        extent.max = Math.max(extent.max, extent.min);
      }
    }
  }

  #withFixedWidth(extent: Extent, { width, wraps }: PlannedColumn): Extent {
    if (width === undefined) return extent;
    const fixed = Math.max(width * this.#ruler.line('0', false), wraps ? 0 : extent.min);
    return { min: fixed, max: fixed };
  }
}
