import type { AnyRow, Column } from '../values/column.js';

// A unit belongs to a column, so 19% is a bare 0.19 in a row. This leads from a table's list of rows back to them.
const columnsByRows = new WeakMap<object, readonly Column[]>();

export function noteUnits(rows: readonly AnyRow[], columns: readonly Column[]): void {
  if (columns.some(({ unit }) => unit !== undefined)) columnsByRows.set(rows, columns);
}

/** The columns of the table whose very `rows` these are, if any of them has a unit. */
export const columnsWithUnits = (rows: object): readonly Column[] | undefined => columnsByRows.get(rows);
