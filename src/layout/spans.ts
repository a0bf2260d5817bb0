import type { CellStyle, LaidTable } from './bands.js';

/**
 * The cells of a row that no span covers: the column at which each starts, and how many it takes.
 *
 * @example
 * visibleCells(3, [{ span: 2 }]); // [{ at: 0, span: 2 }, { at: 2, span: 1 }]
 */
export function visibleCells(
  count: number,
  styles: readonly (CellStyle | undefined)[] | undefined,
): { at: number; span: number }[] {
  const cells: { at: number; span: number }[] = [];
  for (let at = 0; at < count; at += cells.at(-1)?.span ?? 1) cells.push({ at, span: styles?.[at]?.span ?? 1 });
  return cells;
}

/**
 * The upper line of a header from left to right: each spanning header, and each column that has none.
 *
 * @example
 * const cells = headerRuns(table).map(({ span, title = '' }) => `<th colspan="${span}">${escapeMarkup(title)}</th>`);
 */
export function headerRuns({
  columns,
  spanningHeaders,
}: Pick<LaidTable, 'columns' | 'spanningHeaders'>): { at: number; span: number; title?: string }[] {
  const starting = columns.map((_, at) => spanningHeaders.find(({ start }) => start === at));
  return visibleCells(columns.length, starting).map((run) => ({ ...run, title: starting[run.at]?.title }));
}
