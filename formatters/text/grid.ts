import type { Align, RuleWeight } from '../../format.js';
import type { ByteWriter } from '../byte-writer.js';
import { leadOf, pad, SIMPLE_SET, widest, widthOf } from '../monospace/lines.js';
import { type Border, PLAIN, stronger, type Weight } from './borders.js';
import type { Ink, Pen, Setting } from './ink.js';
import { paint } from './marks.js';
import { sum } from './widths.js';

export interface CellLook extends Pen {
  readonly align: Align;
  readonly indent?: number | undefined;
  readonly ruleBefore?: RuleWeight | undefined;
  readonly ruleAfter?: RuleWeight | undefined;
}

export interface Cell extends Omit<Setting, 'pen'> {
  readonly text: string;
  readonly look: CellLook;
  readonly wraps: boolean;
  readonly span?: number | undefined;
  /** Wrap at this width, whatever the columns have. It is for a line that nothing stands beside. */
  readonly room?: number | undefined;
}

/** A cell broken into lines. */
export interface Stack {
  readonly cell: Cell;
  readonly at: number;
  readonly lines: readonly string[];
  readonly indent: number;
  /** By how much it is wider than its columns, as a number can be. */
  readonly excess: number;
}

interface GridStyle {
  readonly border: Border;
  readonly padding: readonly [number, number];
  /** The spaces before each line. */
  readonly margin: number;
  readonly borderPen: Pen | undefined;
}

const BARE: GridStyle = { border: PLAIN, padding: [1, 1], margin: 0, borderPen: undefined };

/** Draws rows and rules across columns of known widths. */
export class Grid {
  widths: number[] = [];
  /** Whether the line has room for a bracket after the last column, where a side with no border has no padding. */
  roomAtEnd = false;
  /** The columns between the texts of two neighbours. */
  readonly gap: number;
  readonly #ink: Ink;
  readonly #border: Border;
  readonly #padding: readonly [number, number];
  readonly #margin: string;
  readonly #borderCodes: string;
  /** The upright lines, painted, and empty where there is none: left, between columns, right. */
  readonly #uprights: readonly [string, string, string];
  /** The same with the padding beside them. */
  readonly #joints: readonly [string, string, string];

