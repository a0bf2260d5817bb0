import {
  type Band,
  type CellStyle,
  type GroupLabel,
  headerRuns,
  type LaidColumn,
  type LaidTable,
  type RowLook,
  type RowsBand,
  type Totals,
  visibleCells,
} from '../../../format.js';
import type { Press } from '../press.js';
import type { Ink } from '../text/typesetter.js';
import type { Backdrop } from './backdrop.js';
import { Carry } from './carry.js';
import { type Dress, Dresser } from './dresser.js';
import { Pager } from './pager.js';
import { PlainRows } from './plain-rows.js';
import type { Bundle, Cell, Stripe } from './stripe.js';
import type { Stripes } from './stripes.js';

type RowStyles = readonly (CellStyle | undefined)[] | undefined;

/** Groups beyond this many get no bookmark: a side panel with more is of no use, and they would fill the memory. */
const MOST_BOOKMARKS = 10_000;
const ROWS_AT_ONCE = 64;
const NO_STYLE: CellStyle = {};

/** Turns bands into stripes, and says where pages may break between them. */
export class BandPainter {
  readonly #pager: Pager;
  readonly #size: number;
  readonly #muted: Ink;
  /** Dress cells in the colour of text, and in that of groups' names. */
  readonly #plain: Dresser;
  readonly #accent: Dresser;
  /** Each column's own dress. */
  readonly #usual: readonly Dress[];
  readonly #plainRows: PlainRows | undefined;
  /** Whether the header comes after a group's name, and so repeats with that name. */
  readonly #inline: boolean;
  /** The open groups, each with what a page that starts inside it repeats. */
  readonly #open: { group: GroupLabel; context: readonly Stripe[]; bundle: Bundle | undefined }[] = [];
  #context: readonly Stripe[] = [];
  #bundles: Bundle[];
  /** What the next stripe takes on from the bands before it. */
  #next: Partial<Stripe> = {};
  /** The space that the last row asked for after it. */
  #rowSpace = 0;
  #bookmarks = 0;

