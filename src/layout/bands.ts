import type { AnyRow, Column, Value } from '../values/column.js';
import type { Display, ValueFormat } from '../values/value-format.js';
import type { GroupingSettings, GroupingStyle, TableStyle } from './options.js';
import type { Look } from './style/look.js';

/**
 * A column as it is shown. Equal looks are mostly the same object, so a format can compile each once.
 *
 * @example
 * const pad = (text: string, { align }: LaidColumn) => (align === 'right' ? text.padStart(9) : text.padEnd(9));
 */
export interface LaidColumn extends Column, Look {
  readonly title: string;
  /** How the title looks. */
  readonly header: Look;
  /** False for numbers, dates and the like, which must stay on one line. */
  readonly wraps: boolean;
  /** A fixed width in characters, if the user gave one. */
  readonly width: number | undefined;
  /** Or else a part of the table's width, from 0 to 1, or `*` for an equal part of what the others leave. */
  readonly share: number | '*' | undefined;
  /** The user asked for a body cell to be cut after this many lines, with the label `ellipsis`. */
  readonly maxLines: number | undefined;
  /** Repeats on every part of a table that is split for its width. */
  readonly key: boolean;
  /** The column that is put first when the labels of totals have no other room. It has no name and no values. */
  readonly filler: boolean;
  /** The format with its defaults spelt out. Undefined when only the display text will do, as with a function. */
  readonly format: ValueFormat | undefined;
  readonly display: Display;
}

/** A heading over `span` columns from `start`. */
export interface SpanningHeader {
  readonly title: string;
  readonly start: number;
  readonly span: number;
}

/**
 * The name of a group, with its depth and its look.
 *
 * @example
 * const line = (group: GroupLabel) => '  '.repeat(group.level) + group.text;
 */
export interface GroupLabel {
  /** 0 for the outermost. */
  readonly level: number;
  /** The column that is grouped by, with the look of the name. */
  readonly column: LaidColumn;
  readonly value: Value;
  readonly text: string;
  readonly style: GroupingStyle;
  /** Where the name stands among the columns. Undefined when it gets a line of its own, -1 when hidden. */
  readonly columnIndex: number | undefined;
}

/**
 * What sets one body cell apart from its column.
 *
 * @example
 * const spanOf = (style: CellStyle | undefined) => style?.span ?? 1;
 */
export interface CellStyle {
  /** The column as this cell has it, with another look or format. */
  readonly column?: LaidColumn;
  /** How many columns it takes. The cells that it covers are empty. */
  readonly span?: number;
  /** The text from this index on is a detail, to be shown quietly. It starts on a new line. */
  readonly detailAt?: number;
}

/**
 * What sets a row apart, beyond the looks of its cells.
 *
 * @example
 * const gapAbove = (look: RowLook | undefined) => '\n'.repeat(look?.spaceBefore ?? 0);
 */
export interface RowLook {
  /** The named row styles that it has. */
  readonly names: readonly string[];
  /** In lines. Where two rows ask for space between them, the larger is enough. */
  readonly spaceBefore: number;
  readonly spaceAfter: number;
  /** False for a body row that totals leave out. */
  readonly counted: boolean;
}

/** The column titles. It comes first, or after each innermost group's name in the `inline` style. */
interface HeaderBand {
  readonly kind: 'header';
}

/** Opens a group. Paint its name only if `group.columnIndex` is undefined. */
interface GroupHeaderBand {
  readonly kind: 'groupHeader';
  readonly group: GroupLabel;
  readonly newPage: boolean;
}

/**
 * Some body rows, all in one group.
 *
 * @example
 * const lines = (band: RowsBand) => band.texts.map((cells) => cells.join(' '));
 */
export interface RowsBand {
  readonly kind: 'rows';
  /** The rows as the source gave them. */
  readonly rows: readonly AnyRow[];
  /** By row, then column. A group's name is `null` where it is not repeated. Computed on first use. */
  readonly values: readonly (readonly Value[])[];
  /** The display text, by row and column. Computed on first use. */
  readonly texts: readonly (readonly string[])[];
  /** By row and column, with holes. Undefined when no cell is set apart. */
  readonly styles: readonly (readonly (CellStyle | undefined)[] | undefined)[] | undefined;
  /** By row, with holes. Undefined when there is no stylist. */
  readonly rowLooks: readonly (RowLook | undefined)[] | undefined;
}

