import type { Cell } from './grid.js';

/**
 * Records of one width, as positions in their text. Most cells of a long file are plain figures, which can be
 * checked and converted where they stand, with no string made for them.
 */
export class Spans {
  constructor(
    readonly text: string,
    /** The text's UTF-16 code units. They are overwritten when the next records are read. */
    readonly codes: Uint16Array,
    /** The start and the end of each cell, record after record. A start of -1 marks a cell that is in `rewritten`. */
    readonly bounds: Int32Array,
    /** Cells that differ from their stretch of the text, as with doubled quotes. Such a cell's end is its index here. */
    private readonly rewritten: readonly Cell[],
    readonly width: number,
  ) {}

  /** The cell whose bounds begin at `at`. */
  cellAt(at: number): Cell {
    const start = this.bounds[at] as number;
    const end = this.bounds[at + 1] as number;
    return start < 0 ? (this.rewritten[end] as Cell) : this.text.slice(start, end);
  }

  /** The cells from the `from`th up to the `to`th, counted across records. */
  cells(from: number, to: number): Cell[] {
    const cells: Cell[] = [];
    for (let cell = from; cell < to; cell++) cells.push(this.cellAt(2 * cell));
    return cells;
  }

  record(row: number): Cell[] {
    return this.cells(row * this.width, (row + 1) * this.width);
  }
}
