import {
  type Band,
  breakLongWords,
  type CellStyle,
  headerRuns,
  type LaidColumn,
  type LaidTable,
  type RowsBand,
  type Ruler,
  type Style,
  TallypressError,
  type Totals,
  type Value,
} from '../../format.js';
import type { Book } from './book.js';
import { type CellValue, type Look, nativeValue, numberFormat, type SheetRow, WITH_SECONDS } from './cells.js';
import { type LookOptions, look, sheetSize } from './looks.js';
import { MOST_COLUMNS, MOST_ROWS, TALLEST_ROW } from './sheet.js';

const PADDING = 2;
/** Text wraps beyond this many characters. */
const WIDEST = 60;
/** A header further down than this would, if frozen, fill the window. */
const LOWEST_FROZEN_ROW = 8;

/** Widths in digits of the sheet's font. They are estimates, since that font is the reader's. */
export const ruler: Ruler = {
  gap: PADDING,
  line: (text, bold) => widest(text, bold, false),
  word: (text, bold) => widest(text, bold, true),
};

function widest(text: string, bold: boolean, byWord: boolean): number {
  let [most, width] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || (byWord && code === 32)) width = 0;
    else width += code >= 0x2e80 ? 2 : (code >= 64 && code <= 90) || code === 109 || code === 119 ? 1.3 : 1;
    if (width > most) most = width;
  }
  return bold ? most * 1.08 : most;
}

/** Turns one column's values into cells. */
class ColumnCells {
  readonly native: (value: Value) => CellValue | undefined;
  readonly #plain: Look;
  readonly #withSeconds: Look | undefined;
  readonly running: Look;

  constructor(column: LaidColumn, style: Style, options: LookOptions, indent = 0) {
    const numFmt = numberFormat(column, column.format?.style === 'currency' ? column.display(1) : '', style);
    const cell = {
      ...options,
      indent,
      align: column.align,
      overflow: column.wraps ? ('wrap' as const) : ('shrink' as const),
    };
    this.native = nativeValue(column, style);
    this.#plain = look(style, { ...cell, numFmt });
    this.#withSeconds = column.type === 'duration' ? look(style, { ...cell, numFmt: WITH_SECONDS }) : undefined;
    this.running = look(style, { ...options, numFmt });
  }

  look(value: Value): Look {
    return this.#withSeconds && typeof value === 'number' && value % 60 !== 0 ? this.#withSeconds : this.#plain;
  }
}

/** Paints a table's bands as rows. No cells are merged, so that the rows can be sorted and filtered. */
export class SheetTable {
  readonly #base: LookOptions;
  /** For the odd and the even rows. */
  readonly #body: ColumnCells[][];
  readonly #lines = new Map<string, { blank: Look; cells: (ColumnCells | undefined)[] }>();
  #widths: number[] = [];
  #count = 0;
  #gap = false;

