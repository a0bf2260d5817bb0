import { type Shape, shape } from '../shape.js';
import type { ColumnName, Inherited } from '../table/row-types.js';
import type { Table } from '../table/table.js';
import type { AggregateName } from '../values/aggregates/registry.js';
import type { AnyRow, Value } from '../values/column.js';
import { directivesShape } from './style/directives.js';
import type { Align } from './style/look.js';
import {
  type CellOptions,
  cellOptionsKeys,
  type Hide,
  hideShape,
  type RowStyle,
  type RowStyleRef,
  rowStyleRefShape,
  rowStyleShape,
  type StyleRule,
  styleRuleShape,
} from './style/options.js';

export type { Align } from './style/look.js';
export { alignShape } from './style/options.js';

/**
 * How a level of grouping is shown.
 * - `offset`: the name on a line of its own, all groups in one table
 * - `inline`: the name, then a table with its own header
 * - `justified`: the name in a column, on the group's first row
 * - `separated`: the same, with a gap after each group
 * - `raw`: the name in its column, on every row
 */
export type GroupingStyle = 'offset' | 'inline' | 'justified' | 'separated' | 'raw';

/**
 * A template's `table` section. Lengths are in points.
 *
 * @example
 * const style: Partial<TableStyle> = { fontSize: 8, stripeFill: '#f4f4f4' };
 */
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
  /** Rules for cells. They are added to those of the template's base. */
  styles: readonly StyleRule[];
  /** Styles that a stylist, a footer or a pushed row can name. */
  rowStyles: Readonly<Record<string, RowStyle>>;
}

/**
 * A template's `grouping` section.
 *
 * @example
 * const breaksPages = (grouping: GroupingSettings) => grouping.newPage;
 */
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
  /** Cut body cells after this many lines. */
  maxLines: number | null;
}

/**
 * How one column is shown: its title, its width and the style of its cells.
 *
 * @example
 * const item: ColumnOptions = { title: 'Article', width: '40%', maxLines: 2 };
 */
export interface ColumnOptions<Row = AnyRow, Cell = never> extends CellOptions<Cell> {
  /** The heading. CSV and JSON keep the column's name. */
  title?: string;
  /** In characters, or as a part of the table's width. Columns of `*` share what the others leave. */
  width?: number | `${number}%` | '*';
  /** Cut body cells after this many lines, with a mark. */
  maxLines?: number | null;
  /** A hidden column is still there for the stylist and for footers' functions. */
  hide?: Hide;
  /** Another column, whose text is shown quietly below this one's and not in a column of its own. */
  detail?: ColumnName<Row>;
  /** How many columns the row's cell takes. A span stops short of any cell that holds a value. */
  span?: (row: Row) => number;
}

/** The group that a footer ends. */
export interface FooterGroup {
  /** The column that is grouped by. */
  readonly column: string;
  readonly value: Value;
  readonly text: string;
  /** Its place among the groups of the same outer group, from 0. */
  readonly index: number;
}

/** Is given the rows that a footer is over, which are held in memory for it. */
export type FooterFunction<Row, Result> = (rows: Table<Row & object>, group: FooterGroup | undefined) => Result;

/** By column: an aggregate's name, a constant as `{ value }`, or a function. */
export type FooterValues<Row = AnyRow> = {
  readonly [Name in ColumnName<Row>]?:
    | AggregateName
    | { readonly value: Value }
    | FooterFunction<Row, Value | undefined>
    | Inherited<Name>;
};

/**
 * A line at the end of the table, or of each group.
 *
 * @example
 * const footer: Footer = { label: 'Mean', totals: { fee: 'avg' } };
 */
export interface Footer<Row = AnyRow> {
  /** `{group}` stands for the group's name. */
  label: string | FooterFunction<Row, string>;
  totals?: FooterValues<Row>;
  style?: RowStyleRef<Row>;
}

export interface GroupFooter<Row = AnyRow> extends Footer<Row> {
  /** Only for the groups of this column. By default, for those of every level. */
  by?: ColumnName<Row>;
}

