import { isNumeric } from '../../values/column.js';
import type { Declared } from '../../values/declared.js';
import { type Cell, textOfCell } from '../grid.js';
import type { ReadOptions } from '../options.js';
import type { Spans } from '../spans.js';
import { BooleanReader } from './booleans.js';
import { isDaySerial } from './dates.js';
import { parseAmount } from './numbers.js';
import { DateReader, DurationReader, NumberReader, type Reader, type Sighting } from './readers.js';

/** In a column of numbers, dates or the like, these stand for an empty cell. In a column of text they are text. */
const USUAL_NULLS = new Set([
  'NA',
  'N/A',
  'n/a',
  'n.a.',
  '#N/A',
  'NULL',
  'null',
  'None',
  'nil',
  'NaN',
  '\\N',
  '-',
  '–',
  '—',
]);

export const isUsualNull = (text: string): boolean => USUAL_NULLS.has(text);

/** What one column's cells have shown, from the first row to the last. */
export class ColumnSurvey {
  readonly readers: readonly Reader[];
  /** How many cells are not empty. */
  filled = 0;
  firstEmptyLine: number | undefined;
  firstUsualNull: Sighting | undefined;
  /** The first cell that its file marks as something other than text. */
  firstTyped: Sighting | undefined;
  /** Whether every cell so far is a number that its file marks as text, and whether each could be a count of days. */
  quotedNumbers = true;
  daySerials = true;
  first: Sighting | undefined;
  readonly guessesOrder: boolean;
  readonly #nulls: ReadonlySet<string>;
  readonly #guessesNulls: boolean;
  #alive: readonly Reader[];

  constructor(
    readonly declared: Declared | undefined,
    options: ReadOptions,
  ) {
    this.guessesOrder = options.dateOrder === undefined;
    this.#nulls = new Set(options.nulls);
    this.#guessesNulls = options.nulls === undefined;
    const type = declared?.type;
    const marks = options.decimalMark ? [options.decimalMark] : (['.', ','] as const);
    const orders = options.dateOrder ? [options.dateOrder] : (['dmy', 'mdy'] as const);
    this.readers = [
      ...(!type || isNumeric(type) ? marks.map((mark) => new NumberReader(declared, mark)) : []),
      ...(!type || type === 'date' || type === 'datetime'
        ? orders.map((order) => new DateReader(declared, order))
        : []),
      ...(!type || type === 'duration' ? [new DurationReader(declared)] : []),
      ...(!type || type === 'boolean' ? [new BooleanReader(declared)] : []),
    ];
    this.#alive = this.readers;
  }

  see(cell: Cell | undefined, line: number): void {
    if (cell === undefined || this.isEmpty(cell)) {
      this.firstEmptyLine ??= line;
      return;
    }
    this.filled++;
    if (typeof cell === 'object' && cell.kind !== 'text') this.firstTyped ??= { text: cell.text, line };
    this.first ??= { text: textOfCell(cell), line };
    this.quotedNumbers &&= typeof cell === 'object' && cell.kind === 'text' && isQuantity(cell.text);
    this.daySerials &&= isDaySerial(textOfCell(cell));
    if (this.#alive.length === 0) return;
    if (this.isUsualNull(cell)) {
      this.firstUsualNull ??= { text: textOfCell(cell), line };
      return;
    }
    for (const reader of this.#alive) reader.see(cell, line);
    if (this.filled % 32 === 0) this.#prune();
  }

  /** The same as `see` for each cell of a column. One that no reader can learn from is only counted. */
  seeSpans(spans: Spans, column: number, lines: readonly number[]): void {
    const { bounds, codes } = spans;
    for (let row = 0, at = 2 * column; row < lines.length; row++, at += 2 * spans.width) {
      const start = bounds[at] as number;
      const end = bounds[at + 1] as number;
      const alive = this.#alive;
      let known = start >= 0 && end > start && !this.daySerials && !this.quotedNumbers && this.#nulls.size === 0;
      for (let each = 0; known && each < alive.length; each++)
        known = (alive[each] as Reader).expects(codes, start, end);
      if (!known) {
        this.see(spans.cellAt(at), lines[row] as number);
        continue;
      }
      for (let each = 0; each < alive.length; each++) (alive[each] as Reader).fits++;
      if (++this.filled % 32 === 0) this.#prune();
    }
  }

  /** A reader that most cells refuse is of no use even for a warning. */
  #prune(): void {
    if (!this.declared && !this.#alive.every(isPlausible)) this.#alive = this.#alive.filter(isPlausible);
  }

  /** Whether some text other than the empty one stands for an empty cell. */
  get hasNulls(): boolean {
    return this.#nulls.size > 0;
  }

  /** The readers that suit the column best: those that every cell fits or, for a declared type, the most. */
  bestReaders(): Reader[] {
    const { readers, declared } = this;
    const fewest = declared ? Math.min(...readers.map((reader) => reader.misfits)) : 0;
    return readers.filter((reader) => reader.misfits === fewest && (declared || reader.fits > 0));
  }

  isEmpty(cell: Cell): boolean {
    return cell === '' || (this.#nulls.size > 0 && this.#nulls.has(textOfCell(cell).trim()));
  }

  isUsualNull(cell: Cell): boolean {
    const text = textOfCell(cell);
    const first = text.charCodeAt(0);
    if ((first >= 48 && first <= 57) || (text === 'NaN' && this.declared?.type === 'float')) return false;
    return (this.#guessesNulls && USUAL_NULLS.has(text)) || text.trim() === '';
  }
}

const isPlausible = ({ fits, misfits }: Reader) => misfits < 16 || misfits < fits;

function isQuantity(text: string): boolean {
  const amount = parseAmount(text.trim(), '.') ?? parseAmount(text.trim(), ',');
  return amount ? !amount.code : text === '';
}
