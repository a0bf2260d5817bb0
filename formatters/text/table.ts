import type { Align, Band, Extent, LaidTable, RowsBand } from '../../format.js';
import { ByteWriter } from '../byte-writer.js';
import { PROSE_WIDTH } from '../monospace/lines.js';
import { type Border, borderOf } from './borders.js';
import { Frame, type Row } from './frame.js';
import { Grid, type Stack } from './grid.js';
import { Rows } from './rows.js';
import type { Sheet } from './sheet.js';
import { columnWidths, rulerOf, type SizedColumn } from './widths.js';

/** What stands at the top of a frame. */
interface Title {
  readonly text: string;
  readonly subtitle?: string | undefined;
}

/** A frame grows to hold its title on one line, and this much of its footer. */
const FOOTER_WIDTH = 24;

const both = (sides: number | readonly [number, number]) =>
  typeof sides === 'number' ? ([sides, sides] as const) : sides;

/** Writes one table, band by band. */
export class TableWriter {
  readonly #table: LaidTable;
  readonly #sheet: Sheet;
  readonly #title: Title | undefined;
  readonly #border: Border;
  readonly #grid: Grid;
  readonly #frame: Frame;
  readonly #rows: Rows;
  readonly #aligns: Align[];
  readonly #lines = new ByteWriter();
  #extents: Extent[] = [];
  /** The limit that the columns were last fitted to. */
  #limit: number | null = null;
  #previous: Band['kind'] | undefined;
  /** Whether a group has ended that should be set off from the next. */
  #gap = false;
  #sinceHeader = 0;

