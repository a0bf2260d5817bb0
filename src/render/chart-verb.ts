import { Chart } from '../layout/chart/chart.js';
import { figuresOf } from '../layout/chart/figures.js';
import type { ChartOptions } from '../layout/chart/options.js';
import { layTable } from '../layout/lay-table.js';
import { assertShape, shape } from '../shape.js';
import type { Tabular } from '../table/tabular.js';
import type { Document } from './document.js';

/** A chart that is all that its document holds. It names the document, and formats for programs write its figures. */
export class SoleChart extends Chart {}

/** `f.chart`. Options that come with a `Chart` beat its own. */
export async function drawChart(
  document: Document,
  subject: Chart | Tabular,
  options: ChartOptions = {},
): Promise<void> {
  assertShape(shape.record(shape.anything), options, 'chart options');
  const [data, own] = subject instanceof Chart ? [subject.data, subject.options] : [subject, {}];
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const chart = new Chart(data, { ...own, ...Object.fromEntries(given) });
  const { painter, format, style } = document;
  if (subject instanceof SoleChart) document.suggestTitle(chart.options.title);
  else if (format.plain && !painter.chart) return;
  const context = document.layoutContext();
  const { layChart } = await import('../layout/chart/lay-chart.js');
  const laid = await layChart(chart, { ...context, settings: style });
  if (painter.chart) return painter.chart(laid);
  const figures = figuresOf(laid);
  await layTable(figures.table, figures.options, context, (table) => painter.table(table));
}
