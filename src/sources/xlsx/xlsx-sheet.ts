import { choices, quote } from '../../choices.js';
import type { Bytes } from '../bytes.js';
import { type Cell, type Grid, isEmptyRecord, type Records, type Sheet, textOfCell } from '../grid.js';
import { findHeader } from '../header.js';
import type { ReadOptions } from '../options.js';
import type { Origin } from '../origin.js';
import { meaningOf, numberCell, unescaped } from './cells.js';
import { Package, type XmlListener } from './package.js';
import { RichText, readWorkbook, type Workbook } from './workbook.js';

const GENERAL = meaningOf(0, undefined);
/** The format's own last column, XFD. */
const LAST_COLUMN = 16_384;
/** A sheet with fewer than one cell filled in so many is charged for the empty ones, at so many bytes each. */
const [SPARSE, EMPTY_CELL_BYTES] = [100, 200];

/** exceljs is not used here: its streaming reader corrupts text at the borders of chunks, and its other holds every cell. */
export async function xlsxSheet(bytes: Bytes, options: ReadOptions, origin: Origin): Promise<Sheet> {
  const zip = await Package.open(bytes, origin);
  const workbook = await readWorkbook(zip, origin);
  const gridOf = (path: string, merges: Merges = new Map(), sumLines = new Set<number>()): Grid =>
    async function* () {
      const rows = new RowReader(workbook, merges, sumLines, origin);
      for await (const _ of zip.parse(path, rows)) yield rows.take();
    };
  const { path } = await chooseSheet(workbook, gridOf, options.sheet, origin);
  const sumLines = new Set<number>();
  const grid = gridOf(path, await verticalMerges(zip, path), sumLines);
  return { ...(await findHeader(grid, options, origin)), padded: true, sumLines };
}

async function chooseSheet(
  { sheets }: Workbook,
  gridOf: (path: string) => Grid,
  wish: ReadOptions['sheet'],
  origin: Origin,
) {
  if (wish !== undefined) {
    const found =
      sheets.find(({ name }) => name.toLowerCase() === String(wish).toLowerCase() && typeof wish === 'string') ??
      sheets[Number(wish) - 1];
    if (found) return found;
    throw origin.error(
      `there is no sheet ${quote(wish)}. ${choices(
        String(wish),
        sheets.map(({ name }) => name),
        'sheets',
      )}`,
      {},
      'UNKNOWN_SHEET',
    );
  }
  const filled: (Workbook['sheets'][number] & { tabular: boolean })[] = [];
  for (const sheet of sheets.filter(({ hidden }) => !hidden)) {
    const { any, tabular } = await glance(gridOf(sheet.path));
    if (any) filled.push({ ...sheet, tabular });
  }
  // A cover sheet or a page of notes is passed over for one that holds a table.
  const chosen = filled.find(({ tabular }) => tabular) ?? filled[0];
  if (!chosen) throw origin.error('no visible sheet of the workbook holds anything.');
  const others = filled.filter((sheet) => sheet !== chosen).map(({ name }) => `"${name}"`);
  if (others.length > 0)
    origin.warn(
      'OTHER_SHEETS',
      `the sheet "${chosen.name}" is read, and not ${others.join(', ')}. Choose with \`sheet\` (--sheet).`,
    );
  return chosen;
}

async function glance(grid: Grid): Promise<{ any: boolean; tabular: boolean }> {
  let [rows, wide] = [0, 0];
  for await (const { cells } of grid()) {
    rows += cells.filter((record) => !isEmptyRecord(record)).length;
    wide += cells.filter((record) => record.filter((cell) => cell !== '').length > 1).length;
    if (wide > 1 || rows > 50) break;
  }
  return { any: rows > 0, tabular: wide > 1 || rows > 50 };
}

/** By first row: the columns that are merged downwards from it, and how far. */
type Merges = Map<number, { column: number; last: number }[]>;

/** They are listed after the rows, so this takes a pass of its own. */
async function verticalMerges(zip: Package, path: string): Promise<Merges> {
  const merges: Merges = new Map();
  let tail = '';
  for await (const piece of zip.text(path)) {
    const text = tail + piece;
    const end = text.lastIndexOf('>') + 1;
    for (const [, letters = '', first, last] of text
      .slice(0, end)
      .matchAll(/mergeCell ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)/g)) {
      if (first === last) continue;
      const ofRow = merges.get(Number(first)) ?? [];
      ofRow.push({ column: columnIndex(letters), last: Number(last) });
      merges.set(Number(first), ofRow);
    }
    tail = text.slice(end).slice(-200);
  }
  return merges;
}

function columnIndex(reference: string): number {
  let index = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) index = index * 26 + (reference.charCodeAt(at) & 31);
  return index - 1;
}

