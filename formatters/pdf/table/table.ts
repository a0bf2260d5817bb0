import {
  type Band,
  type GroupLabel,
  headerRuns,
  type LaidTable,
  type RowsBand,
  type Ruler,
  type Totals,
  visibleCells,
} from '../../../format.js';
import { drawHeading } from '../draw/prose.js';
import type { Press } from '../press.js';
import type { Ink } from '../text/typesetter.js';
import { Carry } from './carry.js';
import { fitColumns } from './columns.js';
import { Pager } from './pager.js';
import { type Bundle, type Cell, type Look, type Stripe, Stripes } from './stripes.js';

/** Groups beyond this many get no bookmark: a side panel with more is of no use, and they would fill the memory. */
const MOST_BOOKMARKS = 10_000;

export async function drawTable(press: Press, table: LaidTable): Promise<void> {
  const { flow, style, typesetter } = press;
  const { fontSize: size, padding, carryForward } = table.style;
  if (table.title) drawHeading(press, { text: table.title, level: 2 });
  if (table.columns.length === 0) return;
  const inks = [0, 1, 2, 3].map((variant) => ({ size, color: '', bold: variant % 2 === 1, tabular: variant >= 2 }));
  const ruler: Ruler = {
    gap: 2 * padding[1],
    line: (text, bold, figure) => typesetter.width(text, inks[(bold ? 1 : 0) + (figure ? 2 : 0)] as Ink),
    word: (text, bold) => typesetter.wordWidth(text, inks[bold ? 1 : 0] as Ink),
  };
  const { broughtForward, carriedForward, pageSubtotal } = style.labels;
  const extents = await table.measure(ruler, carryForward ? [broughtForward, carriedForward, pageSubtotal] : []);
  if (carryForward && !table.tally()) {
    press.context.warn({
      code: 'NOTHING_TO_CARRY',
      message: 'carryForward has nothing to carry, since the table has no totals. Name some with `totals` (--total).',
    });
  }
  flow.gap(style.text.fontSize * 0.4);
  const painter = new BandPainter(
    press,
    table,
    new Stripes(press, fitColumns(table, extents, flow.left, flow.width), table.style),
  );
  for await (const band of table.bands) painter.add(band);
  painter.finish();
  flow.gap(style.text.fontSize * 1.2);
}

/** Turns bands into stripes, and says where pages may break between them. */
class BandPainter {
  readonly #pager: Pager;
  readonly #ink: Ink;
  readonly #inks: Ink[];
  readonly #muted: Ink;
  readonly #accent: Ink;
  /** Whether the header comes after a group's name, and so repeats with that name. */
  readonly #inline: boolean;
  /** The open groups, each with what a page that starts inside it repeats. */
  readonly #open: { group: GroupLabel; context: readonly Stripe[]; bundle: Bundle | undefined }[] = [];
  #context: readonly Stripe[] = [];
  #bundles: Bundle[];
  /** What the next stripe takes on from the bands before it. */
  #next: Partial<Stripe> = {};
  #bookmarks = 0;

  constructor(
    private readonly press: Press,
    private readonly table: LaidTable,
    private readonly stripes: Stripes,
  ) {
    const { text, labels } = press.style;
    this.#ink = { size: stripes.columns.fontSize, color: text.color };
    this.#inks = table.columns.map(({ wraps }) => ({ ...this.#ink, tabular: !wraps }));
    this.#muted = { ...this.#ink, color: text.mutedColor };
    this.#accent = { ...this.#ink, color: text.accentColor, bold: true };
    this.#inline = table.inlineHeader;
    this.#bundles = table.style.keepTogether ? [{ height: 0, closed: false }] : [];
    const carryLine = (totals: Totals) => stripes.whole(this.#totalCells(totals, this.#muted), {});
    const carry = table.style.carryForward && table.tally() ? () => new Carry(table, labels, carryLine) : undefined;
    this.#pager = new Pager(press, stripes, {
      header: table.style.showHeader && !this.#inline ? this.#header() : [],
      carry,
    });
  }

  add(band: Band): void {
    const { groupTotalFill: fill, ruleColor: color } = this.table.style;
    if (band.kind === 'rows') this.#rows(band);
    else if (band.kind === 'groupHeader') this.#openGroup(band.group, band.newPage);
    else if (band.kind === 'groupEnd') this.#closeGroup(band.gap);
    else if (band.kind === 'groupTotal') this.#total(band, fill ? { fill } : { above: { width: 0.4, color } });
    else if (band.kind === 'total') this.#total(band, { above: { width: 0.8, color } }, 'total');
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
    const ink = { ...this.#ink, bold: true, color: style.headerColor ?? this.#ink.color };
    const titles = columns.map(({ title, align }, at): Cell => ({ at, text: title, ink, align, wraps: true }));
    const upper = headerRuns(this.table).map(
      ({ at, span, title }): Cell => ({
        at,
        span,
        text: title,
        ink,
        align: 'center',
        wraps: true,
        repeats: true,
        underlined: title !== undefined,
      }),
    );
    return this.stripes.header(spanningHeaders.length > 0 ? [upper, titles] : [titles]);
  }

  #openGroup(group: GroupLabel, newPage: boolean): void {
    const { size } = this.#ink;
    const ink = group.level === 0 ? this.#accent : { ...this.#ink, bold: true };
    const name = {
      at: 0,
      span: this.table.columns.length,
      ink,
      align: 'left',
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
    if (gap) this.#next.space = this.#ink.size * 1.3;
  }

  #rows({ rows, texts, styles }: RowsBand): void {
    const { columns } = this.table;
    const inks = [...this.#inks];
    for (const { group } of this.#open)
      if (group.columnIndex !== undefined && group.style !== 'raw') inks[group.columnIndex] = this.#accent;
    const plain = visibleCells(columns.length, undefined);
    texts.forEach((row, index) => {
      const style = styles?.[index];
      const cells = (style?.length ? visibleCells(columns.length, style) : plain).map(({ at, span }): Cell => {
        const [text = '', ink = this.#ink, detailAt] = [row[at], inks[at], style?.[at]?.detailAt];
        const runs =
          detailAt === undefined
            ? undefined
            : [
                { text: text.slice(0, detailAt), ink },
                { text: text.slice(detailAt), ink: this.#muted },
              ];
        const { align = 'left', wraps = true } = columns[at] ?? {};
        return { at, span: span > 1 ? span : undefined, text, runs, ink, align, wraps };
      });
      const stripes = this.stripes.body(cells);
      (stripes[0] as Stripe).data = rows[index];
      this.#emit(stripes);
    });
  }

  #total(totals: Totals, look: Look, role?: 'total'): void {
    this.#next = { glued: true, role, space: role && this.#inline ? this.#ink.size : 0 };
    this.#emit(this.stripes.splittable(this.#totalCells(totals, { ...this.#ink, bold: true }), look));
  }

  #totalCells({ label, labelSpan, cells }: Totals, ink: Ink): Cell[] {
    const figures = { ...ink, tabular: true };
    return [
      { at: 0, span: labelSpan, text: label, ink, align: 'left', wraps: true, repeats: true, heads: 'Row' },
      ...cells.slice(labelSpan).map(
        (cell, at): Cell => ({
          at: labelSpan + at,
          text: cell?.text,
          ink: cell?.column.wraps ? ink : figures,
          align: cell?.column.align ?? 'left',
          wraps: false,
        }),
      ),
    ];
  }
}
