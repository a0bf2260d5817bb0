import { type Cell, type Records, textOfCell } from '../grid.js';
import type { Origin } from '../origin.js';
import { Spans } from '../spans.js';

const [TAB, LF, CR, SPACE, QUOTE, EQUALS, NO_BREAK_SPACE] = [9, 10, 13, 32, 34, 61, 160];
const BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0;

/**
 * Splits delimited text into records. It takes any line ends, trims spaces outside quotes, and keeps
 * a stray quote as a character.
 */
export class CsvScanner {
  /** How many quoted fields did not end where a field should. A wrong separator makes many. */
  strayQuotes = 0;
  /** The first line on which a quoted cell seems to have swallowed rows. */
  swallowedAt: number | undefined;
  readonly #separator: number;
  readonly #origin: Origin;
  #rest = '';
  #retryAt = 0;
  #line = 1;
  /** Of the text in hand: its code units with a line end after them, and the bounds of its cells so far. */
  #codes = new Uint16Array(0);
  #bounds = new Int32Array(0);
  #used = 0;
  #rewritten: Cell[] = [];
  /** Whether the last record had a cell that is not empty. */
  #filled = false;
  /** How much of the text follows a quote that it does not close. */
  #unclosed = 0;

  constructor(separator: string, origin: Origin) {
    this.#separator = separator.charCodeAt(0);
    this.#origin = origin;
  }

