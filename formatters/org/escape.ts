import type { Look, Span } from '../../format.js';
import { linesOf } from '../monospace/lines.js';

/** A zero-width space, which is Org's only escape character. */
const FENCE = '\u200b';

/** The places inside a line where a fence breaks up syntax. */
const SYNTAX = new RegExp(
  [
    /(?<=\[)(?=[[\d%/#]|fn:|cite)|(?<=\])(?=\])/, // links, timestamps, cookies, footnotes
    /(?<=<)(?=\S)/, // targets, timestamps, width cookies
    /(?<=\\)(?=\S)/, // entities and LaTeX
    /(?<=\{)(?=\{)|(?<=@)(?=@)/, // macros and export snippets
    /(?<=\b(?:src|call))(?=_)/, // inline code, which is run on export
    /(?<=[a-z])(?=:\S)/, // plain links, `shell:` and `elisp:` among them
    /(?<=local variables)(?=:)/, // settings for Emacs itself
    /(?<=:)(?=:)/, // description lists
  ]
    .map(({ source }) => source)
    .join('|'),
  'gi',
);

/** A mark that could open emphasis. Emacs takes the fence for a space and other readers do not, so it gets two. */
const OPENING = /(?<=^|[-\s('"{\u200b])[*/_=~+](?=\S)/g;

type Emphasis = Partial<Pick<Look, 'bold' | 'italic' | 'underline'> & Pick<Span, 'strike'>>;

/** One line of plain text. `alone` says that nothing else in its paragraph could close what it opens. */
function plain(text: string, alone: boolean): string {
  const closes = (mark: string, at: number, all: string) => !alone || all.includes(mark, at + 1);
  const fenced = text
    .replace(SYNTAX, FENCE)
    .replace(OPENING, (mark, at, all) => (closes(mark, at, all) ? FENCE + mark + FENCE : mark))
    .replaceAll('|', '\\vert{}');
  return fenced.includes('$') && closes('$', text.indexOf('$'), text) ? fenced.replaceAll('$', '\\dollar{}') : fenced;
}

/** Org cannot emphasise text that holds the mark, or that starts with a fence. The text matters more. */
function emphasised(source: string, { bold, italic, underline, strike }: Emphasis): string {
  if (!(bold || italic || underline || strike)) return source;
  const core = source.trim();
  if (core === '' || core.startsWith(FENCE) || core.endsWith(FENCE)) return source;
  const marks = [strike && '+', underline && '_', italic && '/', bold && '*'];
  const marked = marks.reduce<string>(
    (inner, mark) => (mark && !new RegExp(`[${mark}](?![\\p{L}\\d])`, 'u').test(core) ? mark + inner + mark : inner),
    core,
  );
  return source.replace(core, () => marked);
}

/** Text within a line of prose. */
export function inline(text: string, emphasis: Emphasis = {}, alone = true): string {
  const lines = linesOf(text);
  return lines.map((line) => emphasised(plain(line, alone && lines.length === 1), emphasis)).join('\n');
}

/** Escaped text as a cell, which has one line. It must not be a formula, or a mark that gives its row a meaning. */
export function inCell(source: string): string {
  return source.replaceAll('\n', ' ').replace(/^(?=:?=|[#*!$^_/]$)/, FENCE);
}

export function cell(text: string, emphasis: Emphasis = {}): string {
  return inCell(inline(linesOf(text).join(' ').trim(), emphasis));
}

/** Escaped lines as a paragraph. None may start a headline, a list, a keyword or a drawer. */
export function paragraph(source: string): string {
  const start = /^\s*(?=[-#:%]|[*+]+(?:\s|$)|(?:\d+|[A-Za-z])[.)](?:\s|$)|[A-Z]+:)|^\s*$/;
  return source
    .split('\n')
    .map((line) => line.replace(start, `$&${FENCE}`))
    .join(' \\\\\n');
}

/** Escaped text as a headline, with no keyword such as `COMMENT` and no tag such as `:noexport:`. */
export function headline(source: string, level: number): string {
  const text = source.replaceAll('\n', ' ').trim();
  return `${'*'.repeat(level)} ${text.replace(/^(?=[A-Z]{2,}\b|Footnotes$)|(?<=:)$/g, FENCE)}`;
}

export function link(address: string, source = ''): string {
  const target = address.replace(/[[\]\\|]/g, encodeURIComponent);
  const description = source.replaceAll('\n', ' ').replace(/\]$/, `]${FENCE}`);
  return description === '' ? `[[${target}]]` : `[[${target}][${description}]]`;
}
