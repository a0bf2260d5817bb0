import type { Align, Style, TextOptions } from '../../../format.js';
import { baseline, type Slot } from '../page/canvas.js';
import type { Tag } from '../page/tag.js';
import type { Press } from '../press.js';
import type { Ink, Line, Run, Typesetter } from '../text/typesetter.js';

export function inkOf({ text }: Style, { bold, italic, muted, color, fontSize, link }: TextOptions = {}): Ink {
  return {
    size: fontSize ?? text.fontSize,
    color: color ?? (link ? text.accentColor : muted ? text.mutedColor : text.color),
    bold,
    italic,
    link,
  };
}

/** Text that is broken into lines for a slot, and ready to draw. */
export class Paragraph {
  readonly lines: readonly Line[];
  readonly lineHeight: number;
  readonly #press: Press;
  readonly #typesetter: Typesetter;
  readonly #slot: Slot;
  readonly #size: number;
  readonly #tag: Tag;

  /** With no `align`, each line starts where its script does: on the right for Hebrew and Arabic. */
  constructor(
    press: Press,
    runs: readonly Run[],
    slot: Omit<Slot, 'align'> & { align?: Align | undefined },
    tag: Tag,
    style = press.style,
  ) {
    this.#press = press;
    this.#typesetter = press.typesetterFor(style);
    this.#tag = tag;
    this.#size = runs.reduce((most, { ink }) => Math.max(most, ink.size), 0) || style.text.fontSize;
    // Large type needs less leading.
    this.lineHeight = this.#size * (this.#size > 13 ? Math.min(1.25, style.text.lineHeight) : style.text.lineHeight);
    this.lines = this.#typesetter.lines(runs, slot.width);
    this.#slot = { ...slot, align: slot.align ?? (this.lines[0]?.rtl ? 'right' : 'left') };
  }

  get height(): number {
    return this.lines.length * this.lineHeight;
  }

  get width(): number {
    return this.lines.reduce((most, line) => Math.max(most, line.width), 0);
  }

  draw(top: number): void {
    for (let at = 0; at < this.lines.length; at++) this.drawLine(at, top + at * this.lineHeight);
  }

  drawLine(at: number, top: number): void {
    const [line, { canvas }] = [this.lines[at], this.#press];
    if (!line || line.pieces.length === 0) return;
    canvas.mark(this.#tag, () =>
      canvas.line(line, this.#slot, baseline(top, this.#size, this.lineHeight), this.#typesetter, this.#tag),
    );
  }
}

/**
 * Lets paragraphs that stand side by side run down the pages, line by line, with at least two lines on each
 * side of a break. `beside` is told where each line went.
 */
export function flowParagraphs(
  { flow }: Press,
  paragraphs: readonly Paragraph[],
  beside?: (top: number, height: number) => void,
): void {
  const count = Math.max(...paragraphs.map(({ lines }) => lines.length));
  const lineHeight = Math.max(...paragraphs.map((paragraph) => paragraph.lineHeight));
  for (let at = 0; at < count; at++) {
    if (at === 0) flow.makeRoom(lineHeight * (count <= 3 ? count : 2));
    else if (at === count - 2 && at > 1) flow.makeRoom(lineHeight * 2);
    const top = flow.take(lineHeight);
    beside?.(top, lineHeight);
    for (const paragraph of paragraphs) paragraph.drawLine(at, top);
  }
}
