import { applyShares, breakLongWords, type LaidTable, pageGeometry, type Ruler, type Style } from '../../../format.js';
import { sheetSize } from '../looks.js';

const PADDING = 2;
/** Text wraps beyond this many characters. */
const WIDEST = 60;
/** How wide a step of indent is, and how many of a page's points a digit takes when the sheet is printed. */
const [INDENT, DIGIT_POINTS] = [1.3, 5.25];
/** The steps of indent that clear a filter's button. */
export const BUTTON = 2;

/** Widths in digits of the sheet's font. They are estimates, since that font is the reader's. */
export const ruler: Ruler = {
  gap: PADDING,
  line: (text, bold) => widest(text, bold, false),
  word: (text, bold) => widest(text, bold, true),
};

function widest(text: string, bold: boolean, byWord: boolean): number {
  let [most, width] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || (byWord && code === 32)) width = 0;
    else width += code >= 0x2e80 ? 2 : (code >= 64 && code <= 90) || code === 109 || code === 119 ? 1.3 : 1;
    if (width > most) most = width;
  }
  return bold ? most * 1.08 : most;
}

/** Cells have no padding, so text that follows right-aligned figures is set in a little. */
export function inset({ columns }: LaidTable, at: number): number {
  return Number(columns[at]?.align === 'left' && columns[at - 1]?.align === 'right');
}

const scaleOf = ({ style }: LaidTable) => Math.max(1, sheetSize(style.fontSize) / 10);

/** A sheet has no width of its own, so a column's share is one of the printed page. */
export async function columnWidths(table: LaidTable, { page }: Style): Promise<number[]> {
  const { columns } = table;
  const scale = scaleOf(table);
  const { width, margins } = pageGeometry(page);
  const room = ((width - margins.left - margins.right) / DIGIT_POINTS - PADDING * columns.length) / scale;
  const extents = applyShares(breakLongWords(await table.measure(ruler), columns, WIDEST), columns, room);
  return extents.map(({ min, max }, at) => {
    const { share, indent = 0 } = columns[at] ?? {};
    const text = Math.max(min, share === undefined ? Math.min(max, WIDEST) : max);
    return text * scale + PADDING + inset(table, at) + indent * (INDENT - 1);
  });
}

/** The same, with room for a filter's button beside each title that the user has given no width. */
export function withButtons(table: LaidTable, widths: readonly number[]): number[] {
  return table.columns.map(({ title, width, share }, at) => {
    const titled = Math.min(ruler.line(title, true), WIDEST) * scaleOf(table) + PADDING + BUTTON * INDENT;
    return Math.max(widths[at] ?? 0, width === undefined && share === undefined ? titled : 0);
  });
}

/** How many lines a text takes in a column of this width. */
export function lineCount(text: string, width: number): number {
  const room = Math.max(1, width - PADDING);
  if (text.length <= room && !text.includes('\n')) return 1;
  return text.split('\n').reduce((sum, line) => sum + Math.max(1, Math.ceil(ruler.line(line, false) / room)), 0);
}
