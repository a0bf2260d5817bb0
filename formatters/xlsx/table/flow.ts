import type { Book } from '../book.js';
import { columnLetters, type Outline, type SheetRow } from '../cells.js';
import type { XlsxSettings } from '../settings.js';
import { MOST_ROWS, ROW_POINTS, type Sheet, TALLEST_ROW } from '../sheet.js';
import type { Arrangement } from './arrangement.js';
import type { Lines } from './lines.js';
import type { Subtotals } from './subtotals.js';
import type { Wardrobe } from './wardrobe.js';

/** A header further down than this would, if frozen, fill the window. */
const LOWEST_FROZEN_ROW = 8;
/** A table of fewer rows ends on its first page, and yields the sheet's repeated header to the next table. */
const SHORT_TABLE = 30;
/** Spreadsheets stretch a filter over the rows that touch it, so a sliver of a row keeps the totals out. */
const SLIVER: SheetRow = { values: [], looks: [], height: 3 };
/** Rows are handed on in batches of this many, however small the groups. */
const BATCH = 256;

export interface FlowParts {
  readonly book: Book;
  readonly settings: XlsxSettings;
  readonly arrangement: Arrangement;
  readonly lines: Lines;
  readonly wardrobe: Wardrobe;
  readonly subtotals: Subtotals;
  readonly showHeader: boolean;
}

/** Leads a table's rows down a sheet, and on to a further one when that is full. */
export class Flow {
  sheet: Sheet;
  /** Rows that are not written yet. The last always waits, since the next may change its lower rule. */
  #waiting: SheetRow[] = [];
  #lastRow = 0;
  #space = 0;
  #titled = false;
  #headed = false;
  #firstRow = 0;
  /** The filter's rows. It is `ended` by the first row after them that is no body row. */
  #filter: { first: number; last: number; ended: boolean } | undefined;

  /** A sheet that is `kept` stays in the model, and can be written to between others. */
  constructor(
    private readonly parts: FlowParts,
    private readonly kept = false,
  ) {
    this.sheet = parts.book.sheet;
    this.#begin();
  }

  /** Asks for empty lines before the next row. The larger of two wishes is enough. */
  space(lines: number): void {
    this.#space = Math.max(this.#space, lines);
  }

