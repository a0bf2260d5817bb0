import type { Cell, Records } from '../grid.js';
import type { Origin } from '../origin.js';

const [TAB, LF, CR, SPACE, QUOTE, EQUALS, NO_BREAK_SPACE] = [9, 10, 13, 32, 34, 61, 160];

/** No sane record is this long, and looking further for a closing quote would fill the memory. */
const LONGEST_RECORD = 64 * 1024 * 1024;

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
  /** Set by `#quoted`: the field's text, and the line ends inside it. */
  #field = '';
  #breaks = 0;

  constructor(separator: string, origin: Origin) {
    this.#separator = separator.charCodeAt(0);
    this.#origin = origin;
  }

  /** The records that `piece` completes. The last piece also completes one that has no line end. */
  scan(piece: string, last: boolean): Records {
    // Old DOS programs end a file with Ctrl-Z.
    const text = last ? (this.#rest + piece).replace(/\cZ$/, '') : this.#rest + piece;
    const records = { cells: [] as Cell[][], lines: [] as number[] };
    let at = 0;
    // An unfinished record is scanned again only once the text has doubled, which keeps the time linear.
    while (at < text.length && (last || text.length >= this.#retryAt)) {
      const record: Cell[] = [];
      const line = this.#line;
      const next = this.#record(text, at, last, record);
      if (next < 0) {
        this.#line = line;
        break;
      }
      if (this.#line > line + 1 && this.swallowedAt === undefined && holdsRows(record, this.#separator))
        this.swallowedAt = line;
      records.cells.push(record);
      records.lines.push(line);
      at = next;
    }
    this.#rest = text.slice(at);
    if (text.length >= this.#retryAt) this.#retryAt = this.#rest.length * 2;
    if (this.#rest.length > LONGEST_RECORD) {
      throw this.#origin.error('this row does not end within 64 MB. Look for a quote that is never closed.', {
        line: this.#line,
      });
    }
    return records;
  }

  /** Fills `record` and gives the start of the next one, or -1 if the text ends first. */
  #record(text: string, start: number, last: boolean, record: Cell[]): number {
    const separator = this.#separator;
    const { length } = text;
    for (let at = start; ; at++) {
      let code = text.charCodeAt(at);
      while (code !== separator && isPadding(code)) code = text.charCodeAt(++at);
      if (code === QUOTE) {
        at = this.#quoted(text, at, last);
        if (at < 0) return -1;
        record.push(
          this.#field.charCodeAt(0) === EQUALS && /^="\d+"$/.test(this.#field)
            ? protectedText(this.#field)
            : this.#field,
        );
        this.#line += this.#breaks;
        code = text.charCodeAt(at);
      } else {
        const from = at;
        const formula = code === EQUALS;
        while (at < length && code !== separator && code !== LF && code !== CR) code = text.charCodeAt(++at);
        let end = at;
        while (end > from && isPadding(text.charCodeAt(end - 1))) end--;
        record.push(formula ? protectedText(text.slice(from, end)) : text.slice(from, end));
      }
      if (code === separator) continue;
      if (!last && at >= (code === CR ? length - 1 : length)) return -1;
      this.#line++;
      return code === CR && text.charCodeAt(at + 1) === LF ? at + 2 : at + 1;
    }
  }

  /** Reads the field that opens with a quote at `open`, and gives the position after it, or -1 if the text ends first. */
  #quoted(text: string, open: number, last: boolean): number {
    let close = text.indexOf('"', open + 1);
    let doubled = false;
    while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) [close, doubled] = [text.indexOf('"', close + 2), true];
    if (close < 0 && !last) return -1;
    const inside = text.slice(open + 1, close);
    this.#breaks = inside.includes('\n') || inside.includes('\r') ? (inside.match(/\r\n?|\n/g)?.length ?? 0) : 0;
    let end = close + 1;
    while (text.charCodeAt(end) !== this.#separator && isPadding(text.charCodeAt(end))) end++;
    if (close >= 0 && this.#endsField(text, end)) {
      this.#field = doubled ? inside.replaceAll('""', '"') : inside;
      return end;
    }
    if (close < 0 || this.#breaks > 0) {
      const message = 'a quote opens here and is never closed. Close it, or write a quote inside a cell as two ("").';
      throw this.#origin.error(message, { line: this.#line });
    }
    // "Big" Joe, or "say "hi" now": the inner quotes are characters.
    this.strayQuotes++;
    while (!this.#endsField(text, end)) end++;
    const literal = text.slice(open, end).trimEnd();
    this.#field = literal.endsWith('"') ? literal.slice(1, -1).replaceAll('\\"', '"') : literal;
    return end;
  }

  #endsField(text: string, at: number): boolean {
    const code = text.charCodeAt(at);
    return at >= text.length || code === this.#separator || code === LF || code === CR;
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
