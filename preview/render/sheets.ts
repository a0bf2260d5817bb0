import type { Border, Cell, Color, Worksheet } from 'exceljs';
import { CELL_HEIGHT, loadWorkbook } from './exceljs.js';
import { numberFormat } from './number-format.js';

const MOST_SHEET_ROWS = 2500;
/** Day 0 of JavaScript's dates, as a workbook counts. */
const EPOCH = 25_569;

/** Reads a workbook back, as cells with the text that a spreadsheet shows and their styles in CSS. */
export async function readSheets(file: Buffer): Promise<object> {
  const { workbook, drawingsOf } = await loadWorkbook(file);
  const styles = new Map<string, number>();
  const shown = workbook.worksheets.filter(({ state }) => state !== 'hidden' && state !== 'veryHidden');
  const sheets = shown.map((sheet) => sheetOf(sheet, drawingsOf(sheet), styles));
  return { sheets, styles: [...styles.keys()] };
}

function sheetOf(sheet: Worksheet, drawings: readonly { row: number; height: number }[], styles: Map<string, number>) {
  const columns = Array.from({ length: sheet.columnCount }, (_, at) => sheet.getColumn(at + 1)).filter(
    ({ hidden }) => !hidden,
  );
  const { rowCount } = sheet;
  // A drawing's place is marked on its row, which may lie below the last cell.
  const last = Math.max(rowCount, ...drawings.map(({ row, height }) => row + Math.ceil(height / CELL_HEIGHT)));
  const lines = (sheet.getRows(1, Math.min(last, MOST_SHEET_ROWS)) ?? []).filter(({ hidden }) => !hidden);
  const masters = new Map<Cell, { top: number; left: number; down: number; across: number }>();
  const rows = lines.map((row, top) => ({
    number: row.number,
    height: row.height,
    cells: columns.flatMap(({ number }, left) => {
      const cell = row.getCell(number).master;
      const merged = masters.get(cell);
      if (merged) {
        Object.assign(merged, { down: top - merged.top + 1, across: left - merged.left + 1 });
        return [];
      }
      const value = valueIn(cell);
      const css = cssOf(cell, value);
      if (!styles.has(css)) styles.set(css, styles.size);
      const text = typeof value === 'number' ? numberFormat(cell.numFmt)(value) : value;
      const shown = { text, style: styles.get(css), formula: cell.formula || undefined };
      if (!cell.isMerged) return [shown];
      const spanning = { ...shown, top, left, down: 1, across: 1 };
      masters.set(cell, spanning);
      return [spanning];
    }),
  }));
  const [view] = sheet.views ?? [];
  return {
    name: sheet.name,
    columns: columns.map(({ letter, width = 9 }) => ({ letter, width })),
    rows,
    drawings,
    omitted: Math.max(0, rowCount - MOST_SHEET_ROWS),
    gridLines: view?.showGridLines !== false,
  };
}

function valueIn(cell: Cell): number | string {
  const value: unknown = cell.formula ? cell.result : cell.value;
  if (value instanceof Date) return value.getTime() / 86_400_000 + EPOCH;
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value === 'number') return value;
  return value === null || value === undefined ? '' : (Object(value).error ?? cell.text);
}

function colorOf(color: Partial<Color> | undefined): string | undefined {
  return color?.argb && /^[\da-f]{6,8}$/i.test(color.argb) ? `#${color.argb.slice(-6)}` : undefined;
}

function borderOf(border: Partial<Border> | undefined): string | undefined {
  if (!border?.style) return undefined;
  const lines: Record<string, string> = {
    medium: '2px solid',
    thick: '3px solid',
    double: '3px double',
    dotted: '1px dotted',
    dashed: '1px dashed',
  };
  return `${lines[border.style] ?? '1px solid'} ${colorOf(border.color) ?? '#000'}`;
}

function cssOf({ font, fill, border, alignment }: Cell, value: number | string): string {
  const across = alignment?.horizontal ?? (typeof value === 'number' ? 'right' : 'left');
  const properties = {
    color: colorOf(font?.color),
    'font-size': font?.size && `${font.size}pt`,
    'font-weight': font?.bold && '600',
    'font-style': font?.italic && 'italic',
    'font-variant-numeric': typeof value === 'number' && across === 'right' && 'tabular-nums',
    'text-decoration': [font?.underline && 'underline', font?.strike && 'line-through'].filter(Boolean).join(' '),
    background: fill?.type === 'pattern' && fill.pattern === 'solid' && colorOf(fill.fgColor),
    'text-align': across === 'centerContinuous' ? 'center' : across,
    'vertical-align': alignment?.vertical,
    'white-space': alignment?.wrapText && 'pre-wrap',
    [`padding-${across === 'right' ? 'right' : 'left'}`]: alignment?.indent && `${4 + 9 * alignment.indent}px`,
    'border-top': borderOf(border?.top),
    'border-right': borderOf(border?.right),
    'border-bottom': borderOf(border?.bottom),
    'border-left': borderOf(border?.left),
  };
  return Object.entries(properties)
    .flatMap(([name, setting]) => (setting ? [`${name}:${setting}`] : []))
    .join(';');
}