/**
 * What a call says about one table. It also takes any key of the template's `table` section.
 *
 * @example
 * const options: TableOptions = { title: 'Fees', columnOrder: ['member'], totals: { fee: 'sum' } };
 */
export interface TableOptions<Row = AnyRow> extends Partial<Omit<TableStyle, 'styles' | 'rowStyles'>> {
  /** Shown above the table. */
  title?: string;
  /**
   * The aggregate to show under each of these columns, for each group and for the whole table.
   * `{ value }` shows a grand total that was worked out elsewhere, as a table of averages needs.
   */
  totals?: FooterValues<Row>;
  /** Further lines after the total, and after each group's. */
  footers?: readonly Footer<Row>[];
  groupFooters?: readonly GroupFooter<Row>[];
  /** Settings by column, or directives alone. */
  columns?: {
    readonly [Name in ColumnName<Row>]?: ColumnOptions<Row, NonNullable<Row[Name]>> | string | Inherited<Name>;
  };
  /** These columns come first, in this order. */
  columnOrder?: readonly ColumnName<Row>[];
  /** Rules for cells, by type, column, place and value. They beat the template's. */
  styles?: readonly StyleRule<Row>[];
  rowStyles?: Readonly<Record<string, RowStyle<Row>>>;
  /** Gives a body row its style. It may be asked twice about a row, since columns are sized first. */
  stylist?: (row: Row, index: number) => RowStyleRef<Row>;
  /** Headings above runs of neighbouring columns, by title. */
  spanningHeaders?: Readonly<Record<string, readonly ColumnName<Row>[]>>;
  /** PDF: the columns that repeat when a wide table continues on further pages. By default, the first. */
  keyColumns?: readonly ColumnName<Row>[];
  grouping?: Partial<GroupingSettings>;
}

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
  styles: shape.list(styleRuleShape),
  rowStyles: shape.record(rowStyleShape),
};

export const groupingShape: Shape = shape.object({
  style: groupingStyleShape,
  totals: shape.boolean,
  newPage: shape.boolean,
  keepTogether: shape.boolean,
} satisfies Record<keyof GroupingSettings, Shape>);

const maxLinesShape = shape.either(shape.whole(1), shape.oneOf(null));

export const columnStyleShape: Shape = shape.object({
  align: shape.oneOf('auto', 'left', 'center', 'right'),
  titles: shape.oneOf('name', 'label'),
  maxLines: maxLinesShape,
} satisfies Record<keyof ColumnStyle, Shape>);

const columnShape = shape.object({
  title: shape.text,
  ...cellOptionsKeys,
  width: shape.either(
    shape.whole(1, 10_000),
    shape.test(
      'a part such as "25%", or "*"',
      (width) => typeof width === 'string' && /^(\*|(100|[1-9]\d?(\.\d+)?)%)$/.test(width),
    ),
  ),
  maxLines: maxLinesShape,
  hide: hideShape,
  detail: shape.text,
  span: shape.function,
} satisfies Record<keyof ColumnOptions, Shape>);

const totalsShape = shape.record(
  shape.either(
    shape.test("an aggregate's name", shape.text.accepts),
    shape.object({ value: shape.anything }, ['value']),
    shape.function,
  ),
);

const footerKeys = { label: shape.either(shape.text, shape.function), totals: totalsShape, style: rowStyleRefShape };

export const tableOptionsKeys: Record<keyof TableOptions, Shape> = {
  title: shape.text,
  totals: totalsShape,
  footers: shape.list(shape.object(footerKeys, ['label'])),
  groupFooters: shape.list(shape.object({ ...footerKeys, by: shape.text }, ['label'])),
  columns: shape.record(shape.either(columnShape, directivesShape)),
  columnOrder: shape.list(shape.text),
  stylist: shape.function,
  spanningHeaders: shape.record(shape.list(shape.text)),
  keyColumns: shape.list(shape.text),
  grouping: groupingShape,
  ...tableStyleKeys,
};
