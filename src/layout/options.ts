import { type Shape, shape } from '../shape.js';
import type { ColumnName } from '../table/row-types.js';
import type { AggregateName } from '../values/aggregates/registry.js';
import type { AnyRow, Value } from '../values/column.js';
import { type FormatSpec, formatShape } from '../values/display.js';

export type Align = 'left' | 'center' | 'right';

/**
 * How a level of grouping is shown.
 * - `offset`: the name on a line of its own, all groups in one table
 * - `inline`: the name, then a table with its own header
 * - `justified`: the name in a column, on the group's first row
 * - `separated`: the same, with a gap after each group
 * - `raw`: the name in its column, on every row
 */
export type GroupingStyle = 'offset' | 'inline' | 'justified' | 'separated' | 'raw';

/** A template's `table` section. Lengths are in points. */
export interface TableStyle {
  fontSize: number;
  /** A table too wide for the page shrinks to this before it continues on further pages. */
  minFontSize: number;
  /** Space inside a cell: above and below, then left and right. */
  padding: readonly [number, number];
  /** Stretch to the width of the page, or take only what the contents need. */
  width: 'full' | 'fit';
  showHeader: boolean;
  /** Whether the grand total is shown. Groups' totals and carried totals do not depend on it. */
  showTotal: boolean;
  headerColor: string | null;
  headerFill: string | null;
  /** The rules under the header and above the total. */
  ruleColor: string;
  /** The hairlines between rows. */
  lineColor: string | null;
  /** The fill of every second row. */
  stripeFill: string | null;
  groupTotalFill: string | null;
  /** PDF: `running` carries totals from page to page, `page` gives each page a subtotal, and `true` does both. */
  carryForward: boolean | 'running' | 'page';
  /** PDF: start on a new page rather than break, if the table fits on one. */
  keepTogether: boolean;
  /** PDF: room to keep below the last row, so that what follows the table shares a page with it. */
  roomAfter: number;
}

/** A template's `grouping` section. */
export interface GroupingSettings {
  /** One for all levels, or one for each, outermost first. The last serves the levels beyond it. */
  style: GroupingStyle | readonly GroupingStyle[];
  /** Whether each group ends with its totals. */
  totals: boolean;
  /** Start each outermost group on a new page. */
  newPage: boolean;
  /** PDF: start a group on a new page rather than break it, if it fits on one. */
  keepTogether: boolean;
}

/** A template's `column` section: the defaults of every column. */
export interface ColumnStyle {
  /** `auto` puts numbers and durations on the right, and the rest on the left. */
  align: Align | 'auto';
  /** `label` turns `unit_price` and `unitPrice` into "Unit price". `name` shows names as they are. */
  titles: 'name' | 'label';
}

export interface ColumnOptions<Row = AnyRow, Cell = never> {
  /** The heading. CSV and JSON keep the column's name. */
  title?: string;
  align?: Align;
  format?: FormatSpec<Cell>;
  /** In characters: a fixed width at which text wraps. */
  width?: number;
  /** Another column, whose text is shown quietly below this one's and not in a column of its own. */
  detail?: ColumnName<Row>;
  /** How many columns the row's cell takes. A span stops short of any cell that holds a value. */
  span?: (row: Row) => number;
}

/** What a call says about one table. It also takes any key of the template's `table` section. */
export interface TableOptions<Row = AnyRow> extends Partial<TableStyle> {
  /** Shown above the table. */
  title?: string;
  /**
   * The aggregate to show under each of these columns, for each group and for the whole table.
   * `{ value }` shows a grand total that was worked out elsewhere, as a table of averages needs.
   */
  totals?: { readonly [Name in ColumnName<Row>]?: AggregateName | { readonly value: Value } };
  columns?: { readonly [Name in ColumnName<Row>]?: ColumnOptions<Row, NonNullable<Row[Name]>> };
  /** Headings above runs of neighbouring columns, by title. */
  spanningHeaders?: Readonly<Record<string, readonly ColumnName<Row>[]>>;
  /** PDF: the columns that repeat when a wide table continues on further pages. By default, the first. */
  keyColumns?: readonly ColumnName<Row>[];
  grouping?: Partial<GroupingSettings>;
}

export const alignShape: Shape = shape.oneOf('left', 'center', 'right');

const optionalColor = shape.either(shape.color, shape.oneOf(null));
const oneStyle = shape.oneOf('offset', 'inline', 'justified', 'separated', 'raw');

export const groupingStyleShape: Shape = shape.either(oneStyle, shape.list(oneStyle));

export const tableStyleKeys: Record<keyof TableStyle, Shape> = {
  fontSize: shape.positive,
  minFontSize: shape.positive,
  padding: shape.test(
    'two lengths, such as [4, 6]',
    (value) => Array.isArray(value) && value.length === 2 && value.every(shape.nonNegative.accepts),
  ),
  width: shape.oneOf('full', 'fit'),
  showHeader: shape.boolean,
  showTotal: shape.boolean,
  roomAfter: shape.nonNegative,
  headerColor: optionalColor,
  headerFill: optionalColor,
  ruleColor: shape.color,
  lineColor: optionalColor,
  stripeFill: optionalColor,
  groupTotalFill: optionalColor,
  carryForward: shape.oneOf(true, false, 'running', 'page'),
  keepTogether: shape.boolean,
};

export const groupingShape: Shape = shape.object({
  style: groupingStyleShape,
  totals: shape.boolean,
  newPage: shape.boolean,
  keepTogether: shape.boolean,
} satisfies Record<keyof GroupingSettings, Shape>);

export const columnStyleShape: Shape = shape.object({
  align: shape.oneOf('auto', 'left', 'center', 'right'),
  titles: shape.oneOf('name', 'label'),
} satisfies Record<keyof ColumnStyle, Shape>);

const columnShape = shape.object({
  title: shape.text,
  align: alignShape,
  format: formatShape,
  width: shape.whole(1),
  detail: shape.text,
  span: shape.function,
} satisfies Record<keyof ColumnOptions, Shape>);

export const tableOptionsKeys: Record<keyof TableOptions, Shape> = {
  title: shape.text,
  totals: shape.record(shape.either(shape.text, shape.object({ value: shape.anything }, ['value']))),
  columns: shape.record(columnShape),
  spanningHeaders: shape.record(shape.list(shape.text)),
  keyColumns: shape.list(shape.text),
  grouping: groupingShape,
  ...tableStyleKeys,
};
