import { fillLabel } from '../labels.js';
import { breakFinder } from '../table/group-index.js';
import { type AnyRow, isNumeric, type Value } from '../values/column.js';
import { BandMaker, groupLabel } from './band-maker.js';
import type { Band, Extent, LaidColumn, RowsBand, Ruler, Totals } from './bands.js';
import { cellText, shapedCells } from './body.js';
import type { PlannedFooter } from './footers.js';
import type { Plan, PlannedColumn } from './plan.js';
import { visibleCells } from './spans.js';
import type { Look } from './style/look.js';
import { FooterTally } from './tally.js';
import { spread } from './widths.js';

/** When later rows are unseen, numbers get room for this many times the largest so far, and sums for this many. */
const [VALUE_HEADROOM, SUM_HEADROOM] = [100, 10_000];

/** Words get this much more, so that a code such as `A-999` is not broken when it grows to `A-10000`. */
const WORD_HEADROOM = '00';

const BOLD = { bold: true, indent: 0 };

interface Range {
  least: number;
  most: number;
  /** The sums of the values above and below zero, which no group's or page's sum can pass. */
  gains: number;
  losses: number;
}

/** Aggregates whose result lies within the bounds that a column's range gives. */
const BOUNDED = /^(sum|avg|min|max|first|last|median|count.*)$/;

/** Finds the room that each column needs, for its title, its cells and any total that it can come to show. */
export class Measurer {
  readonly #plan: Plan;
  readonly #ruler: Ruler;
  readonly #extents: Extent[];
  readonly #ranges: Range[];
  /** The aggregates and constants of every footer, over all rows. */
  readonly #footers: PlannedFooter[];
  readonly #tally: FooterTally;
  readonly #breakAt: (row: AnyRow) => number;
  /** Where styles or the user's functions decide the text, the only way to know it is to make the bands. */
  readonly #rehearsal: BandMaker | undefined;
  /** What must fit across several columns: the first of them, how many, and the room. */
  readonly #wide = new Map<string, { start: number; span: number; extent: Extent }>();

