import { type AnyRow, blankRow, type Value } from '../values/column.js';
import type { Decision } from './cells/decide.js';
import type { Records } from './grid.js';
import type { Spans } from './spans.js';

type Placed = Decision & { readonly index: number };

/** Returns a function that converts records to rows, a column at a time. */
export function rowMaker(decisions: readonly Placed[]): (records: Records) => AnyRow[] {
  const blank = blankRow(decisions.map(({ column }) => column));
  return (records) => {
    const { spans, lines } = records;
    const rows: AnyRow[] = [];
    for (let row = 0; row < lines.length; row++) rows.push({ ...blank });
    for (const decision of decisions) {
      const { index, column, convert } = decision;
      if (spans && index < spans.width) fill(rows, spans, decision);
      else
        for (const [at, cells] of records.cells.entries())
          (rows[at] as AnyRow)[column.name] = convert(cells[index] ?? '');
    }
    return rows;
  };
}

function fill(rows: AnyRow[], spans: Spans, { index, column: { name }, convert, inPlace }: Placed): void {
  const { bounds, width } = spans;
  for (let row = 0, at = 2 * index; row < rows.length; row++, at += 2 * width) {
    const start = bounds[at] as number;
    const end = bounds[at + 1] as number;
    const value: Value | undefined = start >= 0 && end > start ? inPlace(spans, start, end) : undefined;
    (rows[row] as AnyRow)[name] = value ?? convert(spans.cellAt(at));
  }
}