  constructor(table: LaidTable, sheet: Sheet, title: Title | undefined) {
    const { padding, margin, borderColor } = sheet.settings;
    this.#table = table;
    this.#sheet = sheet;
    this.#title = title;
    this.#border = borderOf(sheet.settings);
    this.#grid = new Grid(sheet.ink, {
      border: this.#border,
      padding: both(padding),
      margin: both(margin)[0],
      borderPen: borderColor ? { color: borderColor } : undefined,
    });
    this.#frame = new Frame(this.#grid, this.#border);
    this.#rows = new Rows(table, sheet, this.#border, this.#grid);
    this.#aligns = table.columns.map(({ align }) => align);
  }

  /** Gives the table's width. */
  async write(): Promise<number> {
    const { ink, settings, write } = this.#sheet;
    const { columns, live } = this.#table;
    this.#extents = await this.#table.measure(rulerOf(ink, this.#grid.gap, settings.wrap === 'character'));
    for (const [at, { type, display }] of columns.entries())
      if (live && type === 'boolean') this.#need(at, Math.max(ink.width(display(true)), ink.width(display(false))));
    this.#fit();
    if (this.#title) write(this.#putAll(this.#rows.title(this.#title.text, this.#title.subtitle)));
    for await (const band of this.#table.bands) {
      if (live) write(this.#followWindow(band));
      write(this.#band(band));
    }
    if (settings.footer) write(this.#putAll([this.#rows.footer(settings.footer)]));
    write(this.#frame.close());
    return this.#grid.width;
  }

  #band(band: Band): string | Buffer {
    const previous = this.#previous;
    if (band.kind === 'groupEnd') {
      this.#gap ||= band.gap || band.group.columnIndex === undefined || previous === 'groupTotal';
      return '';
    }
    if (band.kind === 'groupHeader' && band.group.columnIndex !== undefined) return '';
    this.#previous = band.kind;
    switch (band.kind) {
      case 'header':
        return this.#header(false);
      case 'groupHeader':
        return (this.#table.inlineHeader ? '' : this.#headerIfDue()) + this.#put(this.#rows.groupName(band.group));
      case 'rows':
        return this.#body(band);
      case 'groupTotal':
      case 'total': {
        this.#gap = false;
        // With no rows between them, the header and the total of an open table each keep their rule.
        const rule = previous === 'header' && this.#border.open ? this.#frame.underline() : '';
        return rule + this.#put(this.#rows.totals(band, band.kind === 'total'));
      }
      default:
        return '';
    }
  }

  #body(band: RowsBand): Buffer {
    const { texts, styles, rowLooks } = band;
    const { plain, bare } = this.#rows;
    const lines = this.#lines;
    for (let row = 0; row < texts.length; row++) {
      lines.text(this.#headerIfDue());
      const look = rowLooks?.[row];
      const short = bare && !this.#gap && !styles?.[row]?.length && !look?.spaceBefore && !look?.spaceAfter;
      if (!short || !this.#frame.putPlain(lines, texts[row] as string[], this.#aligns, plain))
        lines.text(this.#put(this.#rows.body(band, row)));
      this.#sinceHeader++;
    }
    return lines.take();
  }

  #headerIfDue(): string {
    const every = this.#sheet.settings.repeatHeader;
    return every !== null && this.#sinceHeader >= every ? this.#header(true) : '';
  }

  #header(repeated: boolean): string {
    this.#sinceHeader = 0;
    return this.#table.style.showHeader ? this.#putAll(this.#rows.header(repeated)) : '';
  }

  /** Puts rows that are never a reason to start the frame anew. */
  #putAll(rows: readonly Row[]): string {
    return rows.map((row) => this.#frame.put(this.#setOff(row), this.#widenFor(this.#grid.set(row.cells)))).join('');
  }

  /** A cell that is wider than its column and cannot wrap widens it from here on. Borders never shift for that. */
  #put(row: Row): string {
    const stacks = this.#grid.set(row.cells);
    if (stacks.every(({ excess }) => excess === 0)) return this.#frame.put(this.#setOff(row), stacks);
    if (!this.#frame.started || (this.#border.open && !this.#table.live)) return this.#putAll([row]);
    const bottom = this.#frame.close();
    this.#widenFor(stacks);
    return bottom + this.#startAnew(true) + this.#putAll([row]);
  }

  #setOff(row: Row): Row {
    if (!this.#gap) return row;
    this.#gap = false;
    const { open, light } = this.#border;
    return open ? { ...row, spaceBefore: Math.max(1, row.spaceBefore ?? 0) } : { ...row, above: row.above ?? light };
  }

  #widenFor(stacks: readonly Stack[]): readonly Stack[] {
    for (const { at, excess } of stacks) {
      if (excess === 0) continue;
      const width = (this.#grid.widths[at] as number) + excess;
      this.#grid.widths[at] = width;
      this.#need(at, width);
      this.#frame.resized();
    }
    return stacks;
  }

  #followWindow({ kind }: Band): string {
    const limit = this.#sheet.limit();
    if (limit === this.#limit || kind === 'groupEnd') return '';
    const fits = this.#grid.width <= (limit ?? Number.POSITIVE_INFINITY);
    const bottom = this.#frame.close();
    // In a window that has shrunk, the old bottom would spill onto a second line.
    return (fits ? bottom : '') + this.#startAnew(kind !== 'header');
  }

  #startAnew(withHeader: boolean): string {
    this.#fit();
    return (this.#border.open ? '\n' : '') + (withHeader ? this.#header(false) : '');
  }

  #need(at: number, width: number): void {
    const { min, max } = this.#extents[at] as Extent;
    this.#extents[at] = { min: Math.max(min, width), max: Math.max(max, width) };
  }

  #fit(): void {
    const { columns, live } = this.#table;
    const { ink, settings } = this.#sheet;
    const grid = this.#grid;
    this.#limit = this.#sheet.limit();
    const limit = this.#limit && this.#limit - both(settings.margin)[1];
    // One row says little about those to come, so text gets all the room that there is.
    const sized = columns.map(
      ({ wraps, width, share }): SizedColumn => ({
        wraps,
        width,
        share: share ?? (live && wraps && width === undefined ? '*' : undefined),
      }),
    );
    const hangs = !this.#border.lines.right && columns.at(-1)?.format?.negative === 'parentheses';
    grid.widths = columnWidths(sized, this.#extents, limit, grid.frame(columns.length) + Number(hangs));
    grid.roomAtEnd = hangs || limit === null || grid.width < limit;
    this.#frame.resized();
    if (this.#border.open) return;

    const texts = [this.#title?.text, this.#title?.subtitle].map((text) => ink.width(text ?? ''));
    const wanted = Math.max(...texts, Math.min(ink.width(settings.footer ?? ''), FOOTER_WIDTH));
    const lacking = Math.min(wanted - grid.spanWidth(0, columns.length), (limit ?? PROSE_WIDTH) - grid.width);
    const free = columns.flatMap(({ width, share }, at) => (width === undefined && share === undefined ? [at] : []));
    const taker = free.find((at) => columns[at]?.wraps) ?? free[0];
    if (lacking > 0 && taker !== undefined) grid.widths[taker] = (grid.widths[taker] as number) + lacking;
  }
}