  constructor(plan: Plan, ruler: Ruler) {
    this.#plan = plan;
    this.#ruler = ruler;
    this.#extents = plan.columns.map(() => ({ min: 0, max: 0 }));
    this.#ranges = plan.columns.map(() => ({ least: 0, most: 0, gains: 0, losses: 0 }));
    const footers = [
      ...plan.footers,
      ...plan.groupFooters,
      ...(plan.running && plan.style.carryForward ? [plan.running] : []),
    ];
    this.#footers = footers.map((footer) => ({
      ...footer,
      label: '',
      cells: footer.cells.filter(({ source }) => typeof source !== 'function'),
    }));
    this.#tally = new FooterTally(this.#footers);
    this.#breakAt = breakFinder(plan.groups.map((group) => group.name.column));
    const isBounded = ({ label, cells }: PlannedFooter) =>
      typeof label === 'string' && cells.every(({ source }) => 'start' in source && BOUNDED.test(source.name));
    this.#rehearsal = plan.varies || !footers.every(isBounded) ? new BandMaker(plan) : undefined;
  }

  /** Rows that are not `exact` may lack columns, so the user's functions are not shown them. */
  add(rows: readonly AnyRow[], exact: boolean): void {
    const { columns, groups } = this.#plan;
    const rehearsal = exact ? this.#rehearsal : undefined;
    const spans = exact && columns.some((column) => column.span);
    const styles = spans ? rows.map((row) => shapedCells(columns, row)) : undefined;
    columns.forEach((column, at) => {
      if (column.laid.filler) return;
      const single = styles
        ? rows.filter((row, index) => !this.#addSpanning(row, at, styles[index]?.[at]?.span))
        : rows;
      this.#addCells(column, at, single, !rehearsal);
    });
    if (this.#footers.length > 0) for (const row of rows) this.#tally.add(row);
    if (groups.length > 0) for (const row of rows) this.#addGroupNames(row);
    for (const band of rehearsal?.add(rows) ?? []) this.#addBand(band);
  }

  /** `complete` says whether every row has been seen. `labels` are those that a format's own tallies will have. */
  finish(complete: boolean, labels: readonly string[]): Extent[] {
    const { columns, style, spanningHeaders, footers, running } = this.#plan;
    columns.forEach(({ laid }, at) => {
      const { least, most } = this.#ranges[at] as Range;
      if (isNumeric(laid.type)) this.#fitNumbers(laid, at, [least, most], complete ? 1 : VALUE_HEADROOM);
      const extent = this.#extent(at, 1);
      if (!complete && laid.wraps && extent.min > 0) {
        extent.min += this.#ruler.line(WORD_HEADROOM, false);
        extent.max = Math.max(extent.max, extent.min);
      }
      if (style.showHeader) this.#fit(extent, laid.title, laid.header, true, true);
    });
    if (complete) for (const band of this.#rehearsal?.finish() ?? []) this.#addBand(band);
    else this.#guessFunctions();
    for (const line of this.#tally.lines()) this.#addBounds(line, complete);
    for (const footer of footers) if (typeof footer.label === 'string') this.#fitLabel(footer, footer.label);
    if (running) for (const label of labels) this.#fitLabel(running, label);
    for (const { title, start, span } of spanningHeaders) this.#fit(this.#extent(start, span), title, BOLD, true);
    for (const { start, span, extent } of this.#wide.values()) {
      const wraps = (at: number) => columns[start + at]?.laid.wraps;
      spread(extent, this.#extents.slice(start, start + span), wraps, this.#ruler.gap);
    }
    return this.#extents.map((extent, at) => this.#withFixedWidth(extent, (columns[at] as PlannedColumn).laid));
  }

  #addCells(column: PlannedColumn, at: number, rows: readonly AnyRow[], texts: boolean): void {
    const { laid } = column;
    const extent = this.#extents[at] as Extent;
    const range = this.#ranges[at] as Range;
    // With a fixed number of places and tabular figures, the largest and smallest are the widest.
    const byRange = isNumeric(laid.type) && laid.format?.scale !== undefined;
    const sameWidth = laid.type === 'date' && laid.format?.date === 'iso';
    let last: Value | undefined;
    for (const row of rows) {
      const value = row[laid.name] ?? null;
      const number = typeof value === 'number' ? value : laid.type === 'bigdecimal' ? Number(value) : Number.NaN;
      if (Number.isFinite(number)) {
        if (number > 0) range.gains += number;
        else range.losses += number;
        if (number > range.most) range.most = number;
        if (number < range.least) range.least = number;
        if (byRange && typeof value === 'number') continue;
      }
      if (!texts || (!column.detail && value === last)) continue;
      if (sameWidth && typeof last === 'string' && last.length === 10 && (value as string | null)?.length === 10)
        continue;
      last = value;
      this.#fit(extent, cellText(column, value, row), laid, laid.wraps);
    }
  }

  #addSpanning(row: AnyRow, at: number, span = 1): boolean {
    const column = this.#plan.columns[at] as PlannedColumn;
    const { laid } = column;
    if (span > 1) this.#fit(this.#extent(at, span), cellText(column, row[laid.name] ?? null, row), laid, laid.wraps);
    return span > 1;
  }

  #addGroupNames(row: AnyRow): void {
    const plan = this.#plan;
    for (let level = this.#breakAt(row); level >= 0 && level < plan.groups.length; level++) {
      const { text, columnIndex, column } = groupLabel(plan, level, row);
      if (columnIndex === undefined) this.#fit(this.#extent(0, plan.columns.length), text, column, true);
      else if (columnIndex >= 0) this.#fit(this.#extent(columnIndex, 1), text, column, column.wraps);
      for (const footer of plan.groupFooters)
        if (typeof footer.label === 'string') this.#fitLabel(footer, fillLabel(footer.label, { group: text }));
    }
  }

  #addBand(band: Band): void {
    if (band.kind === 'rows') this.#addRows(band);
    if (band.kind !== 'total' && band.kind !== 'groupTotal') return;
    this.#fit(this.#extent(0, band.labelSpan), band.label, band.looks[0] ?? BOLD, true);
    band.cells.forEach((cell, at) => {
      if (cell) this.#fit(this.#extent(at, 1), cell.text, cell.column, cell.column.wraps);
    });
  }

  #addRows({ texts, styles }: RowsBand): void {
    const { columns } = this.#plan;
    const plain = visibleCells(columns.length, undefined);
    texts.forEach((cells, row) => {
      const own = styles?.[row];
      for (const { at, span } of own ? visibleCells(columns.length, own) : plain) {
        const look = own?.[at]?.column ?? (columns[at] as PlannedColumn).laid;
        this.#fit(this.#extent(at, span), cells[at] ?? '', look, look.wraps);
      }
    });
  }

  /** Leaves room for what the line's aggregates can come to over any group or page of the rows. */
  #addBounds({ cells }: Totals, complete: boolean): void {
    cells.forEach((cell, at) => {
      if (!cell) return;
      const { aggregate = '', column, text, value } = cell;
      const { least, most, gains, losses } = this.#ranges[at] as Range;
      this.#fit(this.#extent(at, 1), text, column, column.wraps);
      const counts = aggregate.startsWith('count');
      const bounds = counts ? [Number(value)] : aggregate === 'sum' ? [losses, gains] : [least, most];
      this.#fitNumbers(
        column,
        at,
        bounds,
        complete ? 1 : counts || aggregate === 'sum' ? SUM_HEADROOM : VALUE_HEADROOM,
      );
      // The digits of a float or of a duration's seconds do not grow with its size, so no bound covers them.
      if (column.type === 'float' && column.format?.scale === undefined && this.#plan.groups.length > 0) {
        this.#fit(this.#extent(at, 1), column.display(-1234.56789012345), column, false);
      }
    });
  }

  /** A footer's function is never given a part of its rows, so its result gets the room of a sum. */
  #guessFunctions(): void {
    const { footers, groupFooters } = this.#plan;
    for (const { index, column, source, styled } of [...footers, ...groupFooters].flatMap(({ cells }) => cells)) {
      const { gains, losses } = this.#ranges[index] as Range;
      if (typeof source === 'function') this.#fitNumbers(styled(column).column, index, [losses, gains], SUM_HEADROOM);
    }
  }

  #fitLabel({ labelSpan, blanks }: PlannedFooter, label: string): void {
    const look = blanks[0]?.column;
    if (look) this.#fit(this.#extent(0, labelSpan), look.display(label), look, true);
  }

  #fitNumbers(column: LaidColumn, at: number, bounds: number[], headroom: number): void {
    if (column.format?.style !== 'duration' && column.format?.scale === undefined) return;
    for (const bound of bounds) {
      const value = headroom > 1 && bound > 0 ? Math.max(bound, 100) * headroom : bound * headroom;
      if (Number.isFinite(value)) this.#fit(this.#extent(at, 1), column.display(value), column, false);
    }
  }

  #fit(
    extent: Extent,
    text: string,
    { bold, indent }: Pick<Look, 'bold' | 'indent'>,
    wraps: boolean,
    title = false,
  ): void {
    const lead = indent > 0 ? indent * this.#ruler.line('0', false) : 0;
    const width = this.#ruler.line(text, bold, !wraps) + lead;
    if (width > extent.max) extent.max = width;
    if (width > extent.min)
      extent.min = Math.max(extent.min, wraps ? this.#ruler.word(text, bold, title) + lead : width);
  }

  #extent(start: number, span: number): Extent {
    if (span === 1) return this.#extents[start] as Extent;
    const key = `${start} ${span}`;
    const wide = this.#wide.get(key) ?? { start, span, extent: { min: 0, max: 0 } };
    this.#wide.set(key, wide);
    return wide.extent;
  }

  #withFixedWidth(extent: Extent, { width, wraps }: LaidColumn): Extent {
    if (width === undefined) return extent;
    const fixed = Math.max(width * this.#ruler.line('0', false), wraps ? 0 : extent.min);
    return { min: fixed, max: fixed };
  }
}
