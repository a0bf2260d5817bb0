import type { TableStyle } from '../../../format.js';
import { alignedX, baseline } from '../page/canvas.js';
import { doesNotFit } from '../page/pages.js';
import type { Tag } from '../page/tag.js';
import type { Press } from '../press.js';
import { cutLines } from '../text/cut.js';
import type { Line, Typesetter } from '../text/typesetter.js';
import { type Backdrop, type Patch, paintFills, paintRules, type Stroke } from './backdrop.js';
import type { Columns, Place } from './columns.js';
import type { PlainRows } from './plain-rows.js';
import type { Cell, PlainRow, SetCell, SetRow, Stripe } from './stripe.js';

/** A row taller than this share of a page may be split. */
const TALL = 0.3;
const SMALLEST_TYPE = 3;
const HAIRLINE = 0.5;

/** Sets cells into stripes, and paints those. */
export class Stripes {
  readonly columns: Columns;
  readonly style: TableStyle;
  readonly lineHeight: number;
  readonly #press: Press;
  readonly #typesetter: Typesetter;
  readonly #tallest: number;
  readonly #tables: Tag[];
  readonly #bodyBackdrops: Backdrop[];
  #count = 0;

  constructor(press: Press, columns: Columns, style: TableStyle) {
    this.#press = press;
    this.#typesetter = press.typesetter;
    this.columns = columns;
    this.style = style;
    this.lineHeight = columns.fontSize * Math.min(1.3, press.style.text.lineHeight);
    this.#tallest = (press.flow.bottom - press.flow.top) * TALL;
    this.#tables = columns.parts.map(() => press.tag.child('Table'));
    this.#bodyBackdrops = [null, style.stripeFill].map((fill) => ({ fill, below: this.hairline }));
  }

  get hairline(): Stroke | undefined {
    return this.style.lineColor ? { width: HAIRLINE, color: this.style.lineColor } : undefined;
  }

  /** Rows of titles, the last with the header's rule under it. */
  header(rows: readonly (readonly Cell[])[]): Stripe[] {
    const { headerFill: fill, ruleColor: color } = this.style;
    return rows.map((cells, at) => {
      const titles = cells.map((cell) => ({ ...cell, heads: 'Column' as const }));
      return this.whole(titles, { fill, low: true, below: at === rows.length - 1 ? { width: 0.8, color } : undefined });
    });
  }