  constructor(ink: Ink, { border, padding, margin, borderPen }: GridStyle = BARE) {
    const { left, columns, right } = border.lines;
    // With neither a line nor padding between them, neighbours would run together.
    const [before, after] = columns || padding[0] + padding[1] > 0 ? padding : [0, 1];
    this.#ink = ink;
    this.#border = border;
    this.#padding = [before, after];
    this.#margin = ' '.repeat(margin);
    this.#borderCodes = ink.codes(borderPen);
    const upright = (drawn: boolean, glyph: string) => (drawn ? paint(glyph, this.#borderCodes) : '');
    const [first, middle, last] = [
      upright(left, border.side),
      upright(columns, border.divider),
      upright(right, border.side),
    ];
    const [lead, trail] = [' '.repeat(before), ' '.repeat(after)];
    this.#uprights = [first, middle, last];
    this.#joints = [this.#margin + (first && first + lead), trail + middle + lead, last && trail + last];
    this.gap = before + after + Number(columns);
  }

  /** What the margin, borders and padding take of a line of `count` columns. */
  frame(count: number): number {
    return widthOf(this.#joints[0]) + this.gap * (count - 1) + widthOf(this.#joints[2]);
  }

  get width(): number {
    return sum(this.widths) + this.frame(this.widths.length);
  }

  spanWidth(start: number, span: number): number {
    let width = this.gap * (span - 1);
    for (let at = start; at < start + span; at++) width += this.widths[at] ?? 0;
    return width;
  }

  /** The short way, for a row of unstyled texts that each fit on one line. At any other it gives up, part of the way. */
  plainRow(out: ByteWriter, texts: readonly string[], aligns: readonly Align[]): boolean {
    const joints = this.#joints;
    for (let at = 0; at < texts.length; at++) {
      const text = texts[at] as string;
      const width = this.widths[at] as number;
      const align = aligns[at] as Align;
      if (align === 'right' && text.endsWith(')')) return false;
      const { length } = out.text(joints[at > 0 ? 1 : 0]);
      const spare = width - text.length;
      const lead = leadOf(spare, align);
      if (spare >= 0 && out.spaces(lead).textIn(SIMPLE_SET, text)) out.spaces(spare - lead);
      else if (text.includes('\n') || this.#ink.shown(text) !== text || widthOf(text) > width) return false;
      else {
        out.length = length;
        out.text(pad(text, width, align));
      }
    }
    out.text(joints[2]).trimEnd().text('\n');
    return true;
  }

  /** Breaks a row's cells, which follow one another, into lines. */
  set(cells: readonly Cell[]): Stack[] {
    let next = 0;
    return cells.map((cell) => {
      const { text, look, wraps, span = 1, room, anywhere, clamp, markers, detailAt } = cell;
      const at = next;
      next += span;
      const width = room ?? this.spanWidth(at, span);
      // In a narrow column the indent gives way, since it says less than the text.
      const least = look.indent ? Math.min(this.#ink.width(text), wraps ? 2 : width) : 0;
      const indent = Math.max(0, Math.min(look.indent ?? 0, width - least));
      const setting = { pen: look, anywhere, clamp, markers, detailAt };
      const lines = this.#ink.lines(text, wraps ? width - indent : Number.POSITIVE_INFINITY, setting);
      return { cell, at, lines, indent, excess: room ? 0 : Math.max(0, widest(lines) - width) };
    });
  }

  row(stacks: readonly Stack[], bottomAligned = false): string {
    const height = stacks.reduce((most, { lines }) => Math.max(most, lines.length), 1);
    const [first, middle, last] = this.#uprights;
    let text = '';
    for (let line = 0; line < height; line++) {
      const parts = stacks.map((stack, index) => {
        const { cell, at, lines, indent } = stack;
        const { align, fill } = cell.look;
        const shown = lines[bottomAligned ? line - height + lines.length : line] ?? '';
        const spare = Math.max(0, this.spanWidth(at, cell.span ?? 1) - widthOf(shown) - indent);
        const lead = leadOf(spare, align) + (align === 'right' ? 0 : indent);
        const padded = index < stacks.length - 1 || last !== '';
        const before = lead + (index > 0 || first ? this.#padding[0] : 0);
        const after = spare + indent - lead + (padded ? this.#padding[1] : 0);
        // The bracket after a negative figure hangs in the padding, so that the digits stay in line.
        const bracketed = align === 'right' && !cell.wraps && shown !== '' && cell.text.endsWith(')');
        const hang = Number(bracketed && (after > 0 || (!padded && this.roomAtEnd)));
        return this.#ink.spaces(before + hang, fill) + shown + this.#ink.spaces(Math.max(0, after - hang), fill);
      });
      text += `${(this.#margin + first + parts.join(middle) + last).trimEnd()}\n`;
    }
    return text;
  }

  /**
   * A rule with a weight for each column, between two rows of which either may be missing. Upright lines meet it
   * only where those rows have them. `joined` keeps an open border's rule whole under each cell above.
   */
  rule(
    weights: readonly (Weight | undefined)[],
    above?: readonly Cell[],
    below?: readonly Cell[],
    joined = false,
  ): string {
    if (weights.every((weight) => weight === undefined)) return '';
    const { lines, strokes, open } = this.#border;
    const [before, after] = this.#padding;
    const [ups, downs] = [edgesOf(above), edgesOf(below)];
    const stroke = (weight: Weight | undefined, count: number) => (weight ? strokes[weight] : ' ').repeat(count);
    let line = '';
    for (let at = 0; at <= weights.length; at++) {
      const [left, right] = [weights[at - 1], weights[at]];
      const atSide = at === 0 || at === weights.length;
      if (at === 0 ? lines.left : atSide ? lines.right : lines.columns) {
        line += at > 0 ? stroke(left, after) : '';
        line += this.#junction(ups.has(at), downs.has(at), left, right, atSide);
        line += at < weights.length ? stroke(right, before) : '';
      } else if (!atSide) {
        const broken = open && !(joined && !ups.has(at));
        line += broken ? stroke(undefined, this.gap) : stroke(left, after) + stroke(right, before);
      }
      line += stroke(right, this.widths[at] ?? 0);
    }
    return `${(this.#margin + paint(line.trimEnd(), this.#borderCodes)).trimEnd()}\n`;
  }

  #junction(up: boolean, down: boolean, left: Weight | undefined, right: Weight | undefined, atSide: boolean): string {
    const border = this.#border;
    const weight = stronger(left, right);
    if (!up && !down) return weight ? border.strokes[weight] : ' ';
    if (!weight) return atSide ? border.side : border.divider;
    const place = (!up ? 0 : down ? 3 : 6) + (!left ? 0 : right ? 1 : 2);
    return border.junctions(weight, atSide)[place] as string;
  }
}

/** The borders between columns, counted from the left side, at which a row has an upright line. */
function edgesOf(cells: readonly Cell[] | undefined): Set<number> {
  const edges = new Set(cells && [0]);
  let at = 0;
  for (const { span = 1 } of cells ?? []) {
    at += span;
    edges.add(at);
  }
  return edges;
}
