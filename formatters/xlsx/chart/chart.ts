import type { FormatContext, LaidChart } from '../../../format.js';
import type { Book } from '../book.js';
import type { XlsxSettings } from '../settings.js';
import { chartSpace } from './chart-space.js';
import { writeFigures } from './figures.js';

/** More figures than this would push what follows the chart out of sight. */
const MOST_BELOW = 24;

/** Puts a native chart on the present sheet, and the figures that it refers to in cells. */
export function drawChart(chart: LaidChart, book: Book, context: FormatContext<XlsxSettings>): void {
  const { style, settings } = context;
  const { width, height, description } = chart;
  const home = book.sheet;
  home.keepWhole(height);
  const row = home.lastRow;
  home.reserve(height);
  // The columns of a sheet that is partly written can no longer be widened for the figures.
  const few = chart.x.values.length <= MOST_BELOW && !book.sealed;
  const below = settings.chartFigures === 'auto' ? few : settings.chartFigures === 'below';
  if (below) home.skip();
  const sheet = below ? home : book.addSheet(chart.title ?? style.labels[`${chart.type}Chart`]);
  const figures = writeFigures(chart, sheet, book, style);
  book.resume(home);
  const xml = () => chartSpace(chart, figures, style);
  book.drawings.add({ sheetId: home.worksheet.id, row, width, height, description, xml });
}
