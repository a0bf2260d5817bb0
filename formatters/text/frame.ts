import type { Align, RuleWeight } from '../../format.js';
import type { ByteWriter } from '../byte-writer.js';
import { type Border, stronger, type Weight } from './borders.js';
import type { Cell, Grid, Stack } from './grid.js';

/** One weight for all columns, or one for each. */
type Ruling = Weight | undefined | readonly (Weight | undefined)[];

export interface Row {
  readonly cells: readonly Cell[];
  /** The rules that it gets unasked. Those of its cells' looks beat them. */
  readonly above?: Ruling;
  readonly below?: Ruling;
  /** Whether the rule below runs unbroken under each cell, in an open border too. */
  readonly joined?: boolean;
  readonly bottomAligned?: boolean;
  readonly spaceBefore?: number | undefined;
  readonly spaceAfter?: number | undefined;
}

const EMPTY: Omit<Cell, 'span'> = { text: '', wraps: true, look: { align: 'left' } };

/**
 * Stacks rows, with one rule at most between two of them. A row is written at once, and the rule under it
 * with the next, since its junctions depend on both.
 */
export class Frame {
  readonly #grid: Grid;
  readonly #border: Border;
  #last: Row | undefined;
  /** The rule between two rows that are both like `row`. */
  #between: { row: Row; rule: string } | undefined;

  constructor(grid: Grid, border: Border) {
    this.#grid = grid;
    this.#border = border;
  }

  get started(): boolean {
    return this.#last !== undefined;
  }

  put(row: Row, stacks: readonly Stack[]): string {
    const space = this.#last ? Math.max(this.#last.spaceAfter ?? 0, row.spaceBefore ?? 0) : 0;
    let text = '';
    if (space > 0) {
      const spacer = { cells: row.cells.map(({ span }) => ({ ...EMPTY, span })) };
      text = this.#ruleTo(spacer) + this.#grid.row(this.#grid.set(spacer.cells)).repeat(space);
    }
    return text + this.#ruleTo(row) + this.#grid.row(stacks, row.bottomAligned);
  }

  /** The short way for a row that differs from `like` only in its texts. Says whether it was open to this one. */
  putPlain(out: ByteWriter, texts: readonly string[], aligns: readonly Align[], like: Row): boolean {
    if (this.#last?.spaceAfter) return false;
    const [start, last] = [out.length, this.#last];
    if (last === like && this.#between?.row !== like) this.#between = { row: like, rule: this.#ruleTo(like) };
    out.text(last === like ? (this.#between?.rule ?? '') : this.#ruleTo(like));
    if (this.#grid.plainRow(out, texts, aligns)) return true;
    [out.length, this.#last] = [start, last];
    return false;
  }

  /** Draws the rule under the last row now, so that it does not merge with the next row's. */
  underline(): string {
    return this.#ruleTo({ cells: [] });
  }

  /** Draws the bottom. A row that is put after it starts a new frame. */
  close(): string {
    return this.#last ? this.#ruleTo(undefined) : '';
  }

  /** To be called when the grid's widths have changed. */
  resized(): void {
    this.#between = undefined;
  }

  #ruleTo(next: Row | undefined): string {
    const last = this.#last;
    const { lines, edge } = this.#border;
    this.#last = next;
    const [afters, befores] = [askedOf(last, 'ruleAfter'), askedOf(next, 'ruleBefore')];
    const outer = (!last && lines.top) || (!next && lines.bottom) ? edge : undefined;
    const weights = this.#grid.widths.map((_, at) => {
      const [after, before] = [afters[at], befores[at]];
      const asked = stronger(drawn(after), drawn(before));
      if (outer) return stronger(outer, asked);
      if (after || before) return asked;
      return last && stronger(weightAt(last.below, at), weightAt(next?.above, at));
    });
    return this.#grid.rule(weights, last?.cells, next?.cells, last?.joined);
  }
}

const drawn = (weight: RuleWeight | undefined) => (weight === 'none' ? undefined : weight);

const weightAt = (ruling: Ruling, at: number) => (typeof ruling === 'object' ? ruling[at] : ruling);

/** By column, what a row's looks ask for on one side. */
function askedOf(row: Row | undefined, side: 'ruleBefore' | 'ruleAfter'): (RuleWeight | undefined)[] {
  if (!row?.cells.some(({ look }) => look[side])) return [];
  return row.cells.flatMap(({ look, span = 1 }) => Array<RuleWeight | undefined>(span).fill(look[side]));
}
