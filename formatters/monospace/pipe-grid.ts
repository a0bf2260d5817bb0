import type { Align } from '../../format.js';
import { pad, widthOf } from './lines.js';

/** So many lines are held back to line them up. A longer table's columns may widen further down. */
const HELD_LINES = 1000;
/** A longer cell sticks out, so that it does not pad every other row. */
const WIDEST = 60;

type Rule = (widths: readonly number[]) => string;

/** Lines of cells between pipes, lined up by display width. */
export class PipeGrid {
  readonly #widths: number[];
  #held: (readonly string[] | Rule)[] = [];

  constructor(
    private readonly aligns: readonly Align[],
    private readonly write: (text: string) => void,
  ) {
    this.#widths = aligns.map(() => 3);
  }

  /** Takes cells that are already escaped. Those that are missing are empty. */
  row(cells: readonly string[]): void {
    cells.forEach((cell, at) => {
      const width = widthOf(cell);
      if (width <= WIDEST && width > (this.#widths[at] as number)) this.#widths[at] = width;
    });
    if (this.#held.push(cells) >= HELD_LINES) this.flush();
  }

  /** A line that is drawn once the widths are known. */
  rule(draw: Rule): void {
    this.#held.push(draw);
  }

  flush(): void {
    const widths = this.#widths;
    const padded = (cells: readonly string[]) =>
      this.aligns.map((align, at) => pad(cells[at] ?? '', widths[at] as number, align));
    for (const line of this.#held)
      this.write(typeof line === 'function' ? `${line(widths)}\n` : `| ${padded(line).join(' | ')} |\n`);
    this.#held = [];
  }
}
