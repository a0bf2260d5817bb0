import { type Align, breakLongWords, type Extent, fitWidths, type Ruler } from '../../format.js';
import { linesOf, pad, widthOf, wrap } from './lines.js';

const GAP = '  ';
/** With no limit on the width, a column of prose still wraps here. */
const WIDEST_COLUMN = 100;

export interface GridColumn {
  readonly align: Align;
  readonly wraps: boolean;
  readonly width: number | undefined;
}

export interface GridCell {
  readonly text: string;
  readonly span?: number | undefined;
  readonly align?: Align | undefined;
  readonly wraps?: boolean | undefined;
}

const widest = (lines: string[]) => lines.reduce((most, line) => Math.max(most, widthOf(line)), 0);

export const ruler: Ruler = {
  gap: GAP.length,
  line: (text) => widest(linesOf(text)),
  word: (text) => widest(linesOf(text).flatMap((line) => line.split(' '))),
};

/** Lines of aligned cells. */
export class Grid {
  readonly #columns: readonly GridColumn[];
  readonly #widths: number[];

  constructor(columns: readonly GridColumn[], extents: readonly Extent[], limit: number | null) {
    this.#columns = columns;
    const room = limit === null ? Number.POSITIVE_INFINITY : limit - GAP.length * (columns.length - 1);
    const capped = extents.map(({ min, max }, at) => {
      const free = limit === null && columns[at]?.wraps && columns[at].width === undefined;
      return { min, max: free ? Math.min(max, WIDEST_COLUMN) : max };
    });
    // Break long words only as far as needed. If even that is not enough, wide lines are better than shreds.
    const attempts = [WIDEST_COLUMN, 40, 24, 16, 10].map((longest) => breakLongWords(capped, columns, longest));
    const fitting = attempts.find((attempt) => attempt.reduce((sum, { min }) => sum + min, 0) <= room);
    this.#widths = fitWidths(fitting ?? attempts[2] ?? [], room).map((width) => Math.max(1, Math.floor(width + 0.002)));
  }

  get width(): number {
    return this.#spanWidth(0, this.#widths.length);
  }

  /** A rule under each run of columns; a run of `false` stays empty. By default, one under each column. */
  rule(
    character: string,
    runs: readonly { span: number; drawn: boolean }[] = this.#widths.map(() => ({ span: 1, drawn: true })),
  ): string {
    let at = 0;
    const parts = runs.map(({ span, drawn }) => {
      at += span;
      return (drawn ? character : ' ').repeat(this.#spanWidth(at - span, span));
    });
    return `${parts.join(GAP).trimEnd()}\n`;
  }

  /** A row with one text for each column. Most need no wrapping, and take the short way. */
  plainRow(texts: readonly string[]): string {
    let line = '';
    for (let at = 0; at < texts.length; at++) {
      const text = texts[at] as string;
      const width = this.#widths[at] as number;
      if (text.length > width || !/^[\x20-\x7e]*$/.test(text)) return this.row(texts.map((each) => ({ text: each })));
      const align = this.#columns[at]?.align ?? 'left';
      line +=
        (at > 0 ? GAP : '') +
        (align === 'left' ? text.padEnd(width) : align === 'right' ? text.padStart(width) : pad(text, width, align));
    }
    return `${line.trimEnd()}\n`;
  }

  /** A row of cells that follow one another. A number wider than its column widens it from here on. */
  row(cells: readonly GridCell[], bottomAligned = false): string {
    let at = 0;
    const stacks = cells.map(({ text, span = 1, align, wraps }) => {
      const column = this.#columns[at] as GridColumn;
      const lines = (wraps ?? column.wraps) ? wrap(text, this.#spanWidth(at, span)) : linesOf(text);
      this.#widths[at] = (this.#widths[at] as number) + Math.max(0, widest(lines) - this.#spanWidth(at, span));
      at += span;
      return { lines, width: this.#spanWidth(at - span, span), align: align ?? column.align };
    });
    const height = stacks.reduce((most, { lines }) => Math.max(most, lines.length), 1);
    let text = '';
    for (let line = 0; line < height; line++) {
      const parts = stacks.map(({ lines, width, align }) =>
        pad(lines[bottomAligned ? line - height + lines.length : line] ?? '', width, align),
      );
      text += `${parts.join(GAP).trimEnd()}\n`;
    }
    return text;
  }

  #spanWidth(start: number, span: number): number {
    let width = GAP.length * (span - 1);
    for (let at = start; at < start + span; at++) width += this.#widths[at] ?? 0;
    return width;
  }
}
