import { type Shape, shape } from '../../format.js';

export interface XlsxSettings {
  /** Whether totals are formulas, where one gives the same figure. */
  formulas: boolean;
  /** Groups as an outline that is open or `collapsed`, as `plain` rows, or the outermost on `sheets` of their own. */
  groups: 'outline' | 'collapsed' | 'plain' | 'sheets';
  /** Whether a further table goes below the last, or on a sheet of its own. */
  tables: 'stacked' | 'sheets';
  /** Filter buttons, on a table whose rows can be sorted. `auto` leaves them off one of fewer than ten rows. */
  filter: boolean | 'auto';
  freezeHeader: boolean;
  /** How many columns stay in view, and repeat on printed pages. */
  freezeColumns: number;
  /** Whether the header repeats on printed pages. */
  repeatHeader: boolean;
  /** Whether a sheet is printed one page wide. */
  fitToWidth: boolean;
  gridLines: boolean;
  /** Where a chart's figures go. `auto` puts a few below it, and many on a sheet of their own. */
  chartFigures: 'auto' | 'below' | 'sheet';
  /** How many rows of a sheet stay in `f.workbook`, open to change. A longer sheet is written out as it grows. */
  editableRows: number;
}

export const defaults: XlsxSettings = {
  formulas: true,
  groups: 'outline',
  tables: 'stacked',
  filter: 'auto',
  freezeHeader: true,
  freezeColumns: 0,
  repeatHeader: true,
  fitToWidth: true,
  gridLines: false,
  chartFigures: 'auto',
  editableRows: 1000,
};

export const shapes: Record<keyof XlsxSettings, Shape> = {
  formulas: shape.boolean,
  groups: shape.oneOf('outline', 'collapsed', 'plain', 'sheets'),
  tables: shape.oneOf('stacked', 'sheets'),
  filter: shape.oneOf(true, false, 'auto'),
  freezeHeader: shape.boolean,
  freezeColumns: shape.whole(0, 20),
  repeatHeader: shape.boolean,
  fitToWidth: shape.boolean,
  gridLines: shape.boolean,
  chartFigures: shape.oneOf('auto', 'below', 'sheet'),
  editableRows: shape.whole(20),
};