/** `SUM(B2:B9)` in column B is a total. In another column, or across a row, it is a figure of its own. */
function addsUpColumn(formula: string, column: number): boolean {
  const terms = /\b(?:SUM\(|SUBTOTAL\(\d+,)([^()!]+)\)/i.exec(formula)?.[1];
  if (terms === undefined) return false;
  // The totals row of a worksheet table names its column: SUBTOTAL(109,Sales[Amount]).
  if (terms.includes('[')) return /^SUBTOTAL\(/i.test(formula);
  const cells = terms.replaceAll('$', '').split(/[:,+]/);
  return cells.length > 1 && cells.every((cell) => columnIndex(cell.trim()) === column);
}

class RowReader implements XmlListener {
  readonly #rich = new RichText();
  #records: Records = { cells: [], lines: [] };
  #record: Cell[] = [];
  #row = 0;
  readonly #extent = { rows: 0, columns: 0, filled: 0 };
  #column = -1;
  #attributes: Record<string, string> = {};
  #stored: string | undefined;
  #formula = false;
  #spreading: { column: number; last: number; cell: Cell }[] = [];

  constructor(
    private readonly workbook: Workbook,
    private readonly merges: Merges,
    private readonly sumLines: Set<number>,
    private readonly origin: Origin,
  ) {}

  take(): Records {
    const records = this.#records;
    this.#records = { cells: [], lines: [] };
    return records;
  }

  open(name: string, attributes: Record<string, string>): void {
    if (name === 'c') {
      this.#column = attributes.r ? columnIndex(attributes.r) : this.#column + 1;
      [this.#attributes, this.#stored, this.#formula] = [attributes, undefined, false];
    } else if (name === 'row')
      [this.#row, this.#column, this.#record] = [Number(attributes.r ?? this.#row + 1), -1, []];
    else if (name === 'f') this.#formula = true;
    else this.#rich.open(name);
  }

  close(name: string, text: string): void {
    if (name === 'v') this.#stored = text;
    else if (name === 'c') this.#put(this.#cell());
    else if (name === 'row') this.#endRow();
    else if (name !== 'f') this.#rich.close(name, text);
    else if (addsUpColumn(text, this.#column)) this.sumLines.add(this.#row);
  }

  #put(cell: Cell): void {
    if (cell === '') return;
    if (!(this.#column >= 0 && this.#column < LAST_COLUMN))
      throw this.#error('is outside any sheet. The workbook is damaged.');
    this.origin.checkColumns(this.#column + 1, this.#row);
    this.origin.checkCellSize(textOfCell(cell).length, this.#row);
    while (this.#record.length < this.#column) this.#record.push('');
    this.#record[this.#column] = cell;
    this.#extent.filled++;
  }

  #cell(): Cell {
    const { t: type, s: style } = this.#attributes;
    const { meanings, strings, from1904 } = this.workbook;
    const [stored, meaning] = [this.#stored, meanings[Number(style ?? 0)] ?? GENERAL];
    if (this.#formula && (stored === undefined || (stored === '' && type !== 'str')) && type !== 'inlineStr') {
      throw this.#error(
        'has a formula but no result. Open the workbook in a spreadsheet program and save it, so that it is calculated.',
      );
    }
    if (type !== 'inlineStr' && !stored) return '';
    if (type === 'b') return { kind: 'boolean', text: String(stored === '1' || stored === 'true') };
    if (type === 'e') return stored as string;
    if (type === 'd')
      return (stored as string).replace(meaning.kind === 'datetime' ? /Z$/ : /(T00:00:00(\.0+)?)?Z?$/, '');
    if (type === undefined || type === 'n') return numberCell(stored as string, meaning, from1904);
    const text =
      type === 's' ? strings[Number(stored)] : type === 'inlineStr' ? this.#rich.take() : unescaped(stored as string);
    if (text === undefined) throw this.#error('refers to a text that is missing. The workbook is damaged.');
    // A cell that is formatted as text is meant as text, however it reads.
    return meaning.kind === 'text' && text !== '' ? { kind: 'text', text } : text.trim() && text;
  }

  /** A label that is merged down several rows belongs to each. A number does not, or it would be added twice. */
  #endRow(): void {
    this.#spreading = this.#spreading.filter(({ last }) => last >= this.#row);
    for (const { column, cell } of isEmptyRecord(this.#record) ? [] : this.#spreading) {
      this.#column = column;
      this.#put(cell);
    }
    for (const merge of this.merges.get(this.#row) ?? []) {
      const cell = this.#record[merge.column] ?? '';
      if (typeof cell === 'string' ? !/^[-\d:.,]*$/.test(cell) || /^\d{4}-/.test(cell) : cell.kind !== 'number')
        this.#spreading.push({ ...merge, cell });
    }
    if (this.#record.length > 0) this.#checkArea();
    this.#records.cells.push(this.#record);
    this.#records.lines.push(this.#row);
  }

  /** One cell far to the right costs the file a few bytes, and the reader all the empty cells before it, in every row. */
  #checkArea(): void {
    const extent = this.#extent;
    extent.columns = Math.max(extent.columns, this.#record.length);
    const area = ++extent.rows * extent.columns;
    if (area <= extent.filled * SPARSE || area * EMPTY_CELL_BYTES <= this.origin.limits.unpackedSize) return;
    const what = `the sheet spans ${extent.rows} × ${extent.columns} cells, nearly all empty, which count as ${area * EMPTY_CELL_BYTES} bytes`;
    throw this.origin.overLimit('unpackedSize', what, 'Delete the cells far to the right', { line: this.#row });
  }

  #error(fault: string) {
    return this.origin.error(`the cell ${this.#attributes.r ?? `in column ${this.#column + 1}`} ${fault}`, {
      line: this.#row,
    });
  }
}