  constructor(
    private readonly table: LaidTable,
    private readonly book: Book,
    private readonly style: Style,
  ) {
    const { fontSize, lineColor, stripeFill } = table.style;
    this.#base = { size: fontSize };
    this.#body = [null, stripeFill].map((fill) =>
      table.columns.map(
        (column, at) => new ColumnCells(column, style, { ...this.#base, fill, below: lineColor }, this.#indent(at)),
      ),
    );
  }

  async write(): Promise<void> {
    const { table, book } = this;
    if (table.columns.length > MOST_COLUMNS) {
      const message = `The table has ${table.columns.length} columns, and a workbook holds ${MOST_COLUMNS} at most.`;
      throw new TallypressError('LIMIT_EXCEEDED', message);
    }
    const scale = Math.max(1, sheetSize(table.style.fontSize) / 10);
    const extents = breakLongWords(await table.measure(ruler), table.columns, WIDEST);
    this.#widths = extents.map(
      ({ min, max }, at) => Math.max(min, Math.min(max, WIDEST)) * scale + PADDING + this.#indent(at),
    );
    this.#fitSheet();
    for await (const band of table.bands) {
      if (band.kind === 'header') this.#holdHeader();
      if (band.kind === 'groupHeader' && band.newPage) book.sheet.breakPage();
      let rows = this.#rowsOf(band);
      while (rows.length > MOST_ROWS - book.sheet.lastRow) {
        const room = MOST_ROWS - book.sheet.lastRow;
        await book.addTableRows(rows.slice(0, room));
        book.addSheet(book.sheet.worksheet.name.replace(/ \(\d+\)$/, ''));
        this.#fitSheet();
        this.#holdHeader();
        rows = [...(table.style.showHeader ? this.#header() : []), ...rows.slice(room)];
      }
      if (rows.length > 0) await book.addTableRows(rows);
    }
    // exceljs has not seen the rows of a long table, and a hook's addRow must go below them.
    if (book.sealed) book.sheet.worksheet.getRow(book.sheet.lastRow);
  }

  /** Cells have no padding, so text that follows right-aligned figures is set in a little. */
  #indent(at: number): number {
    const { columns } = this.table;
    return Number(columns[at]?.align === 'left' && columns[at - 1]?.align === 'right');
  }

  /** Not every program fits a row to its wrapped text, so such a row gets an estimate. */
  #heightOf(values: readonly CellValue[], styles: readonly (CellStyle | undefined)[] | undefined): number | undefined {
    let lines = 1;
    for (let at = 0; at < values.length; at++) {
      const [value, room] = [values[at], (this.#widths[at] ?? WIDEST) - PADDING];
      if (typeof value !== 'string' || (value.length <= room && !value.includes('\n'))) continue;
      if (!this.table.columns[at]?.wraps || styles?.[at]?.span) continue;
      lines = Math.max(
        lines,
        value.split('\n').reduce((sum, line) => sum + Math.max(1, Math.ceil(ruler.line(line, false) / room)), 0),
      );
    }
    return lines > 1 ? Math.min(TALLEST_ROW, Math.ceil(lines * sheetSize(this.#base.size) * 1.3)) : undefined;
  }

  #fitSheet(): void {
    const { sheet } = this.book;
    for (const [at, width] of this.#widths.entries()) sheet.widen(at, width);
    sheet.tableColumns = this.#widths.length;
  }

  /** Freezes the header that is about to be written, and repeats it on printed pages, if it is the sheet's first. */
  #holdHeader(): void {
    const { worksheet, lastRow } = this.book.sheet;
    if (this.book.sealed || worksheet.pageSetup.printTitlesRow || !this.table.style.showHeader) return;
    const last = lastRow + (this.table.spanningHeaders.length > 0 ? 2 : 1);
    worksheet.pageSetup.printTitlesRow = `${lastRow + 1}:${last}`;
    if (last <= LOWEST_FROZEN_ROW) worksheet.views = [{ state: 'frozen', ySplit: last, showGridLines: false }];
  }

  #rowsOf(band: Band): SheetRow[] {
    const { groupTotalFill, ruleColor } = this.table.style;
    switch (band.kind) {
      case 'header':
        return this.#header();
      case 'groupHeader': {
        const gap = this.#gap ? [{ values: [], looks: [] }] : [];
        this.#gap = false;
        this.#count = 0;
        return band.group.columnIndex === undefined
          ? [...gap, this.#groupName(band.group.text, band.group.level)]
          : gap;
      }
      case 'rows':
        return this.#rows(band);
      case 'groupTotal':
        return [this.#totals(band, 'group', { fill: groupTotalFill })];
      case 'total':
        return [this.#totals(band, 'grand', { above: ruleColor })];
      case 'groupEnd':
        this.#gap ||= band.gap;
        return [];
    }
  }

  #header(): SheetRow[] {
    const { columns, style, spanningHeaders } = this.table;
    const base = { ...this.#base, bold: true, bottom: true, color: style.headerColor, fill: style.headerFill };
    const titles = {
      values: columns.map(({ title }) => title),
      looks: columns.map(({ align }, at) =>
        look(this.style, { ...base, align, indent: this.#indent(at), overflow: 'wrap', below: style.ruleColor }),
      ),
    };
    if (spanningHeaders.length === 0) return [titles];
    const upper = headerRuns(this.table).flatMap(({ title, span }) => {
      const each = look(
        this.style,
        title === undefined ? base : { ...base, align: 'centerContinuous', below: style.lineColor },
      );
      return Array.from({ length: span }, (_, at) => ({ value: at === 0 ? (title ?? null) : null, look: each }));
    });
    return [{ values: upper.map((cell) => cell.value), looks: upper.map((cell) => cell.look) }, titles];
  }

  #groupName(text: string, level: number): SheetRow {
    const color = level === 0 ? this.style.text.accentColor : undefined;
    const { blank } = this.#line(`name ${level}`, {
      bold: true,
      bottom: true,
      color,
      below: this.table.style.lineColor,
      indent: level,
    });
    const values = this.table.columns.map((_, at) => (at === 0 ? text : null));
    return { values, looks: values.map(() => blank), height: sheetSize(this.#base.size) * (level === 0 ? 2.3 : 1.7) };
  }

  #rows(band: RowsBand): SheetRow[] {
    const { styles } = band;
    return band.values.map((source, row) => {
      const columns = this.#body[this.#count++ % 2] as ColumnCells[];
      const values: CellValue[] = [];
      const looks: Look[] = [];
      for (let at = 0; at < columns.length; at++) {
        const [column, value] = [columns[at] as ColumnCells, source[at] as Value];
        const native = column.native(value);
        values.push(native === undefined ? (band.texts[row]?.[at] ?? null) : native);
        looks.push(styles?.[row]?.[at]?.span ? column.running : column.look(value));
      }
      return { values, looks, height: this.#heightOf(values, styles?.[row]) };
    });
  }

  #totals({ label, cells }: Totals, kind: string, options: Partial<LookOptions>): SheetRow {
    const line = this.#line(kind, { ...options, bold: true });
    const columnAt = (at: number, column: LaidColumn) => {
      line.cells[at] ??= new ColumnCells(column, this.style, { ...this.#base, ...options, bold: true });
      return line.cells[at];
    };
    return {
      values: cells.map((cell, at) =>
        cell ? (columnAt(at, cell.column).native(cell.value) ?? cell.text) : at === 0 ? label : null,
      ),
      looks: cells.map((cell, at) => (cell ? columnAt(at, cell.column).look(cell.value) : line.blank)),
    };
  }

  /** The looks of one kind of line, made once. */
  #line(kind: string, options: Partial<LookOptions>) {
    const line = this.#lines.get(kind) ?? { blank: look(this.style, { ...this.#base, ...options }), cells: [] };
    this.#lines.set(kind, line);
    return line;
  }
}