  constructor(
    private readonly press: Press,
    private readonly table: LaidTable,
    private readonly stripes: Stripes,
  ) {
    const { text, labels } = press.style;
    this.#size = stripes.columns.fontSize;
    this.#muted = { size: this.#size, color: text.mutedColor };
    this.#plain = new Dresser(this.#size, text.color);
    this.#accent = new Dresser(this.#size, text.accentColor);
    this.#usual = table.columns.map((column) => this.#plain.dress(column));
    this.#plainRows = PlainRows.of(press, stripes.columns, this.#usual);
    this.#inline = table.inlineHeader;
    this.#bundles = table.style.keepTogether ? [{ height: 0, closed: false }] : [];
    const carryLine = (totals: Totals) => {
      const quiet = (cell: Cell) => ({ ...cell, ink: { ...this.#muted, tabular: cell.ink.tabular }, look: undefined });
      return stripes.whole(this.#totalCells(totals).map(quiet), {});
    };
    const carry = table.style.carryForward && table.tally() ? () => new Carry(table, labels, carryLine) : undefined;
    this.#pager = new Pager(press, stripes, {
      header: table.style.showHeader && !this.#inline ? this.#header() : [],
      carry,
      headerInContext: this.#inline,
    });
  }

  /** Yields now and then, since a band of wide or shaped rows takes long. */
  *add(band: Band): Generator<void> {
    if (band.kind === 'rows') yield* this.#rows(band);
    else if (band.kind === 'groupHeader') this.#openGroup(band.group, band.newPage);
    else if (band.kind === 'groupEnd') this.#closeGroup(band.gap);
    else if (band.kind === 'groupTotal' || band.kind === 'total') this.#total(band);
    else if (this.#inline) {
      for (const stripe of this.#header()) this.#emit([stripe], { glued: true });
      this.#context = [...this.#context, ...this.#header()];
    }
  }

  finish(): void {
    for (const bundle of this.#bundles) bundle.closed = true;
    this.#pager.finish();
  }

  /** `then` is what the stripe after these takes on. */
  #emit(stripes: Stripe[], then: Partial<Stripe> = {}): void {
    for (const stripe of stripes) {
      stripe.context = this.#context;
      stripe.bundles = this.#bundles;
    }
    Object.assign(stripes[0] as Stripe, this.#next);
    this.#next = then;
    this.#pager.add(stripes);
  }

  #header(): Stripe[] {
    const { columns, spanningHeaders, style } = this.table;
    const dresser = new Dresser(this.#size, style.headerColor ?? this.press.style.text.color);
    const titles = columns.map(({ title, header }, at): Cell => ({ at, text: title, ...dresser.dress(header) }));
    const upper = headerRuns(this.table).map(
      ({ at, span, title }): Cell => ({
        at,
        span,
        text: title,
        ...dresser.dress({ ...(columns[at] as LaidColumn).header, ruleAfter: undefined }),
        align: 'center',
        repeats: true,
        underlined: title !== undefined,
      }),
    );
    const lower = titles.map((cell) => ({ ...cell, look: cell.look && { ...cell.look, ruleBefore: undefined } }));
    return this.stripes.header(spanningHeaders.length > 0 ? [upper, lower] : [titles]);
  }

  #openGroup(group: GroupLabel, newPage: boolean): void {
    const size = this.#size;
    const dress = (group.level === 0 ? this.#accent : this.#plain).dress(group.column);
    const { ink } = dress;
    const name = {
      ...dress,
      at: 0,
      span: this.table.columns.length,
      wraps: true,
      repeats: true,
      heads: 'Row',
    } as const;
    const look = { below: this.#inline ? undefined : this.stripes.hairline };
    const bundle = this.table.grouping.keepTogether ? { height: 0, closed: false } : undefined;
    if (bundle) this.#bundles = [...this.#bundles, bundle];
    this.#open.push({ group, context: this.#context, bundle });
    this.stripes.restart();
    if (newPage) this.#next.role = 'newPage';
    if (group.level === 0 && this.#bookmarks++ < MOST_BOOKMARKS) this.#next.title = group.text;
    if (group.columnIndex === undefined) {
      this.#next.space = Math.max(this.#next.space ?? 0, this.#next.glued ? 0 : size * (group.level === 0 ? 0.7 : 0.3));
      this.#emit(this.stripes.splittable([{ ...name, text: group.text }], look), { glued: true });
    }
    if (group.style === 'raw') return;
    const runs = [
      { text: group.text, ink },
      { text: ` ${this.press.style.labels.continued}`, ink: this.#muted },
    ];
    // Where the name stands in a column, the group's first row opens it, and must not call it continued.
    if (group.columnIndex !== undefined) this.#next.context ??= this.#context;
    this.#context = [...this.#context, this.stripes.whole([{ ...name, runs }], look)];
  }

  #closeGroup(gap: boolean): void {
    const { context = [], bundle } = this.#open.pop() ?? {};
    this.#context = context;
    if (bundle) bundle.closed = true;
    if (bundle) this.#bundles = this.#bundles.slice(0, -1);
    if (gap) this.#next.space = Math.max(this.#next.space ?? 0, this.#size * 1.3);
  }

  *#rows({ rows, texts, styles, rowLooks }: RowsBand): Generator<void> {
    const { columns } = this.table;
    const dressers = columns.map(() => this.#plain);
    for (const { group } of this.#open)
      if (group.columnIndex !== undefined && group.style !== 'raw') dressers[group.columnIndex] = this.#accent;
    for (let index = 0; index < texts.length; index++) {
      if (index % ROWS_AT_ONCE === ROWS_AT_ONCE - 1) yield;
      const row = texts[index] as string[];
      const style = styles?.[index];
      const stripes =
        !style?.length && this.#plainRows?.accepts(row)
          ? this.stripes.plain(this.#plainRows, row)
          : this.stripes.body(this.#cells(row, style, dressers));
      if (rowLooks?.[index]?.counted !== false) (stripes[0] as Stripe).data = rows[index];
      this.#emitSpaced(stripes, rowLooks?.[index]);
    }
  }

  #cells(texts: readonly string[], style: RowStyles, dressers: readonly Dresser[]): Cell[] {
    const { columns } = this.table;
    return visibleCells(columns.length, style).map(({ at, span }): Cell => {
      const { column, detailAt } = style?.[at] ?? NO_STYLE;
      const { ink, align, wraps, look } = column ? (dressers[at] as Dresser).dress(column) : (this.#usual[at] as Dress);
      const text = texts[at] ?? '';
      const runs =
        detailAt === undefined
          ? undefined
          : [
              { text: text.slice(0, detailAt), ink },
              { text: text.slice(detailAt), ink: this.#muted },
            ];
      const { maxLines } = columns[at] as LaidColumn;
      return { at, span: span > 1 ? span : undefined, text, runs, ink, align, wraps, look, maxLines };
    });
  }

  #emitSpaced(stripes: Stripe[], look: RowLook | undefined): void {
    const { lineHeight } = this.stripes;
    if (look) this.#next.space = Math.max(this.#next.space ?? 0, look.spaceBefore * lineHeight);
    this.#rowSpace = (look?.spaceAfter ?? 0) * lineHeight;
    this.#emit(stripes, { space: this.#rowSpace });
  }

  #total(band: Band & Totals): void {
    const opens = band.kind === 'total' && band.index === 0;
    const space = Math.max(this.#rowSpace, opens && this.#inline ? this.#size : 0);
    this.#next = { glued: true, role: opens ? 'total' : undefined, space };
    this.#emitSpaced(this.stripes.splittable(this.#totalCells(band), this.#backdropOf(band)), band.rowLook);
  }

  /** The totals of outer groups are filled, and those of groups inside them only ruled. */
  #backdropOf(band: Band & Totals): Backdrop {
    const { groupTotalFill: fill, ruleColor: color } = this.table.style;
    if (band.kind === 'groupTotal' && band.group.level === 0 && fill) return { fill };
    if (band.index > 0) return {};
    return { above: band.kind === 'total' ? { width: 0.8, color } : { width: 0.4, color: this.#muted.color } };
  }

  #totalCells({ label, labelSpan, cells, looks }: Totals): Cell[] {
    return looks.flatMap((look, at): Cell | Cell[] => {
      const dress = this.#plain.dress(look);
      if (at === 0) return { ...dress, at, span: labelSpan, text: label, repeats: true, heads: 'Row' };
      return at < labelSpan ? [] : { ...dress, at, text: cells[at]?.text };
    });
  }
}