  header(outline?: Outline): void {
    const { arrangement, lines } = this.parts;
    const filter = arrangement.filter && !this.kept && !this.#headed && !this.sheet.worksheet.autoFilter;
    const rows = lines.header(filter);
    for (const row of rows) this.line({ ...row, outline });
    if (!this.#headed) this.#title(this.#lastRow - rows.length + 1, this.#lastRow);
    if (filter) this.#filter = { first: this.#lastRow, last: this.#lastRow, ended: false };
    this.#headed = true;
  }

  /** Adds a row that is no body row. `makeRoom` comes first. */
  line(row: SheetRow): void {
    if (this.#filter?.ended === false) {
      this.#filter.ended = true;
      if (this.#space === 0) this.#push({ ...SLIVER, outline: row.outline });
    }
    this.#leaveSpace(row.outline);
    if (!this.kept) this.parts.subtotals.intrude(row.values);
    this.#push(row);
  }

  async body(rows: readonly SheetRow[], sortable: boolean): Promise<void> {
    if (!sortable || this.#filter?.ended) this.#filter = undefined;
    for (let from = 0; from < rows.length; ) {
      await this.makeRoom(1);
      this.#leaveSpace(rows[from]?.outline);
      const [first, end] = [this.#lastRow + 1, Math.min(rows.length, from + MOST_ROWS - this.#lastRow)];
      for (; from < end; from++) this.#push(rows[from] as SheetRow);
      this.parts.subtotals.place(this.sheet, first, this.#lastRow);
      if (this.#filter) this.#filter.last = this.#lastRow;
    }
  }

  /** Writes what has gathered, and goes on to a further sheet unless this one can take `rows` more. */
  async makeRoom(rows: number): Promise<void> {
    if (this.#waiting.length > BATCH) await this.#write(this.#waiting.splice(0, this.#waiting.length - 1));
    const extra = Number(this.#space > 0);
    if (this.#lastRow + rows + extra <= MOST_ROWS) return;
    await this.end();
    this.sheet = this.parts.book.addSheet(this.sheet.worksheet.name.replace(/ \(\d+\)$/, ''));
    this.#begin();
    if (this.parts.showHeader) this.header();
  }

  async breakPage(): Promise<void> {
    await this.#write(this.#waiting.splice(0));
    this.sheet.breakPage();
  }

  async end(): Promise<void> {
    const { sheet } = this;
    await this.#write(this.#waiting.splice(0));
    if (this.#titled) sheet.titledRows = this.#lastRow - this.#firstRow;
    const { first = 0, last = 0 } = this.#filter ?? {};
    if (last > first) sheet.worksheet.autoFilter = `A${first}:${columnLetters(sheet.tableColumns - 1)}${last}`;
    // exceljs has not seen the rows of a long table, and a hook's addRow must go below them.
    if (sheet.lastRow > sheet.worksheet.rowCount) sheet.worksheet.getRow(sheet.lastRow);
  }

  #begin(): void {
    const { sheet } = this;
    const { lines, arrangement } = this.parts;
    for (const [at, width] of lines.widths.entries()) sheet.widen(at, width);
    sheet.tableColumns = lines.widths.length;
    this.#firstRow = this.#lastRow = sheet.lastRow;
    [this.#space, this.#titled, this.#headed, this.#filter] = [0, false, false, undefined];
    if (arrangement.depth === 0 || this.kept) return;
    const { properties } = sheet.worksheet;
    if (!properties.outlineLevelRow)
      properties.outlineProperties = { summaryBelow: arrangement.summaryBelow, summaryRight: true };
    properties.outlineLevelRow = Math.max(properties.outlineLevelRow, arrangement.depth);
  }

  /** Freezes the header and repeats it on printed pages, unless a long table above or a hook has the say. */
  #title(first: number, last: number): void {
    const { worksheet, titledRows } = this.sheet;
    const { freezeHeader, freezeColumns, repeatHeader, gridLines } = this.parts.settings;
    const taken = titledRows === undefined ? worksheet.pageSetup.printTitlesRow : titledRows >= SHORT_TABLE;
    if (taken || (this.parts.book.sealed && !this.kept)) return;
    this.#titled = true;
    const xSplit = Math.min(freezeColumns, this.sheet.tableColumns);
    const ySplit = freezeHeader && last <= LOWEST_FROZEN_ROW && titledRows === undefined ? last : 0;
    if (repeatHeader) worksheet.pageSetup.printTitlesRow = `${first}:${last}`;
    if (xSplit > 0) worksheet.pageSetup.printTitlesColumn = `A:${columnLetters(xSplit - 1)}`;
    if (xSplit + ySplit > 0) worksheet.views = [{ state: 'frozen', xSplit, ySplit, showGridLines: gridLines }];
    else if (titledRows !== undefined) worksheet.views = [{ showGridLines: gridLines }];
  }

  #leaveSpace(outline: Outline | undefined): void {
    const height = Math.min(TALLEST_ROW, this.#space * ROW_POINTS);
    this.#space = 0;
    if (height > 0) this.#push({ values: [], looks: [], height, outline: outline && { ...outline, collapsed: false } });
  }

  #push(row: SheetRow): void {
    const waiting = this.#waiting;
    const upper = row.looks.some(isRuledAbove) ? waiting.pop() : undefined;
    if (upper)
      waiting.push({ ...upper, looks: upper.looks.map((look, at) => this.parts.wardrobe.above(look, row.looks[at])) });
    waiting.push(row);
    this.#lastRow++;
  }

  async #write(rows: readonly SheetRow[]): Promise<void> {
    if (this.kept) for (const row of rows) this.sheet.add(row);
    else if (rows.length > 0) await this.parts.book.addTableRows(rows, this.parts.arrangement.sheets);
  }
}

const isRuledAbove = (look: SheetRow['looks'][number]) => look?.options.above !== undefined;
