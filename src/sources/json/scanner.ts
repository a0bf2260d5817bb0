import { quote } from '../../choices.js';
import type { Origin } from '../origin.js';

/** Is told a JSON text's parts in order. `depth` is the number of arrays and objects around each. */
export interface JsonListener {
  open(bracket: string, depth: number, line: number): void;
  close(bracket: string, depth: number): void;
  /** Both are given the text as it was written, so that numbers keep every digit. */
  key(token: string, depth: number): void;
  value(token: string, depth: number, line: number): void;
}

type Expected =
  'a value' | 'a value or ]' | 'a name in double quotes' | 'a name in double quotes or }' | ':' | 'a comma';

const LITERAL = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?|true|false|null|NaN|-?Infinity)$/;
const WORD = /[^\s{}[\],:"]+|./sy;

/** Checks JSON as it arrives in pieces. Several values may follow one another, as in JSON Lines. */
export class JsonScanner {
  readonly #open: { bracket: string; line: number }[] = [];
  #expected: Expected = 'a value';
  #rest = '';
  #retryAt = 0;
  #line = 1;

  constructor(
    private readonly listener: JsonListener,
    private readonly origin: Origin,
  ) {}

  scan(piece: string, last: boolean): void {
    const text = this.#rest + piece;
    let at = 0;
    // An unfinished token is scanned again only once the text has doubled, which keeps the time linear.
    while (at < text.length && (last || text.length >= this.#retryAt)) {
      const code = text.charCodeAt(at);
      const blank = code === 32 || code === 9 || code === 10 || code === 13 || code === 0x1a;
      const end = blank ? at + 1 : tokenEnd(text, at);
      if (!last && (end < 0 || (end === text.length && code !== 10))) break;
      if (end < 0) throw this.#fault('a string opens here and its quote is never closed');
      if (!blank) this.#take(text.slice(at, end));
      else if (code === 10 || (code === 13 && text[end] !== '\n')) this.#line++;
      at = end;
    }
    this.#rest = text.slice(at);
    if (text.length >= this.#retryAt) this.#retryAt = this.#rest.length * 2;
    this.origin.checkRowSize(this.#rest.length, this.#line);
    const unclosed = last && this.#open.at(-1);
    if (unclosed)
      throw this.origin.error(
        `this is not valid JSON: the ${unclosed.bracket} here is never closed. The file may be cut short.`,
        { line: unclosed.line },
      );
  }

  #take(token: string): void {
    const [expected, depth, inside] = [this.#expected, this.#open.length, this.#open.at(-1)?.bracket];
    const closer = inside === '[' ? ']' : '}';
    if (inside && token === closer && (expected === 'a comma' || expected.endsWith(closer))) {
      this.#open.pop();
      this.listener.close(token, depth - 1);
      this.#expected = depth > 1 ? 'a comma' : 'a value';
    } else if (token === (expected === 'a comma' ? ',' : expected) && token.length === 1) {
      this.#expected = token === ',' && inside === '{' ? 'a name in double quotes' : 'a value';
    } else if (expected.startsWith('a name') && token.startsWith('"')) {
      this.listener.key(this.#checked(token), depth);
      this.#expected = ':';
    } else if (expected.startsWith('a value') && (token === '[' || token === '{')) {
      if (depth >= this.origin.limits.nesting)
        throw this.origin.overLimit('nesting', 'lists and objects are nested too deeply', 'Flatten them', {
          line: this.#line,
        });
      this.#open.push({ bracket: token, line: this.#line });
      this.listener.open(token, depth, this.#line);
      this.#expected = token === '[' ? 'a value or ]' : 'a name in double quotes or }';
    } else if (expected.startsWith('a value') && (token.startsWith('"') || LITERAL.test(token))) {
      this.listener.value(this.#checked(token), depth, this.#line);
      this.#expected = depth > 0 ? 'a comma' : 'a value';
    } else {
      const known = /^\/[/*]|^#/.test(token)
        ? ' JSON has no comments.'
        : token === closer
          ? ' JSON allows no trailing comma.'
          : '';
      throw this.#fault(
        `${quote(token)} stands where ${expected === 'a comma' ? `a comma or ${closer}` : expected} should`,
        known,
      );
    }
  }

  #checked(token: string): string {
    try {
      if (/[\\\p{Cc}]/u.test(token)) JSON.parse(token);
      return token;
    } catch {
      throw this.#fault(
        `the string ${quote(token.slice(1, -1))} has a line break, a tab or a backslash that is not escaped`,
      );
    }
  }

  #fault(what: string, more = '') {
    return this.origin.error(`this is not valid JSON: ${what}.${more}`, { line: this.#line });
  }
}

/** The position after the token at `start`, or -1 for a string that does not end. */
function tokenEnd(text: string, start: number): number {
  if (text[start] !== '"') {
    WORD.lastIndex = start;
    WORD.test(text);
    return WORD.lastIndex;
  }
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 34) return at + 1;
    if (code === 92) at++;
  }
  return -1;
}

export const stringOf = (token: string): string => (token.includes('\\') ? JSON.parse(token) : token.slice(1, -1));
