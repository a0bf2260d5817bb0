import { type Align, lazyPackage } from '../../format.js';
import { characterSet } from '../byte-writer.js';

const stringWidth = lazyPackage<typeof import('fast-string-width')>('fast-string-width');

/** Latin letters and the like: one line, no control character, and a column each. */
export const SIMPLE = /^[\x20-\x7e\xa0-\xac\xae-\u02ff]*$/;
export const SIMPLE_SET = characterSet(SIMPLE);

/** A colour code, with its parameters. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: the code starts with one
export const SGR = /\x1b\[([\d;:]*)m/g;

/** What takes no room in a terminal, though fast-string-width gives it a column. */
const INVISIBLE = /[\u061c\u200b\u200c\u200e\u200f\u2060-\u2064\ufeff]|\u200d(?!\p{Extended_Pictographic})/gu;

/** With no limit on the width, prose still wraps here. */
export const PROSE_WIDTH = 100;

let graphemes: Intl.Segmenter | undefined;

/** How many columns of a terminal a harmless line takes, painted or not. */
export function widthOf(line: string): number {
  if (SIMPLE.test(line)) return line.length;
  const shown = line.replace(SGR, '');
  if (SIMPLE.test(shown)) return shown.length;
  // Terminals join Hangul letters into syllables, and give a column to a spacing mark.
  return stringWidth().default(
    shown
      .normalize()
      .replace(INVISIBLE, '')
      .replace(/\p{Mc}/gu, ' '),
  );
}

export const widest = (lines: readonly string[]) => lines.reduce((most, line) => Math.max(most, widthOf(line)), 0);

/** Makes line ends `\n`, tabs spaces and control characters visible, so that data cannot steer a terminal. */
export function harmless(text: string): string {
  if (SIMPLE.test(text)) return text;
  return text.replace(/\r\n|[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (control) => {
    if (/[\n\r\u2028\u2029]/.test(control)) return '\n';
    if (control === '\t') return '    ';
    const code = control.charCodeAt(0);
    return code < 32 ? String.fromCharCode(0x2400 + code) : `<U+${code.toString(16).toUpperCase().padStart(4, '0')}>`;
  });
}

/** A text's lines, made harmless. */
export const linesOf = (text: string) => (SIMPLE.test(text) ? [text] : harmless(text).split('\n'));

/**
 * Breaks harmless text into lines of at most `width`, between words unless `anywhere`, and never inside a character.
 * Each line is a piece of the text as it stands.
 */
export function wrap(text: string, width: number, anywhere = false): string[] {
  return text.split('\n').flatMap((line) => (widthOf(line) <= width ? line : wrapLine(line, width, anywhere)));
}

function wrapLine(line: string, width: number, anywhere: boolean): string[] {
  const lines: string[] = [];
  let [current, used] = ['', 0];
  const add = (space: string, piece: string) => {
    const needed = widthOf(piece);
    if (current !== '' && used + space.length + needed > width) {
      lines.push(current);
      [current, used] = [piece, needed];
    } else [current, used] = [current + space + piece, used + space.length + needed];
  };
  for (const [, space = '', word = ''] of line.trimEnd().matchAll(/( *)([^ ]+)/g)) {
    const indent = current === '' && space.length + widthOf(word) > width ? '' : space;
    if (!anywhere && widthOf(word) <= width) add(indent, word);
    else for (const [at, character] of charactersOf(word).entries()) add(at === 0 ? indent : '', character);
  }
  return [...lines, current];
}

/** As many whole characters from the start of a line as fit. */
export function cut(line: string, width: number): string {
  let [kept, used] = ['', 0];
  for (const character of charactersOf(line)) {
    used += widthOf(character);
    if (used > width) break;
    kept += character;
  }
  return kept;
}

export function charactersOf(text: string): string[] {
  if (SIMPLE.test(text)) return [...text];
  graphemes ??= new Intl.Segmenter('en');
  // Intl.Segmenter takes quadratic time, so a long text goes in pieces.
  const characters: string[] = [];
  for (let at = 0; at < text.length; at += 256) {
    // The last character may be incomplete, and half of a surrogate pair after it counts as another.
    const piece = characters.splice(-2).join('') + text.slice(at, at + 256);
    for (const { segment } of graphemes.segment(piece)) characters.push(segment);
  }
  return characters;
}

/** The spaces before a line that leaves `spare` columns free. */
export const leadOf = (spare: number, align: Align) =>
  align === 'right' ? spare : align === 'center' ? spare >> 1 : 0;

export function pad(line: string, width: number, align: Align): string {
  const spare = width - widthOf(line);
  if (spare <= 0) return line;
  const before = leadOf(spare, align);
  return ' '.repeat(before) + line + ' '.repeat(spare - before);
}

/** Where the reader will wrap a text is not known, so only its own line breaks count towards `maxLines`. */
export function firstLines(text: string, maxLines: number | undefined, ellipsis: string): string {
  if (maxLines === undefined) return text;
  const lines = linesOf(text);
  return lines.length > maxLines ? lines.slice(0, maxLines).join('\n') + ellipsis : text;
}
