import type { LaidChart } from '../laid-chart.js';
import type { ChartSettings } from '../lay-chart.js';
import type { Box, ChartMark, MeasureText, TextMark } from './marks.js';
import { oneLine, wrap } from './wrap.js';

type Font = Partial<Pick<TextMark, 'size' | 'bold' | 'color'>>;

/** A text to write. `y` is at half the height of its letters, and not on its baseline. */
export type Label = Font & Pick<TextMark, 'text' | 'x' | 'y'> & Partial<Pick<TextMark, 'anchor' | 'angle'>>;

/** In ems: the height that a label keeps to itself, and how far its baseline lies below its middle. */
export const LABEL_HEIGHT = 1.15;
const BASELINE = 0.35;
const SLACK = 0.01;
/** Between a label and a grid line that gives way to it. */
const CLEARANCE = 1;

const BEFORE_ANCHOR = { start: 0, middle: 0.5, end: 1 };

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
  readonly #grid: Box[] = [];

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
    const color = this.chart.gridColor;
    const grid = color
      ? this.#grid.flatMap((line) => around(line, this.#taken).map((part) => hairline(part, color)))
      : [];
    return grid.concat(this.#shapes, this.#texts);
  }

  add(shape: ChartMark): void {
    this.#shapes.push(shape);
  }

  rule(x1: number, y1: number, x2: number, y2: number, color: string): void {
    this.add(hairline({ x: x1, y: y1, width: x2 - x1, height: y2 - y1 }, color));
  }

  /** A line, as a box with no width or no height. It lies behind all else, and breaks off where a label stands. */
  gridLine(line: Box): void {
    this.#grid.push(line);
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

  /** Writes a label that has been given room. Should it have none after all, that is noted. */
  write(label: Label): void {
    if (label.text !== '' && !this.tryWrite(label)) this.shortened.add(label.text);
  }

  /** Writes a label if its place is free, and says whether it was. */
  tryWrite(label: Label, obstacles: readonly Box[] = []): boolean {
    const bounds = this.#boundsOf(label);
    // Labels that touch end to end would read as one.
    if (!this.#isFree(bounds, label.angle ? 0 : this.em * 0.25)) return false;
    if (obstacles.some((obstacle) => overlap(bounds, obstacle))) return false;
    this.#taken.push(bounds);
    this.#emit(label);
    return true;
  }

  /** Writes all of the labels, or none. */
  writeAll(labels: readonly Label[]): boolean {
    const [taken, texts] = [this.#taken.length, this.#texts.length];
    if (labels.every((label) => this.tryWrite(label))) return true;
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

  #isFree({ x, y, width, height }: Box, gap: number): boolean {
    const [right, bottom] = [x + width - SLACK, y + height - SLACK];
    if (!(x >= -SLACK && y >= -SLACK && right <= this.box.width && bottom <= this.box.height)) return false;
    return this.#taken.every(
      (other) =>
        right + gap <= other.x ||
        other.x + other.width + gap - SLACK <= x ||
        bottom <= other.y ||
        other.y + other.height - SLACK <= y,
    );
  }
}

function overlap(a: Box, b: Box): boolean {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

function hairline({ x, y, width, height }: Box, color: string): ChartMark {
  const path = `M${x.toFixed(2)},${y.toFixed(2)}L${(x + width).toFixed(2)},${(y + height).toFixed(2)}`;
  return { kind: 'path', path, stroke: { color, width: 0.5 } };
}

/** The parts of a level or upright line that lie outside all of the boxes. */
function around(line: Box, boxes: readonly Box[]): Box[] {
  const [along, length, across, breadth] =
    line.height === 0 ? (['x', 'width', 'y', 'height'] as const) : (['y', 'height', 'x', 'width'] as const);
  const crossed = boxes.filter((box) => box[across] < line[across] && line[across] < box[across] + box[breadth]);
  const end = line[along] + line[length];
  const parts: Box[] = [];
  let start = line[along];
  for (const box of [...crossed.sort((a, b) => a[along] - b[along]), undefined]) {
    const stop = Math.min(end, box ? box[along] - CLEARANCE : end);
    if (stop > start) parts.push({ ...line, [along]: start, [length]: stop - start });
    if (box) start = Math.max(start, box[along] + box[length] + CLEARANCE);
  }
  return parts;
}

export function inset(box: Box, { top = 0, right = 0, bottom = 0, left = 0 }): Box {
  return { x: box.x + left, y: box.y + top, width: box.width - left - right, height: box.height - top - bottom };
}
