import type { Terminal } from '../../format.js';
import { cut, harmless, widest, widthOf, wrap } from '../monospace/lines.js';
import { colorCode, contrastTo } from './colors.js';
import { type Mark, type Marked, paint, paintLine, readColors } from './marks.js';
import type { TextSettings } from './settings.js';

/** How text is written. */
export interface Pen {
  readonly bold?: boolean | undefined;
  readonly italic?: boolean | undefined;
  readonly underline?: boolean | undefined;
  readonly muted?: boolean | undefined;
  readonly color?: string | undefined;
  readonly fill?: string | undefined;
}

/** A pen for whatever a global pattern matches. */
export interface Marker extends Pen {
  readonly pattern: RegExp;
}

export interface Setting {
  readonly pen?: Pen | undefined;
  /** Break lines at any character, and not between words. */
  readonly anywhere?: boolean | undefined;
  readonly clamp?: { readonly lines: number; readonly ellipsis: string } | undefined;
  readonly markers?: readonly Marker[] | undefined;
  /** From this index on, the text is muted. */
  readonly detailAt?: number | undefined;
}

export const BOLD: Pen = { bold: true };

const MUTED = '2';
const NO_MARKS: readonly Mark[] = [];

/** In bits, and 0 for no codes at all. */
function depthOf(ansi: TextSettings['ansi'], terminal: Terminal | undefined): number {
  if (typeof ansi === 'number') return ansi;
  if (!ansi || (ansi === 'auto' && (!terminal || process.env.NO_COLOR))) return 0;
  const depth = terminal && (terminal.getColorDepth?.() ?? 4);
  return depth && depth > 1 ? depth : ansi === true ? 8 : 0;
}

/** The one way from a caller's text to the output: it makes the text harmless, wraps it and colours it. */
export class Ink {
  readonly #depth: number;
  readonly #keepColors: boolean;
  readonly #codes = new WeakMap<Pen, string>();
  readonly #fills = new Map<string, string>();

  constructor({ ansi, keepColors }: Pick<TextSettings, 'ansi' | 'keepColors'>, terminal?: Terminal) {
    this.#depth = depthOf(ansi, terminal);
    this.#keepColors = keepColors;
  }

  get colored(): boolean {
    return this.#depth > 0;
  }

  /** The characters that a text shows. */
  shown(text: string): string {
    return this.#keepColors ? this.#read(text).text : harmless(text);
  }

  /** The width of a text's widest line. */
  width(text: string): number {
    const shown = this.shown(text);
    return shown.includes('\n') ? widest(shown.split('\n')) : widthOf(shown);
  }

  /** A text's lines, none wider than `width` unless one character is. */
  lines(source: string, width: number, setting: Setting = {}): string[] {
    const { text, marks } = this.#read(source);
    const lines = wrap(text, width, setting.anywhere);
    const ending = setting.clamp ? clampLines(lines, text, width, setting.clamp) : '';
    const base = this.codes(setting.pen);
    const all = this.colored ? [...marks, ...this.#marks(source, text, setting)] : NO_MARKS;
    const starts = all.length > 0 ? startsOf(lines, text) : undefined;
    return lines.map((line, at) =>
      paintLine(at === lines.length - 1 ? line + ending : line, starts?.[at] ?? 0, all, base),
    );
  }

  /** Spaces that carry a cell's fill, and none of its underlining. */
  spaces(count: number, fill: string | undefined): string {
    const spaces = ' '.repeat(Math.max(0, count));
    if (!fill || !this.colored) return spaces;
    if (!this.#fills.has(fill)) this.#fills.set(fill, colorCode(fill, this.#depth, true));
    return paint(spaces, this.#fills.get(fill) as string);
  }

  /** A pen's SGR parameters, made once. */
  codes(pen: Pen | undefined): string {
    if (!pen || !this.colored) return '';
    let codes = this.#codes.get(pen);
    if (codes === undefined) {
      const color = pen.color ?? (pen.fill && contrastTo(pen.fill));
      codes = [
        pen.bold && '1',
        pen.muted && MUTED,
        pen.italic && '3',
        pen.underline && '4',
        color && colorCode(color, this.#depth, false),
        pen.fill && colorCode(pen.fill, this.#depth, true),
      ]
        .filter(Boolean)
        .join(';');
      this.#codes.set(pen, codes);
    }
    return codes;
  }

  #read(text: string): Marked {
    return this.#keepColors && text.includes('\x1b') ? readColors(text) : { text: harmless(text), marks: NO_MARKS };
  }

  #marks(source: string, text: string, { markers = [], detailAt }: Setting): Mark[] {
    const marks: Mark[] = [];
    if (detailAt !== undefined)
      marks.push({ from: this.shown(source.slice(0, detailAt)).length, to: text.length, codes: MUTED });
    for (const marker of markers) {
      const codes = this.codes(marker);
      for (const { 0: match, index } of text.matchAll(marker.pattern))
        if (match && codes) marks.push({ from: index, to: index + match.length, codes });
    }
    return marks;
  }
}

/** Where each of a text's wrapped lines starts in it. */
function startsOf(lines: readonly string[], text: string): number[] {
  let end = 0;
  return lines.map((line) => {
    const start = text.indexOf(line, end);
    end = start + line.length;
    return start;
  });
}

/** Drops the lines past the limit, fills up the last that is left, and gives the mark that should end it. */
function clampLines(lines: string[], text: string, width: number, clamp: NonNullable<Setting['clamp']>): string {
  if (!lines.splice(clamp.lines).some((line) => line.trim() !== '')) return '';
  const mark = cut(harmless(clamp.ellipsis).replaceAll('\n', ' '), width);
  const [rest = ''] = text.slice(startsOf(lines, text).at(-1)).split('\n', 1);
  lines[lines.length - 1] = cut(rest, width - widthOf(mark)).trimEnd();
  return mark;
}