  body(cells: readonly Cell[]): Stripe[] {
    return this.splittable(cells, this.#nextBackdrop());
  }

  plain(plain: PlainRows, texts: readonly string[]): Stripe[] {
    return [this.#stripe({ plain, texts, backdrop: this.#nextBackdrop() }, 0, 1, 1)];
  }

  /** Starts the alternation of fills again. */
  restart(): void {
    this.#count = 0;
  }

  whole(cells: readonly Cell[], backdrop: Backdrop): Stripe {
    const row = this.#set(cells, backdrop);
    return this.#stripe(row, 0, row.count, row.count);
  }

  splittable(cells: readonly Cell[], backdrop: Backdrop): Stripe[] {
    const row = this.#set(cells, backdrop);
    const whole = this.#stripe(row, 0, row.count, row.count);
    if (whole.height <= this.#tallest || row.count === 1) return [whole];
    return Array.from({ length: row.count }, (_, at) => ({
      ...this.#stripe(row, at, at + 1, row.count),
      glued: at === 1 || at === row.count - 1,
    }));
  }

  /** `repeated` marks a copy, which a tagged file leaves out of its structure. */
  paint({ row, from, to, height }: Stripe, part: number, top: number, repeated = false): void {
    if ('plain' in row) {
      this.#paintPlain(row, part, top, height);
      return;
    }
    const { canvas } = this.#press;
    const { operators } = canvas;
    const cells = row.cells[part] as SetCell[];
    const patches: Patch[] = cells.some(({ cell }) => cell.look)
      ? cells.map(({ cell, place }) => ({ place, look: cell.look }))
      : [{ place: { x: this.columns.left, width: this.columns.width(part) }, look: undefined }];
    // The slices of a split row overlap a little, or viewers show seams between them.
    paintFills(operators, patches, row.backdrop, top, height + (to < row.count ? 0.3 : 0));
    const textTop = top + (from === 0 ? this.columns.padding[0] : 0);
    for (const set of cells) {
      if (!canvas.tagged) this.#paintCell(set, row, from, to, textTop);
      else
        canvas.mark(repeated ? undefined : this.#tagOf(set, row, part), () =>
          this.#paintCell(set, row, from, to, textTop),
        );
      if (!set.cell.underlined) continue;
      const [inset, { x, width }] = [this.columns.padding[1], set.place];
      operators.line(x + inset, top + height, x + width - inset, top + height, HAIRLINE, set.cell.ink.color);
    }
    const { ruleColor } = this.style;
    if (from === 0) paintRules(operators, patches, row.backdrop, 'above', top, ruleColor);
    if (to === row.count) paintRules(operators, patches, row.backdrop, 'below', top + height, ruleColor);
    if (canvas.tagged && to === row.count && !repeated) canvas.direct(() => row.tags[part]?.end());
  }

  #paintPlain({ plain, texts, backdrop: { fill, below } }: PlainRow, part: number, top: number, height: number): void {
    const { operators } = this.#press.canvas;
    const { left, fontSize, padding } = this.columns;
    const right = left + this.columns.width(part);
    if (fill) operators.fillRect(left, top, right - left, height, fill);
    plain.paint(texts, part, baseline(top + padding[0], fontSize, this.lineHeight));
    if (!below) return;
    const y = top + height - below.width / 2;
    operators.line(left, y, right, y, below.width, below.color);
  }

  #paintCell({ cell, place, width, lines, tag }: SetCell, row: SetRow, from: number, to: number, top: number): void {
    const { fontSize, padding } = this.columns;
    const room = this.#roomOf(cell, place);
    // The bracket after a negative figure hangs in the padding, so that the digits stay in line.
    const hang =
      !cell.wraps && cell.text?.endsWith(')') ? Math.min(padding[1], this.#typesetter.width(')', cell.ink)) : 0;
    const x = cell.align === 'right' ? place.x + padding[1] + hang : place.x + place.width - padding[1] - room;
    const slot = { x, width: room, align: cell.align };
    const skipped = row.backdrop.low ? row.count - (lines?.length ?? 1) : 0;
    const y = baseline(top + (skipped - from) * this.lineHeight, fontSize, this.lineHeight);
    const { canvas } = this.#press;
    if (!lines) {
      const { text, ink } = cell;
      if (text && from === 0)
        canvas.operators.simpleText(
          text,
          this.#typesetter.family.main(ink.bold, ink.italic),
          ink,
          alignedX(slot, width),
          y,
        );
      return;
    }
    for (let at = from; at < Math.min(to, lines.length); at++)
      canvas.line(lines[at] as Line, slot, y + at * this.lineHeight, this.#typesetter, tag);
  }

  #tagOf(set: SetCell, row: SetRow, part: number): Tag {
    const { heads: scope, at, span = 1 } = set.cell;
    const covered = this.columns.parts[part]?.indexes.filter((index) => index >= at && index < at + span).length;
    row.tags[part] ??= (this.#tables[part] as Tag).child('TR');
    set.tag ??= row.tags[part].child(scope ? 'TH' : 'TD', { scope, span: covered });
    return set.tag;
  }

  #nextBackdrop(): Backdrop {
    return this.#bodyBackdrops[this.#count++ % 2] as Backdrop;
  }

  /** The lines from `from` up to `to`, of a row that has `count`. */
  #stripe(row: SetRow | PlainRow, from: number, to: number, count: number): Stripe {
    const height =
      (to - from) * this.lineHeight + this.columns.padding[0] * (Number(from === 0) + Number(to === count));
    return { row, from, to, height, space: 0, glued: false, data: undefined, context: undefined, bundles: undefined };
  }

  #set(cells: readonly Cell[], backdrop: Backdrop): SetRow {
    const { columns } = this;
    let count = 1;
    const set = columns.parts.map((_, part) => {
      const shown: SetCell[] = [];
      for (const cell of cells) {
        const place = columns.place(part, cell.at, cell.span);
        if (!place) continue;
        const absent = !cell.repeats && cell.span !== undefined && !columns.place(part, cell.at);
        const setCell = this.#setCell(absent ? { ...cell, text: '', runs: undefined } : cell, place);
        count = Math.max(count, setCell.lines?.length ?? 1);
        shown.push(setCell);
      }
      return shown;
    });
    return { cells: set, count, backdrop, tags: [] };
  }

  /** The width that is left for text. An indent gives way rather than take more than half of it. */
  #roomOf({ look, ink }: Cell, place: Place): number {
    const room = place.width - 2 * this.columns.padding[1];
    if (!look?.indent) return room;
    const indent = look.indent * this.#typesetter.width('0', { size: ink.size, color: '' });
    return room - Math.min(indent, Math.max(room / 2, room - 4 * ink.size));
  }

  #setCell(cell: Cell, place: Place): SetCell {
    const typesetter = this.#typesetter;
    const { text = '', ink, wraps } = cell;
    const room = this.#roomOf(cell, place);
    const width = cell.runs || ink.underline ? -1 : typesetter.simpleWidth(text, ink);
    if (width >= 0 && width <= room + 0.01) return { cell, place, width, lines: undefined };
    const runs = cell.runs ?? [{ text, ink }];
    const all = typesetter.lines(runs, wraps ? room : Number.POSITIVE_INFINITY);
    const lines = cell.maxLines
      ? cutLines(typesetter, all, cell.maxLines, room, { text: this.#press.style.labels.ellipsis, ink })
      : all;
    const widest = lines.reduce((most, line) => Math.max(most, line.width), 0);
    if (widest <= room + 0.01) return { cell, place, width, lines };
    // A number is never broken, and nor is a single character, so what is still too wide is set smaller.
    const scale = room / widest;
    if (!(ink.size * scale >= SMALLEST_TYPE)) {
      const sample = JSON.stringify(
        runs
          .map((run) => run.text)
          .join('')
          .slice(0, 40),
      );
      throw doesNotFit(
        `The cell ${sample} cannot be fitted into its column, ${Math.floor(place.width)} pt wide`,
        'Use a wider page, or give the column a `width`.',
      );
    }
    const smaller = runs.map((run) => ({ ...run, ink: { ...run.ink, size: run.ink.size * scale } }));
    return { cell, place, width, lines: typesetter.lines(smaller, wraps ? room : Number.POSITIVE_INFINITY) };
  }
}
