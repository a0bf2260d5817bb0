import type { Look } from '../../format.js';
import { linesOf } from '../monospace/lines.js';

/** What could start markup inside a line. The rest is left alone, so that the source stays readable. */
const MARKUP = new RegExp(
  [
    /[\\`*[\]<|~]/, // code, emphasis, links, HTML, cells
    /(?<![\p{L}\d])_|_(?![\p{L}\d])/u, // inside a word, it is no emphasis
    /&(?=#?\w+;)/, // entities
    /:(?=\/\/)|(?<=www)\.|@/, // addresses that become links of their own accord
    /\$(?=[^$]*\$)/, // mathematics
  ]
    .map(({ source }) => source)
    .join('|'),
  'giu',
);

const entities = (text: string) => Array.from(text, (character) => `&#${character.codePointAt(0)};`).join('');

type Emphasis = Partial<Pick<Look, 'bold' | 'italic' | 'underline'>>;

/** Plain text as one line of Markdown, for a cell. */
export function inline(text: string, { bold, italic, underline }: Emphasis = {}): string {
  if (text === '') return '';
  const escaped = linesOf(text)
    .join('\n')
    .replace(MARKUP, '\\$&')
    .replaceAll('\n', '<br>')
    // Space at the ends would be trimmed, and would keep emphasis from working.
    .replace(/^\s+|\s$/g, entities);
  const stars = (bold ? '**' : '') + (italic ? '*' : '');
  return underline ? `<ins>${stars}${escaped}${stars}</ins>` : stars + escaped + stars;
}

/** The same at the start of a line, where a heading, a list or a quotation could begin. */
export function line(text: string, emphasis: Emphasis = {}): string {
  const source = inline(text, emphasis);
  return source.replace(/^[-+#>=:]/, '\\$&').replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}

export function heading(text: string, level: number): string {
  return `${'#'.repeat(level)} ${inline(text).replace(/#$/, '\\#')}`;
}

export function link(source: string, address: string): string {
  return `[${source}](${address.replace(/[\\()<>]|&(?=#?\w+;)/g, '\\$&')})`;
}
