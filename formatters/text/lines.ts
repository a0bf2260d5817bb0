import { type Align, lazyPackage } from '../../format.js';

const stringWidth = lazyPackage<typeof import('fast-string-width')>('fast-string-width');

/** Latin letters and the like: one line, no control character, and a column each. */
const SIMPLE = /^[\x20-\x7e\xa0-\xac\xae-\u02ff]*$/;

let graphemes: Intl.Segmenter | undefined;

/** How many columns of a terminal a line takes. */
export function widthOf(line: string): number {
  return SIMPLE.test(line) ? line.length : stringWidth().default(line);
}

/** A text's lines, with tabs as spaces and control characters made visible, so that data cannot steer a terminal. */
export function linesOf(text: string): string[] {
  if (SIMPLE.test(text)) return [text];
  return text.split(/\r\n|[\n\r\u2028\u2029]/).map((line) =>
    line.replaceAll('\t', '    ').replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (control) => {
      const code = control.charCodeAt(0);
      return code < 32 ? String.fromCharCode(0x2400 + code) : `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
    }),
  );
}

/** Breaks text into lines of at most `width`, between words where it can, and never inside a character. */
export function wrap(text: string, width: number): string[] {
  return linesOf(text).flatMap((line) => (widthOf(line) <= width ? line : wrapLine(line, width)));
}

function wrapLine(line: string, width: number): string[] {
  const lines: string[] = [];
  let [current, used] = ['', 0];
  const add = (space: string, piece: string) => {
    const needed = widthOf(piece);
    if (used > 0 && used + space.length + needed > width) {
      lines.push(current);
      [current, used] = [piece, needed];
    } else [current, used] = [current + space + piece, used + space.length + needed];
  };
  for (const [, space = '', word = ''] of line.matchAll(/( *)([^ ]+)/g)) {
    const indent = used === 0 && space.length + widthOf(word) > width ? '' : space;
    if (widthOf(word) <= width) add(indent, word);
    else for (const [at, character] of charactersOf(word).entries()) add(at === 0 ? indent : '', character);
  }
  return [...lines, current];
}

function charactersOf(word: string): string[] {
  if (SIMPLE.test(word)) return [...word];
  graphemes ??= new Intl.Segmenter('en');
  return Array.from(graphemes.segment(word), ({ segment }) => segment);
}

export function pad(line: string, width: number, align: Align): string {
  const spare = width - widthOf(line);
  if (spare <= 0) return line;
  const before = align === 'right' ? spare : align === 'center' ? spare >> 1 : 0;
  return ' '.repeat(before) + line + ' '.repeat(spare - before);
}
