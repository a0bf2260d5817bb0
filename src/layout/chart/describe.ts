import { fillLabel } from '../../labels.js';
import type { ChartSeries, ChartX } from './laid-chart.js';
import type { ChartLabels, ChartType } from './options.js';

/** A listener can follow about this many figures. */
const MOST_LISTED = 12;

/** Says what a chart shows: its figures if they are few, and otherwise the range of each series. */
export function describeChart(
  { type, x, series }: { type: ChartType; x: ChartX; series: readonly ChartSeries[] },
  yLabels: readonly string[],
  labels: ChartLabels,
): string {
  const chart = labels[`${type}Chart`];
  const shown = series.filter(({ values }) => values.some((value) => value !== null));
  if (shown.length === 0) return `${chart}. ${labels.noData}.`;
  const listed = ({ name, texts, values }: ChartSeries) => {
    const figures = x.texts.flatMap((text, at) => (values[at] === null ? [] : `${text}: ${texts[at]}`));
    return `${series.length > 1 ? `${name}. ` : ''}${figures.join('; ')}`;
  };
  const ranged = ({ name, texts, values }: ChartSeries) => {
    const figures = values.filter((value) => value !== null);
    const textOf = (pick: typeof Math.min) => texts[values.indexOf(figures.reduce((a, b) => pick(a, b)))] ?? '';
    return fillLabel(labels.chartRange, { series: name, least: textOf(Math.min), most: textOf(Math.max) });
  };
  const sentences = [
    fillLabel(labels.chartOf, { chart, y: yLabels.join(', '), x: x.title ?? x.label }),
    ...shown.slice(0, MOST_LISTED).map(x.values.length * shown.length <= MOST_LISTED ? listed : ranged),
    ...(shown.length > MOST_LISTED ? [fillLabel(labels.andMore, { count: shown.length - MOST_LISTED })] : []),
  ];
  return `${sentences.join('. ')}.`;
}