/**
 * One figure in a line of totals.
 *
 * @example
 * const textOf = (cell: TotalCell | undefined) => cell?.text ?? '';
 */
export interface TotalCell {
  /** The aggregate's name. Undefined for a constant, and for the result of a function. */
  readonly aggregate: string | undefined;
  readonly value: Value;
  readonly text: string;
  /** The column as the result has it: a count is an integer, whatever was counted. */
  readonly column: LaidColumn;
}

/**
 * A line of totals. The label takes the first `labelSpan` columns, which is at least one.
 *
 * @example
 * const line = ({ label, cells }: Totals) => [label, ...cells.flatMap((cell) => cell?.text ?? [])].join(' ');
 */
export interface Totals {
  readonly label: string;
  readonly labelSpan: number;
  /** By column. */
  readonly cells: readonly (TotalCell | undefined)[];
  /** By column: the look of every cell, the label's and the empty ones included. */
  readonly looks: readonly LaidColumn[];
  readonly rowLook: RowLook | undefined;
  /** 0 for the first of the lines that end a group or a table. */
  readonly index: number;
  /** Whether it is over exactly the body rows that were shown: none was hidden, and none left uncounted. */
  readonly ofShownRows: boolean;
}

interface GroupTotalBand extends Totals {
  readonly kind: 'groupTotal';
  readonly group: GroupLabel;
}

/** Closes a group, after its total. */
interface GroupEndBand {
  readonly kind: 'groupEnd';
  readonly group: GroupLabel;
  /** Whether space should set it off from what follows. */
  readonly gap: boolean;
}

interface TotalBand extends Totals {
  readonly kind: 'total';
}

/**
 * A horizontal slice of a table. A format should pass over kinds that it does not know.
 *
 * @example
 * const rowsIn = (band: Band) => (band.kind === 'rows' ? band.rows.length : 0);
 */
export type Band = HeaderBand | GroupHeaderBand | RowsBand | GroupTotalBand | GroupEndBand | TotalBand;

/**
 * Totals over rows of a format's own choosing, such as those on one page.
 *
 * @example
 * const pageEnd = (tally: Tally) => tally.totals('Carried forward');
 */
export interface Tally {
  add(row: AnyRow): void;
  totals(label: string): Totals;
}

/**
 * How wide a text is in a format's own unit.
 *
 * @example
 * const ruler: Ruler = { line: (text) => text.length, word: (text) => text.length, gap: 2 };
 */
export interface Ruler {
  /** The width of the widest line. `figure` marks a number, a date or the like. */
  line(text: string, bold: boolean, figure?: boolean): number;
  /** The width of the widest piece that should not be broken. `title` marks a column's title. */
  word(text: string, bold: boolean, title?: boolean): number;
  /** The space between the texts of two neighbouring columns. */
  readonly gap: number;
}

/**
 * The room that a column's text needs: to break no word, and to break no line.
 *
 * @example
 * const extent: Extent = { min: 6, max: 24 };
 */
export interface Extent {
  min: number;
  max: number;
}

/**
 * A table laid out once for every format.
 *
 * @example
 * const titles = (table: LaidTable) => table.columns.map((column) => column.title);
 */
export interface LaidTable {
  readonly title: string | undefined;
  readonly columns: readonly LaidColumn[];
  readonly spanningHeaders: readonly SpanningHeader[];
  readonly style: Readonly<TableStyle>;
  readonly grouping: Readonly<GroupingSettings>;
  /** Whether the header follows each group's name, as in the `inline` style, and not once at the top. */
  readonly inlineHeader: boolean;
  /** Whether rows come one by one and each should show at once. Columns are then sized by the first row alone. */
  readonly live: boolean;
  /** Iterate once. Asking for the next band waits for the output's reader, so no format has to. */
  readonly bands: AsyncIterable<Band>;
  /**
   * Sizes the columns; call it before `bands`. It sees every row of a table or a file. Of a cursor it sees
   * the first 1,000 and leaves room for larger numbers, so a later cell may still be wider.
   * `labels` are those that the format will give to tallies of its own.
   */
  measure(ruler: Ruler, labels?: readonly string[]): Promise<Extent[]>;
  /** A tally of the option `totals`. Undefined when there is none. */
  tally(): Tally | undefined;
}
