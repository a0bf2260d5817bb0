import type { PaperSize, Worksheet } from 'exceljs';
import { fillLabel, pageGeometry, type RunningLine, type Style } from '../../format.js';
import { cellText, columnLetters, type SheetRow } from './cells.js';
import { addRowBreak, setOutline } from './exceljs.js';
import type { XlsxSettings } from './settings.js';
import { MOST_CHARACTERS, tooLong } from './storable.js';

export const [MOST_ROWS, MOST_COLUMNS] = [1_048_576, 16_384];
export const TALLEST_ROW = 409;
export const ROW_POINTS = 15;
const DEFAULT_WIDTH = 9;
/** Prose is given at least this many characters a line. */
const PROSE_WIDTH = 80;
const PAPER_CODES: Record<string, number> = { Letter: 1, Tabloid: 3, Legal: 5, A3: 8, A4: 9, A5: 11, A6: 70, B5: 34 };

/** A worksheet that is filled from the top down. */
export class Sheet {
  /** How many columns the last table has. */
  tableColumns = 0;
  /** How many rows the table has whose header is frozen and repeated. A sheet can do that for only one. */
  titledRows: number | undefined;
  #row = 0;
  /** The printed page's height, and the last row before its latest break. */
  #pagePoints = Number.POSITIVE_INFINITY;
  #breakRow = 0;
  #prose: { row: number; column: number; text: string; size: number }[] = [];

  constructor(readonly worksheet: Worksheet) {}

  /** The last row in use, by us or by a hook. */
  get lastRow(): number {
    return Math.max(this.#row, this.worksheet.rowCount);
  }

  /** Takes the next row's number, having checked that a workbook can hold the row. */
  claim({ values }: SheetRow): number {
    this.#row = this.lastRow + 1;
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (typeof value === 'string' && value.length > MOST_CHARACTERS)
        throw tooLong(value, columnLetters(at) + this.#row, this.worksheet.name);
    }
    return this.#row;
  }

  /** Puts a row into the worksheet's model. */
  add(row: SheetRow): number {
    const number = this.claim(row);
    const target = this.worksheet.getRow(number);
    if (row.height !== undefined) target.height = row.height;
    if (row.outline) setOutline(target, row.outline);
    row.values.forEach((value, at) => {
      const cell = target.getCell(at + 1);
      cell.value = typeof value === 'string' ? cellText(value) || null : value;
      // A copy, so that a hook that restyles this cell restyles no other.
      cell.style = { ...row.looks[at]?.format };
    });
    return number;
  }

  skip(rows = 1): void {
    this.#row = this.lastRow + rows;
  }

  /** Starts a new printed page, unless something this tall is sure to fit on the present one. */
  keepWhole(points: number): void {
    // Headings and wrapped rows are taller than the rest.
    const used = (this.lastRow - this.#breakRow) * ROW_POINTS * 1.15;
    if (used + points > this.#pagePoints) this.breakPage();
  }

  /** Leaves room for a picture. The rows get a height, since programs differ on that of an empty one. */
  reserve(points: number): void {
    for (let left = points; left > 0; left -= ROW_POINTS) this.add({ values: [], looks: [], height: ROW_POINTS });
  }

  /** Starts a new printed page after the last row. */
  breakPage(): void {
    if (this.lastRow > this.#breakRow) addRowBreak(this.worksheet, this.lastRow);
    this.#breakRow = this.lastRow;
  }

  /** Makes a column at least this many characters wide. */
  widen(index: number, width: number): void {
    const column = this.worksheet.getColumn(index + 1);
    // exceljs takes a width of exactly 9 for "not set".
    column.width = Math.max(column.width ?? 0, Math.min(255, Math.ceil(width) + 0.25));
  }

  /** Notes a text that will be spread over the sheet's width, once that is known. */
  flow(row: number, column: number, text: string, size: number): void {
    this.#prose.push({ row, column, text, size });
  }

  /** A spreadsheet does not fit the height of merged cells, so it is estimated. */
  settleProse(): void {
    const widthAt = (at: number) => this.worksheet.columns?.[at]?.width ?? DEFAULT_WIDTH;
    for (const { row, column, text, size } of this.#prose.splice(0)) {
      let [last, width] = [column, widthAt(column)];
      while (
        last < this.tableColumns - 1 ||
        (width < Math.min(PROSE_WIDTH, text.length * (size / 10)) && last < MOST_COLUMNS - 1)
      )
        width += widthAt(++last);
      if (last > column && !this.worksheet.getCell(row, column + 1).isMerged)
        this.worksheet.mergeCells(row, column + 1, row, last + 1);
      const lines = text
        .split('\n')
        .reduce((sum, line) => sum + Math.max(1, Math.ceil((line.length * size) / 10.5 / width)), 0);
      this.worksheet.getRow(row).height = Math.min(TALLEST_ROW, Math.ceil(lines * size * 1.36));
    }
  }

  setUpPage({ page, labels }: Style, title: string | undefined, { fitToWidth }: XlsxSettings): void {
    const { paper, width, height, margins } = pageGeometry(page);
    const inches = (points: number) => Math.round(points / 0.72) / 100;
    const { top, right, bottom, left } = margins;
    this.#pagePoints = height - top - bottom - 20;
    Object.assign(this.worksheet.pageSetup, {
      paperSize: PAPER_CODES[paper ?? 'A4'] as PaperSize,
      orientation: width > height ? 'landscape' : 'portrait',
      fitToPage: fitToWidth,
      fitToHeight: 0,
      margins: {
        top: inches(top + 10),
        right: inches(right),
        bottom: inches(bottom + 10),
        left: inches(left),
        header: 0.3,
        footer: 0.3,
      },
    });
    // In a header or footer, & starts a code, and the whole may have 255 characters.
    const plain = (text: string) => text.replace(/\p{Cc}/gu, ' ').replaceAll('&', '&&');
    const numbers = { page: '&P', pages: '&N' };
    const values = {
      ...numbers,
      title: plain([...(title ?? '')].slice(0, 60).join('')),
      pageOf: fillLabel(plain(labels.pageOf), numbers),
    };
    const line = (parts: RunningLine | null) =>
      Object.entries({ L: parts?.left, C: parts?.center, R: parts?.right })
        .map(([code, text]) => (text ? `&${code}&8 ${fillLabel(plain(text), values)}` : ''))
        .join('');
    this.worksheet.headerFooter = {
      ...(page.header && { oddHeader: line(page.header) }),
      ...(page.footer && { oddFooter: line(page.footer) }),
    };
  }
}

/** A legal name that no other sheet has: at most 31 characters, none of `\\ / ? * [ ] :`, and distinct in any case. */
export function sheetName(wish: string, fallback: string, taken: readonly string[]): string {
  const clean = (text: string) =>
    text.replace(/[\\/?*[\]:\p{Cc}\p{Cs}\ufffe\uffff]|_(?=x[\da-f]{4}_)/giu, '-').replace(/^['\s]+|['\s]+$/g, '');
  const used = new Set([...taken, 'History'].map((name) => name.toLowerCase()));
  for (let count = 1; ; count++) {
    const suffix = count > 1 ? ` (${count})` : '';
    const stem = (clean(wish) || clean(fallback) || '1').slice(0, 31 - suffix.length).replace(/[\ud800-\udbff]$/, '');
    const name = clean(stem) + suffix;
    if (!used.has(name.toLowerCase())) return name;
  }
}
