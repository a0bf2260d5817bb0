import { type Shape, shape } from '../../shape.js';
import type { ColumnName, Inherited } from '../../table/row-types.js';
import { type AnyRow, COLUMN_TYPES, type Value, type ValueTypes } from '../../values/column.js';
import { type FormatSpec, formatShape } from '../../values/value-format.js';
import { directivesShape } from './directives.js';
import type { Align, Appearance, RuleWeight } from './look.js';

/** How cells look. What is left out comes from the styles of lower precedence. */
export interface CellOptions<Cell = never> extends Omit<Appearance, 'format'> {
  format?: FormatSpec<Cell>;
  /** The same in FatTable's shorthand, such as `'R,0.2'`. The other keys beat it. */
  directives?: string;
}

/** Where in a table a cell stands. */
export type TablePlace = 'header' | 'body' | 'firstRow' | 'groupFirstRow' | 'groupHeader' | 'groupTotal' | 'total';

/** What a rule can choose by: a column type, or `number` for all four numeric ones. */
interface RuleTypes extends ValueTypes {
  number: number;
}

interface Rule<Cell> extends CellOptions<Cell> {
  /** With none, the rule is for body cells and totals, and its alignment for the header too. */
  place?: TablePlace | readonly TablePlace[];
  /** Only cells that hold this value, or a value that passes this test. A test is given no empty cells. */
  when?: Value | ((value: Cell) => unknown);
}

/**
 * A style, with the cells that it is for: by `column` or `type`, by `place`, and by value.
 *
 * @example
 * const rule: StyleRule<{ fee: number }> = { column: 'fee', bold: true };
 */
export type StyleRule<Row = AnyRow> =
  | { [Name in ColumnName<Row>]: Rule<NonNullable<Row[Name]>> & { column: Name; type?: undefined } }[ColumnName<Row>]
  | { [Type in keyof RuleTypes]: Rule<RuleTypes[Type]> & { column?: undefined; type: Type } }[keyof RuleTypes]
  | (Rule<NonNullable<Value>> & { column?: undefined; type?: undefined })
  | (Rule<NonNullable<Value>> & { column: readonly ColumnName<Row>[]; type?: undefined });

/** Everywhere, or in the formats of these names. */
export type Hide = boolean | readonly string[];

/**
 * How one row looks. `indent` is for its first cell.
 *
 * @example
 * const subtotal: RowStyle = { bold: true, spaceAfter: 1, counted: false };
 */
export interface RowStyle<Row = AnyRow> extends CellOptions {
  /** In lines. */
  spaceBefore?: number;
  spaceAfter?: number;
  /** A hidden row still counts in totals, so that these are the same in every format. */
  hide?: Hide;
  /** `false` leaves the row out of totals, as a line of subtotals in the data needs. */
  counted?: boolean;
  /** Single cells, each with a style or with directives. */
  cells?: { readonly [Name in ColumnName<Row>]?: CellOptions<NonNullable<Row[Name]>> | string | Inherited<Name> };
}

/** A row style, the name of one in `rowStyles`, several of which later ones win, or nothing. */
export type RowStyleRef<Row = AnyRow> = OneRef<Row> | readonly OneRef<Row>[];

type OneRef<Row> = RowStyle<Row> | string | false | null | undefined;

export const alignShape: Shape = shape.oneOf(...(['left', 'center', 'right'] satisfies Align[]));

const WEIGHTS: RuleWeight[] = ['thin', 'thick', 'double', 'dotted', 'none'];
const ruleShape = shape.oneOf(true, false, ...WEIGHTS);
const optionalColor = shape.either(shape.color, shape.oneOf(null));

export const hideShape: Shape = shape.either(shape.boolean, shape.list(shape.text));

export const cellOptionsKeys: Record<keyof CellOptions, Shape> = {
  align: alignShape,
  format: formatShape,
  nullText: shape.text,
  case: shape.oneOf('upper', 'lower', 'title', 'none'),
  bold: shape.boolean,
  italic: shape.boolean,
  underline: shape.boolean,
  color: optionalColor,
  fill: optionalColor,
  indent: shape.whole(0, 100),
  ruleBefore: ruleShape,
  ruleAfter: ruleShape,
  directives: directivesShape,
};

const placeShape = shape.oneOf('header', 'body', 'firstRow', 'groupFirstRow', 'groupHeader', 'groupTotal', 'total');

export const styleRuleShape: Shape = shape.object({
  column: shape.either(shape.text, shape.list(shape.text)),
  type: shape.oneOf('number', ...COLUMN_TYPES),
  place: shape.either(placeShape, shape.list(placeShape)),
  when: shape.test('a value or a function', (when) => typeof when !== 'object' || when === null),
  ...cellOptionsKeys,
});

export const rowStyleShape: Shape = shape.object({
  ...cellOptionsKeys,
  spaceBefore: shape.whole(0, 20),
  spaceAfter: shape.whole(0, 20),
  hide: hideShape,
  counted: shape.boolean,
  cells: shape.record(shape.either(directivesShape, shape.object(cellOptionsKeys))),
} satisfies Record<keyof RowStyle, Shape>);

const oneRefShape = shape.either(
  shape.test("a row style's name", shape.text.accepts),
  rowStyleShape,
  shape.test('nothing', (value) => value === null || value === false),
);

export const rowStyleRefShape: Shape = shape.either(oneRefShape, shape.list(oneRefShape));
