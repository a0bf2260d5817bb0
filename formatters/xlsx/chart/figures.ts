import { type LaidChart, type Style, TallypressError } from '../../../format.js';
import type { Book } from '../book.js';
import { columnLetters, sheetPrefix } from '../cells.js';
import { hairline } from '../looks.js';
import { type Notation, notationOf, type Shown } from '../notation/notation.js';
import { MOST_ROWS, type Sheet } from '../sheet.js';
import { ruler } from '../table/widths.js';

const MOST_SERIES = 255;

/** A column of cells that a chart refers to. */
export interface FigureColumn {
  readonly title: string;
  /** Numbers, or else the names of categories. */
  readonly cells: readonly (number | string | null)[];
  readonly code: string;
  titleAddress(): string;
  address(): string;
}

/** A chart needs numbers, so where a format would make text of them it is passed over. */
function numbersOf(shown: Shown, values: readonly (number | null)[], style: Style) {
  const hours = { style: 'duration', duration: 'hours', scale: 2 } as const;
  const timed = shown.type === 'duration' || shown.format?.style === 'duration';
  const type = timed ? 'duration' : 'float';
  const held = (notation: Notation) => {
    const cells = values.map((value) => (value === null ? null : notation.cell(value)));
    return cells.every((cell) => cell === null || typeof cell === 'number') ? { notation, cells } : undefined;
  };
  const plain = notationOf({ type, format: timed ? hours : { style: 'number', separators: true } }, style);
  return held(notationOf({ type, format: shown.format }, style)) ?? held(plain) ?? { notation: plain, cells: [] };
}

/** Dates stay dates where a workbook can hold them all. */
function categoriesOf({ x }: LaidChart, style: Style) {
  if (x.axis === 'number') return numbersOf(x, x.positions, style);
  for (const format of x.axis === 'time' ? [x.format, { date: 'iso' as const }] : []) {
    const notation = notationOf({ ...x, format }, style);
    const cells = x.values.map((value) => notation.cell(value));
    if (cells.every((cell) => typeof cell === 'number')) return { notation, cells };
  }
  return { notation: notationOf({ type: 'text', format: {} }, style), cells: x.texts };
}

/** Writes a row for each x, and gives the columns: x first, and then each series. */
export function writeFigures(chart: LaidChart, sheet: Sheet, book: Book, style: Style): FigureColumn[] {
  const { x, series } = chart;
  if (series.length > MOST_SERIES || sheet.lastRow + x.values.length >= MOST_ROWS) {
    const message = `The chart has ${series.length} series of ${x.values.length} figures, and a workbook holds ${MOST_SERIES} series and ${MOST_ROWS} rows at most. Sum up its data first.`;
    throw new TallypressError('LIMIT_EXCEEDED', message);
  }
  // All series share an axis, so if one duration is negative and needs decimal hours, all get them.
  const backwards = series.some(({ values }) => values.some((value) => value !== null && value < 0));
  const columns = [
    { title: x.title ?? x.label, texts: x.texts, ...categoriesOf(chart, style) },
    ...series.map((each) => {
      const clock = each.format?.style === 'duration' && each.format.duration !== 'hours';
      const shown = backwards && clock ? { type: 'duration' as const, format: undefined } : each;
      return { title: each.name, texts: each.texts, ...numbersOf(shown, each.values, style) };
    }),
  ];
  const { fontSize: size, ruleColor, lineColor, headerColor: color, headerFill: fill } = style.table;
  const align = (at: number) => (at === 0 ? 'left' : 'right');
  const head = { size, bold: true, color, fill, below: hairline(ruleColor) };
  const top = sheet.add({
    values: columns.map(({ title }) => title),
    looks: columns.map((_, at) => book.looks.of(style, { ...head, align: align(at), numFmt: '@' })),
  });
  for (let row = 0; row < x.values.length; row++) {
    const values = columns.map(({ cells }) => cells[row] ?? null);
    const looks = columns.map(({ notation }, at) => {
      const value = values[at];
      const numFmt = (typeof value === 'number' && notation.codeFor?.(value)) || notation.code;
      return book.looks.of(style, { size, align: align(at), below: hairline(lineColor), overflow: 'shrink', numFmt });
    });
    sheet.add({ values, looks });
  }
  return columns.map(({ title, texts, cells, notation }, at) => {
    const widest = texts.reduce((most, text) => Math.max(most, ruler.line(text, false)), ruler.line(title, true));
    if (!book.sealed) sheet.widen(at, Math.min(widest, 60) + ruler.gap);
    const cell = (row: number) => `$${columnLetters(at)}$${row}`;
    const prefix = () => sheetPrefix(sheet.worksheet.name);
    // An axis has one format for all its ticks, whole or not.
    const floating = notation.codeFor && /^General$|^[#,0]+$/.test(notation.code);
    return {
      title,
      cells,
      code: floating ? 'General' : notation.code,
      titleAddress: () => prefix() + cell(top),
      address: () => `${prefix()}${cell(top + 1)}:${cell(top + x.values.length)}`,
    };
  });
}
