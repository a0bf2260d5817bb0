import { quote } from '../choices.js';
import { parseSpan } from './cells/durations.js';
import { type DecimalMark, parseAmount } from './cells/numbers.js';
import { type Cell, type Sheet, textOfCell } from './grid.js';
import type { Origin } from './origin.js';
import type { Spans } from './spans.js';

type Row = readonly Cell[];

/** The decimal mark is not settled yet, so each is tried. */
const MARKS = ['.', ','] as const;

const WORD = /total|sum|gesamt/i;
const WORDS = '(?:grand |sub-?|sous-)?totals?|(?:gesamt|zwischen|end)?summe|gesamt(?:betrag|ergebnis)?|suma?';
const LABEL = new RegExp(`^(?:${WORDS}):?$`, 'i');
const IN_LABEL = new RegExp(`(?:^|\\P{L})(?:${WORDS})(?:$|\\P{L})`, 'iu');

/** How many rows are kept to add up, and how often that is tried. Both bound the work in a long file. */
const [ROWS_KEPT, MOST_TRIES] = [256, 200];

/**
 * Finds rows that add up other rows. A label such as "Subtotal" is proof, and so is a workbook's formula.
 * "North total", "Total Care" and a row with no label are totals only if their figures say so.
 */
export class TotalRows {
  /** The last rows of data, as a ring. Of those that are still spans, the second ring has the row. */
  readonly #kept: (Row | Spans)[] = [];
  readonly #keptRows = new Int32Array(ROWS_KEPT);
  #count = 0;
  #tries = 0;
  /** When the tries are used up, the row that ends the file still gets one. */
  #untried: { record: Row; label: string | undefined; line: number; count: number } | undefined;
  #found = 0;
  #first: { label: string; line: number } | undefined;

  constructor(private readonly sheet: Sheet) {}

  see(record: Row, line: number): void {
    const label = labelOf(record);
    const suspect = label !== undefined || (record[0] === '' && this.#lacksLabel(record));
    const proven = this.sheet.sumLines?.has(line) || (label !== undefined && isProof(label, record));
    const tried = suspect && !proven && this.#tries++ < MOST_TRIES;
    if (proven || (tried && this.#isSum(record, label))) this.#note(label, line);
    else if (suspect && !tried) this.#untried = { record, label, line, count: this.#count };
    else this.#kept[this.#count++ % ROWS_KEPT] = record;
  }

  /** The same as `see` for each record. One that starts with no word for a total is only kept. */
  seeSpans(spans: Spans, lines: readonly number[]): void {
    const { bounds, width } = spans;
    const isPlain = (at: number) => {
      const start = bounds[at] as number;
      const end = bounds[at + 1] as number;
      return (
        start >= 0 && end > start && ((spans.codes[start] as number) <= 57 || !WORD.test(spans.text.slice(start, end)))
      );
    };
    for (let row = 0; row < lines.length; row++) {
      const at = 2 * row * width;
      if (isPlain(at) && (width === 1 || isPlain(at + 2))) {
        this.#keptRows[this.#count % ROWS_KEPT] = row;
        this.#kept[this.#count++ % ROWS_KEPT] = spans;
      } else this.see(spans.record(row), lines[row] as number);
    }
  }

  report(origin: Origin): void {
    const last = this.#untried;
    if (last?.count === this.#count && this.#isSum(last.record, last.label)) this.#note(last.label, last.line);
    if (!this.#first) return;
    const { label, line } = this.#first;
    const others = this.#found > 1 ? `, the first of ${this.#found}` : '';
    const message = `the row${label && ` (${quote(label)})`} looks like a total${others}. It is kept as data, so remove it or sums will count it twice.`;
    origin.warn('TOTAL_ROW', message, { line });
  }

  #above(distance: number): Row | undefined {
    if (distance > Math.min(this.#count, ROWS_KEPT)) return undefined;
    const at = (this.#count - distance) % ROWS_KEPT;
    const kept = this.#kept[at];
    return kept && 'bounds' in kept ? kept.record(this.#keptRows[at] as number) : kept;
  }

  /** Figures alone, under a row that starts further left. */
  #lacksLabel(record: Row): boolean {
    const start = (row: Row) => row.findIndex((cell) => cell !== '');
    return start(this.#above(1) ?? record) < start(record) && record.every(isFigureOrEmpty);
  }

  #note(label = '', line: number): void {
    this.#first ??= { label, line };
    this.#found++;
  }

  #isSum(record: Row, label: string | undefined): boolean {
    return record.some((cell, at) => MARKS.some((mark) => this.#addsUp(figureOf(cell, mark), at, mark, label)));
  }

  /** With a label, it may be the sum of any rows just above. With none, it must be that of them all. */
  #addsUp(figure: number | undefined, column: number, mark: DecimalMark, label: string | undefined): boolean {
    if (!figure) return false;
    const matches = (sum: number) => Math.abs(sum - figure) <= Math.abs(figure) * 1e-9;
    let [sum, terms] = [0, 0];
    for (let distance = 1, row = this.#above(1); row; row = this.#above(++distance)) {
      const term = figureOf(row[column], mark) ?? 0;
      sum += term;
      if (term !== 0) terms++;
      if (label !== undefined && terms > 1 && matches(sum)) return true;
    }
    // The rows that are no longer kept cannot be added, but no ordinary figure outgrows so many others.
    if (this.#count > ROWS_KEPT) return terms * 2 > ROWS_KEPT && Math.abs(figure) > Math.abs(sum);
    return terms > 1 && matches(sum);
  }
}

/** A label with a word for a total in it, from the first two cells that are filled. This runs for every row. */
function labelOf(record: Row): string | undefined {
  for (let at = 0, seen = 0; at < record.length && seen < 2; at++) {
    const text = textOfCell(record[at]);
    if (text === '') continue;
    seen++;
    if (text.charCodeAt(0) > 57 && WORD.test(text) && IN_LABEL.test(text)) return text.trim();
  }
  return undefined;
}

/** Beside other words, Total may be a company. */
const isProof = (label: string, record: Row) =>
  LABEL.test(label) && record.filter((cell) => !isFigureOrEmpty(cell)).length === 1;

const isFigureOrEmpty = (cell: Cell) => cell === '' || (figureOf(cell, '.') ?? figureOf(cell, ',')) !== undefined;

function figureOf(cell: Cell | undefined, mark: DecimalMark): number | undefined {
  if (typeof cell !== 'string') return cell?.kind === 'number' ? Number(cell.amount.digits) : undefined;
  const amount = parseAmount(cell.trim(), mark);
  return amount ? Number(amount.digits) : parseSpan(cell);
}
