import type { LaidChart } from '../laid-chart.js';
import type { ChartSettings } from '../lay-chart.js';
import type { Box, ChartMark, MeasureText, TextMark } from './marks.js';
import { oneLine, wrap } from './wrap.js';

export type Font = Partial<Pick<TextMark, 'size' | 'bold' | 'color'>>;

/** A text to write. `y` is at half the height of its letters, and not on its baseline. */
export type Label = Font & Pick<TextMark, 'text' | 'x' | 'y'> & Partial<Pick<TextMark, 'anchor' | 'angle'>>;

/** In ems: the height that a label keeps to itself, and how far its baseline lies below its middle. */
export const LABEL_HEIGHT = 1.15;
const BASELINE = 0.35;
const SLACK = 0.01;

export const BEFORE_ANCHOR = { start: 0, middle: 0.5, end: 1 };

/** A chart in the making. Every label passes through it, so none can cover another or leave the box. */
export class Sketch {
  /** The size of the text, which is the unit of all spacing. It shrinks in a box too small for it. */
  readonly em: number;
  readonly lineHeight: number;
  /** What there was no room to show in full. */
  readonly shortened = new Set<string>();
  readonly #shapes: ChartMark[] = [];
  readonly #texts: TextMark[] = [];
  readonly #taken: Box[] = [];

  constructor(
    readonly chart: LaidChart,
    readonly box: Box,
    readonly settings: ChartSettings,
    private readonly measure: MeasureText,
  ) {
    this.em = Math.min(chart.fontSize, Math.floor(Math.min(box.width / 20, box.height / 11) * 10) / 10);
    this.lineHeight = this.em * 1.25;
  }

  get marks(): ChartMark[] {
    return this.#shapes.concat(this.#texts);
  }

  add(shape: ChartMark): void {
    this.#shapes.push(shape);
  }

  rule(x1: number, y1: number, x2: number, y2: number, color: string): void {
    const path = `M${x1.toFixed(2)},${y1.toFixed(2)}L${x2.toFixed(2)},${y2.toFixed(2)}`;
    this.add({ kind: 'path', path, stroke: { color, width: 0.5 } });
  }

  width(text: string, { size = this.em, bold = false }: Font = {}): number {
    return this.measure(oneLine(text), size, bold);
  }

  widest(texts: readonly string[]): number {
    return texts.reduce((most, text) => Math.max(most, this.width(text)), 0);
  }

  /** How a text would break, without noting a cut. */
  tryLines(text: string, room: number, most: number, { size = this.em, bold = false }: Font = {}) {
    const width = (line: string) => this.measure(line, size, bold);
    return wrap(oneLine(text), room + SLACK / 2, most, width, this.settings.labels.ellipsis);
  }

  lines(text: string, room: number, most: number, font?: Font): string[] {
    const { lines, cut } = this.tryLines(text, room, most, font);
    if (cut) this.shortened.add(text);
    return lines;
  }

  line(text: string, room: number, font?: Font): string {
    return this.lines(text, room, 1, font)[0] ?? '';
  }

  /** Writes a label if its place is free, and says whether it was. */
  write(label: Label): boolean {
    const bounds = this.#boundsOf(label);
    if (!this.#isFree(bounds)) return false;
    this.#taken.push(bounds);
    this.#emit(label);
    return true;
  }

  /** Writes all of the labels, or none. */
  writeAll(labels: readonly Label[]): boolean {
    const [taken, texts] = [this.#taken.length, this.#texts.length];
    if (labels.every((label) => this.write(label))) return true;
    [this.#taken.length, this.#texts.length] = [taken, texts];
    return false;
  }

  /** Writes labels at 45 degrees, which lie side by side in an area that is theirs alone. */
  writeSlanted(labels: readonly Label[], area: Box): void {
    this.#taken.push(area);
    for (const label of labels) this.#emit({ ...label, angle: -45 });
  }

  #emit({ text, x, y, anchor = 'start', angle = 0, size = this.em, bold = false, color }: Label): void {
    const [turn, drop, line] = [(angle * Math.PI) / 180, size * BASELINE, oneLine(text)];
    const place = { x: x - drop * Math.sin(turn), y: y + drop * Math.cos(turn), anchor, angle };
    if (line === '') return;
    this.#texts.push({ kind: 'text', text: line, ...place, size, bold, color: color ?? this.settings.text.color });
  }

  #boundsOf(label: Label): Box {
    const { x, y, anchor = 'start', angle, size = this.em } = label;
    const [length, height] = [this.width(label.text, label), size * LABEL_HEIGHT];
    const before = length * BEFORE_ANCHOR[anchor];
    return angle
      ? { x: x - height / 2, y: y + before - length, width: height, height: length }
      : { x: x - before, y: y - height / 2, width: length, height };
  }

  #isFree({ x, y, width, height }: Box): boolean {
    const [right, bottom] = [x + width - SLACK, y + height - SLACK];
    if (!(x >= -SLACK && y >= -SLACK && right <= this.box.width && bottom <= this.box.height)) return false;
    // Labels that touch side by side would read as one.
    const gap = width > height ? this.em * 0.25 : 0;
    return this.#taken.every(
      (other) =>
        right + gap <= other.x ||
        other.x + other.width + gap - SLACK <= x ||
        bottom <= other.y ||
        other.y + other.height - SLACK <= y,
    );
  }
}

export function inset(box: Box, { top = 0, right = 0, bottom = 0, left = 0 }): Box {
  return { x: box.x + left, y: box.y + top, width: box.width - left - right, height: box.height - top - bottom };
}
