import { type Shape, shape } from '../../shape.js';
import type { ColumnName } from '../../table/row-types.js';
import type { AggregateName } from '../../values/aggregates/registry.js';
import type { AnyRow } from '../../values/column.js';
import { type FormatSpec, formatShape } from '../../values/display.js';

export type ChartType = 'bar' | 'line' | 'area' | 'pie' | 'scatter';

/** A template's `chart` section. Lengths are in points. */
export interface ChartStyle {
  /** The colours of the series, in turn. By default the accent colour, then a set that is safe for the colour-blind. */
  palette: readonly string[] | null;
  /** `auto` shows one at the top when there is more than one series. */
  legend: 'auto' | 'top' | 'bottom' | 'none';
  /** Whether figures are written beside the marks. `auto` does so on bars and pies, if there is room for them all. */
  valueLabels: boolean | 'auto';
  /** By default, the width of the text. */
  width: number | null;
  /** By default 240, and for horizontal bars what their number needs. */
  height: number | null;
  fontSize: number;
  gridColor: string | null;
}

export interface ChartLabels {
  barChart: string;
  lineChart: string;
  areaChart: string;
  pieChart: string;
  scatterChart: string;
  /** Begins a chart's description. `{chart}` stands for one of the five names, and `{y}` and `{x}` for columns. */
  chartOf: string;
  /** Describes a series that is too long to list. */
  chartRange: string;
  /** Ends a list that has no room for `{count}` further entries. */
  andMore: string;
  /** Stands in a chart that has no figures. */
  noData: string;
}

/**
 * What a call says about one chart. It also takes any key of the template's `chart` section.
 *
 * @example
 * const options: ChartOptions = { type: 'bar', x: 'region', y: 'amount', sortBy: 'y' };
 */
export interface ChartOptions<Row = AnyRow> extends Partial<ChartStyle> {
  /** By default `bar`. */
  type?: ChartType;
  /** The categories, dates or numbers to plot against. By default the column that the data is grouped by, or its first. */
  x?: ColumnName<Row>;
  /** The figures. Several columns make a series each. By default, every other column of numbers. */
  y?: ColumnName<Row> | readonly ColumnName<Row>[];
  /** A column whose values make the series. */
  series?: ColumnName<Row>;
  /** Combines the rows that share an x and a series. By default `sum`. A scatter chart combines none. */
  aggregate?: AggregateName;
  /** The order of categories: as they come, by `x`, or by `y` with the largest first. By default dates go by `x`. */
  sortBy?: 'none' | 'x' | 'y';
  /** Bar and area charts. */
  stacked?: boolean;
  /** Bar charts. `x` is still the categories. */
  horizontal?: boolean;
  title?: string;
  xTitle?: string;
  yTitle?: string;
  /** How the figures are shown. */
  format?: FormatSpec<number>;
  xFormat?: FormatSpec;
  /** What the chart shows, for those who cannot see it. By default, a summary of its figures. */
  alt?: string;
}

export const CHART_STYLE: ChartStyle = {
  palette: null,
  legend: 'auto',
  valueLabels: 'auto',
  width: null,
  height: null,
  fontSize: 8,
  gridColor: '#e1e5eb',
};

export const CHART_LABELS: ChartLabels = {
  barChart: 'Bar chart',
  lineChart: 'Line chart',
  areaChart: 'Area chart',
  pieChart: 'Pie chart',
  scatterChart: 'Scatter chart',
  chartOf: '{chart} of {y} by {x}',
  chartRange: '{series}: from {least} to {most}',
  andMore: 'and {count} more',
  noData: 'No data',
};

const orNull = (some: Shape) => shape.either(some, shape.oneOf(null));
const points = (least: number, most: number) =>
  shape.test(
    `a number of points from ${least} to ${most}`,
    (value) => typeof value === 'number' && value >= least && value <= most,
  );
const filled = (item: Shape, expected: string): Shape => ({
  ...shape.list(item),
  expected,
  accepts: (value) => Array.isArray(value) && value.length > 0,
});

export const chartStyleKeys: Record<keyof ChartStyle, Shape> = {
  palette: orNull(filled(shape.color, 'a list of one colour or more')),
  legend: shape.oneOf('auto', 'top', 'bottom', 'none'),
  valueLabels: shape.oneOf(true, false, 'auto'),
  width: orNull(points(120, 5000)),
  height: orNull(points(80, 5000)),
  fontSize: points(4, 36),
  gridColor: orNull(shape.color),
};

export const chartOptionsShape: Shape = shape.object({
  type: shape.oneOf('bar', 'line', 'area', 'pie', 'scatter'),
  x: shape.text,
  y: shape.either(shape.text, filled(shape.text, 'a list of one column or more')),
  series: shape.text,
  aggregate: shape.text,
  sortBy: shape.oneOf('none', 'x', 'y'),
  stacked: shape.boolean,
  horizontal: shape.boolean,
  title: shape.text,
  xTitle: shape.text,
  yTitle: shape.text,
  format: formatShape,
  xFormat: formatShape,
  alt: shape.text,
  ...chartStyleKeys,
} satisfies Record<keyof ChartOptions, Shape>);

/** The options that are each valid and make no sense together, a sentence each. */
export function conflictsOf({ type = 'bar', y, series, stacked, horizontal, aggregate }: ChartOptions): string[] {
  const several = Array.isArray(y) && y.length > 1;
  const conflicts = [
    stacked && type !== 'bar' && type !== 'area' && `"stacked" is for bar and area charts, not for a ${type} chart.`,
    horizontal && type !== 'bar' && `"horizontal" is for bar charts, not for a ${type} chart.`,
    aggregate && type === 'scatter' && 'A scatter chart shows every row, so it takes no "aggregate".',
    several && series !== undefined && 'Give either "series" or several columns as "y", not both.',
    type === 'pie' && (several || series !== undefined) && 'A pie shows one series. Use a stacked bar chart for more.',
  ];
  return conflicts.filter((conflict) => typeof conflict === 'string');
}
