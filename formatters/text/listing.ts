import type { Extent } from '../../format.js';
import { type Cell, Grid } from './grid.js';
import type { Ink } from './ink.js';
import { columnWidths, rulerOf } from './widths.js';

/** The room that each column of some rows needs. */
export function extentsOf(rows: readonly (readonly Cell[])[], ink: Ink): Extent[] {
  const { line, word } = rulerOf(ink, 0);
  const extents: Extent[] = [];
  for (const cells of rows) {
    for (const [at, { text, wraps }] of cells.entries()) {
      const { min = 0, max = 0 } = extents[at] ?? {};
      extents[at] = { min: Math.max(min, (wraps ? word : line)(text, false)), max: Math.max(max, line(text, false)) };
    }
  }
  return extents;
}

/** Columns with no border, for rows that are all at hand: fields, a table in Markdown, the labels of bars. */
export class Listing {
  readonly grid: Grid;

  /** A column `wraps` if long words may be broken in it. */
  constructor(ink: Ink, extents: readonly Extent[], wraps: readonly boolean[], limit: number) {
    this.grid = new Grid(ink);
    const columns = wraps.map((each) => ({ wraps: each, width: undefined }));
    this.grid.widths = columnWidths(columns, extents, limit, this.grid.frame(columns.length));
  }

  lines(cells: readonly Cell[]): string[] {
    return this.grid.row(this.grid.set(cells)).slice(0, -1).split('\n');
  }
}
