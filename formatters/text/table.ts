import { type Band, headerRuns, type LaidTable, type RowsBand, type Totals, visibleCells } from '../../format.js';
import { Grid, type GridCell, ruler } from './grid.js';
import { wrap } from './lines.js';

/** Writes a table, and gives its width. */
export async function writeTable(
  table: LaidTable,
  limit: number | null,
  write: (text: string) => void,
): Promise<number> {
  const grid = new Grid(table.columns, await table.measure(ruler), limit);
  let previous: Band['kind'] | undefined;
  let gap = false;
  for await (const band of table.bands) {
    if (band.kind === 'groupEnd') gap ||= band.gap || band.group.columnIndex === undefined || previous === 'groupTotal';
    const text = bandText(band, table, grid);
    if (text === '') continue;
    write(gap && band.kind !== 'total' && band.kind !== 'groupTotal' ? `\n${text}` : text);
    [previous, gap] = [band.kind, false];
  }
  return grid.width;
}

function bandText(band: Band, table: LaidTable, grid: Grid): string {
  switch (band.kind) {
    case 'header':
      return header(table, grid);
    case 'groupHeader': {
      const { columnIndex, level, text } = band.group;
      if (columnIndex !== undefined) return '';
      const indent = '  '.repeat(level);
      return wrap(text, Math.max(grid.width, 20))
        .map((line) => `${indent}${line}\n`)
        .join('');
    }
    case 'rows':
      return body(band, grid);
    case 'groupTotal':
      return (
        grid.rule(
          '-',
          band.cells.map((cell) => ({ span: 1, drawn: cell !== undefined })),
        ) + totalsRow(band, grid)
      );
    case 'total':
      return grid.rule('=') + totalsRow(band, grid);
    default:
      return '';
  }
}

function header(table: LaidTable, grid: Grid): string {
  const runs = table.spanningHeaders.length > 0 ? headerRuns(table) : [];
  const spanning = runs.map(({ title = '', span }) => ({ text: title, span, align: 'center' as const, wraps: true }));
  const above =
    runs.length > 0
      ? grid.row(spanning, true) +
        grid.rule(
          '-',
          runs.map(({ title, span }) => ({ span, drawn: title !== undefined })),
        )
      : '';
  return (
    above +
    grid.row(
      table.columns.map(({ title }) => ({ text: title, wraps: true })),
      true,
    ) +
    grid.rule('-')
  );
}

function body({ texts, styles }: RowsBand, grid: Grid): string {
  let text = '';
  texts.forEach((cells, row) => {
    const style = styles?.[row];
    text += style?.length
      ? grid.row(visibleCells(cells.length, style).map(({ at, span }) => ({ text: cells[at] ?? '', span })))
      : grid.plainRow(cells);
  });
  return text;
}

function totalsRow({ label, labelSpan, cells }: Totals, grid: Grid): string {
  const figures = cells
    .slice(labelSpan)
    .map((cell): GridCell => ({ text: cell?.text ?? '', align: cell?.column.align }));
  return grid.row([{ text: label, span: labelSpan, align: 'left', wraps: true }, ...figures]);
}