  /** The records that `piece` completes. The last piece also completes one that has no line end. */
  scan(piece: string, last: boolean): Records {
    // Old DOS programs end a file with Ctrl-Z.
    const text = last ? (this.#rest + piece).replace(/\cZ$/, '') : this.#rest + piece;
    const lines: number[] = [];
    const ends: number[] = [];
    let at = 0;
    let even = true;
    const { cellSize, columns } = this.#origin.limits;
    // An unfinished record is scanned again only once the text has doubled, which keeps the time linear.
    const due = last || text.length >= this.#retryAt;
    this.#take(due ? text : '');
    while (due && at < text.length) {
      const line = this.#line;
      const used = this.#used;
      const next = this.#record(text, at, last);
      if (next < 0 || next - at > cellSize || this.#used - used > 2 * columns) this.#checkLimits(text, used, line);
      if (next < 0) {
        [this.#line, this.#used] = [line, used];
        break;
      }
      if (this.#line > line + 1 && this.swallowedAt === undefined) {
        if (holdsRows(this.#spans(text, this.#bounds, 0).cells(used / 2, this.#used / 2), this.#separator))
          this.swallowedAt = line;
      }
      ends.push(this.#used / 2);
      lines.push(line);
      even &&= this.#filled && this.#used === 2 * lines.length * (ends[0] as number);
      at = next;
    }
    this.#rest = text.slice(at);
    if (text.length >= this.#retryAt) this.#retryAt = this.#rest.length * 2;
    this.#origin.checkRowSize(this.#rest.length, this.#line);
    const spans = this.#spans(text, this.#bounds.slice(0, this.#used), ends[0] ?? 0);
    return new Scanned(lines, spans, ends, even && lines.length > 0);
  }

  /** For the record in hand, whose bounds begin at `from`. Only one that is long or unfinished needs this. */
  #checkLimits(text: string, from: number, line: number): void {
    const origin = this.#origin;
    origin.checkColumns((this.#used - from) / 2, line);
    for (const cell of this.#spans(text, this.#bounds, 0).cells(from / 2, this.#used / 2))
      origin.checkCellSize(textOfCell(cell).length, line);
    // Doubled quotes may halve it.
    origin.checkCellSize(this.#unclosed / 2 - 1, line, 'Look for a quote that is never closed');
  }

  #spans(text: string, bounds: Int32Array, width: number): Spans {
    return new Spans(text, this.#codes, bounds, this.#rewritten, width);
  }

  /** A typed array is read faster than a string, and the line end after the text spares each loop a test. */
  #take(text: string): void {
    if (this.#codes.length <= text.length) this.#codes = new Uint16Array(text.length + 1024);
    const bytes = Buffer.from(this.#codes.buffer, 0, 2 * text.length);
    bytes.write(text, 'utf16le');
    if (BIG_ENDIAN) bytes.swap16();
    this.#codes[text.length] = LF;
    [this.#used, this.#rewritten, this.#unclosed] = [0, [], 0];
  }

  #add(start: number, end: number): void {
    if (this.#used === this.#bounds.length) {
      const bounds = new Int32Array(2 * this.#used + 1024);
      bounds.set(this.#bounds);
      this.#bounds = bounds;
    }
    this.#bounds[this.#used++] = start;
    this.#bounds[this.#used++] = end;
    if (start !== end) this.#filled = true;
  }

  #addRewritten(cell: Cell): void {
    if (cell === '') this.#add(0, 0);
    else this.#add(-1, this.#rewritten.push(cell) - 1);
  }

  /**
   * Adds cells for as long as each ends in a separator and has nothing to trim or unquote, and gives where the next
   * starts. Nearly all of a file goes through this loop, so it keeps its state in variables.
   */
  #plainCells(start: number): number {
    const separator = this.#separator | 0;
    const codes = this.#codes;
    const bounds = this.#bounds;
    let used = this.#used | 0;
    let from = start | 0;
    while (used < bounds.length) {
      let at = from;
      let code = codes[at] as number;
      if (code <= QUOTE || code === EQUALS || code === NO_BREAK_SPACE || code === separator) break;
      do code = codes[++at] as number;
      while (code !== separator && code > CR);
      const final = codes[at - 1] as number;
      if (code !== separator || final === SPACE || final === NO_BREAK_SPACE) break;
      bounds[used++] = from;
      bounds[used++] = at;
      from = at + 1;
    }
    if (from > start) this.#filled = true;
    this.#used = used;
    return from;
  }

  /** Adds a record's cells and gives the start of the next one, or -1 if the text ends first. */
  #record(text: string, start: number, last: boolean): number {
    const separator = this.#separator;
    const codes = this.#codes;
    this.#filled = false;
    for (let at = start; ; at++) {
      at = this.#plainCells(at);
      let code = codes[at] as number;
      while (code !== separator && isPadding(code)) code = codes[++at] as number;
      if (code === QUOTE) {
        at = this.#quoted(text, at, last);
        if (at < 0) return -1;
        code = codes[at] as number;
      } else {
        const from = at;
        while (code !== separator && (code > CR || (code !== LF && code !== CR))) code = codes[++at] as number;
        let end = at;
        while (end > from && isPadding(codes[end - 1] as number)) end--;
        if (codes[from] === EQUALS) this.#addRewritten(protectedText(text.slice(from, end)));
        else this.#add(from, end);
      }
      if (code === separator) continue;
      if (!last && at >= (code === CR ? text.length - 1 : text.length)) return -1;
      this.#line++;
      return code === CR && codes[at + 1] === LF ? at + 2 : at + 1;
    }
  }

  /** Adds the field that opens with a quote at `open`, and gives the position after it, or -1 if the text ends first. */
  #quoted(text: string, open: number, last: boolean): number {
    const codes = this.#codes;
    let close = open + 1;
    let breaks = 0;
    let doubled = false;
    for (; close < text.length; close++) {
      const code = codes[close];
      if (code === CR || (code === LF && codes[close - 1] !== CR)) breaks++;
      if (code !== QUOTE) continue;
      if (codes[close + 1] !== QUOTE) break;
      close++;
      doubled = true;
    }
    const closed = close < text.length;
    if (!closed && !last) {
      this.#unclosed = text.length - open;
      return -1;
    }
    let end = close + 1;
    while (closed && codes[end] !== this.#separator && isPadding(codes[end] as number)) end++;
    if (closed && this.#endsField(text, end)) {
      if (doubled) this.#addQuoted(text.slice(open + 1, close).replaceAll('""', '"'));
      else this.#add(open + 1, close);
      this.#line += breaks;
      return end;
    }
    if (!closed || breaks > 0) {
      const message = 'a quote opens here and is never closed. Close it, or write a quote inside a cell as two ("").';
      throw this.#origin.error(message, { line: this.#line });
    }
    // "Big" Joe, or "say "hi" now": the inner quotes are characters.
    this.strayQuotes++;
    while (!this.#endsField(text, end)) end++;
    const literal = text.slice(open, end).trimEnd();
    this.#addQuoted(literal.endsWith('"') ? literal.slice(1, -1).replaceAll('\\"', '"') : literal);
    return end;
  }

  #addQuoted(field: string): void {
    this.#addRewritten(/^="\d+"$/.test(field) ? protectedText(field) : field);
  }

  #endsField(text: string, at: number): boolean {
    const code = text.charCodeAt(at);
    return at >= text.length || code === this.#separator || code === LF || code === CR;
  }
}

class Scanned implements Records {
  readonly spans: Spans | undefined;
  #cells: Cell[][] | undefined;

  /** `ends` counts the cells up to the end of each record. */
  constructor(
    readonly lines: number[],
    private readonly all: Spans,
    private readonly ends: readonly number[],
    even: boolean,
  ) {
    this.spans = even ? all : undefined;
  }

  get cells(): Cell[][] {
    this.#cells ??= this.ends.map((end, row) => this.all.cells(this.ends[row - 1] ?? 0, end));
    return this.#cells;
  }
}

/** Exporters write `="00420"` so that a spreadsheet keeps the zeros. */
function protectedText(field: string): Cell {
  const text = /^="([^"]*)"$/.exec(field)?.[1];
  return text === undefined ? field : text && { kind: 'text', text };
}

/** Two ditto marks make one quoted cell of all between them. Each of its lines then completes a row. */
function holdsRows(record: readonly Cell[], separatorCode: number): boolean {
  const separator = String.fromCharCode(separatorCode);
  return record.some((cell, at) => {
    if (typeof cell !== 'string' || record.length < 2 || !cell.includes(separator)) return false;
    const lines = cell.split(/\r\n?|\n/);
    const last = lines.length - 1;
    // Two lines of an address fit by chance, so of those the quote must also stand alone.
    if (last === 0 || (last === 1 && lines[0]?.split(separator)[0]?.trim() !== '')) return false;
    const outside = (index: number) => (index === 0 ? at : index === last ? record.length - at - 1 : 0);
    return lines.every((line, index) => line.split(separator).length + outside(index) === record.length);
  });
}

function isPadding(code: number): boolean {
  return code === SPACE || code === TAB || code === NO_BREAK_SPACE;
}
