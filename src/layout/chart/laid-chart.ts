import type { Value, ValueType } from '../../values/column.js';
import type { Display, ValueFormat } from '../../values/display.js';
import type { ChartType } from './options.js';

/** The type of some values, and how they are shown. */
export interface ChartValues extends ValueType {
  /** Undefined when a function of the user's makes the texts. */
  readonly format: ValueFormat | undefined;
  readonly display: Display;
}

/** What the figures are plotted against. Every list here and in each series has one entry for each x. */
export interface ChartX extends ChartValues {
  /** The column's name, and its heading in a table. */
  readonly name: string;
  readonly label: string;
  /** The axis title, if the call gave one. */
  readonly title: string | undefined;
  /** Categories are evenly spaced. On the other two, x stands at its `position`. */
  readonly axis: 'category' | 'time' | 'number';
  /** Distinct, and ascending unless they are categories. A scatter chart has one for each row, in the rows' order. */
  readonly values: readonly Value[];
  readonly texts: readonly string[];
  /** A category's index, the number, or the milliseconds since 1970 of the wall-clock time taken as UTC. */
  readonly positions: readonly number[];
}

/** The axis of the figures. Its type and format are those of the series, or plain numbers where these differ. */
interface ChartY extends ChartValues {
  readonly title: string | undefined;
}

/**
 * One named run of a chart's figures, with a value for each x.
 *
 * @example
 * const line = (series: ChartSeries) => `${series.name}: ${series.texts.join(', ')}`;
 */
export interface ChartSeries extends ChartValues {
  readonly name: string;
  /** As `#rrggbb`. */
  readonly color: string;
  /** Finite numbers to draw with, and `null` where there is no figure. A duration is in seconds. */
  readonly values: readonly (number | null)[];
  /** The same as a table's cells: digits, where a number cannot hold them all. */
  readonly cells: readonly Value[];
  readonly texts: readonly string[];
  /** The indexes at which a line breaks off. On a time or number axis it runs on past an x for which it has no row. */
  readonly breaks: ReadonlySet<number>;
}

/**
 * A chart's figures, ready to paint. It may have no x and no series. Every string is plain text, to be escaped.
 *
 * @example
 * const legend = (chart: LaidChart) => chart.series.map(({ name, color }) => ({ name, color }));
 */
export interface LaidChart {
  readonly type: ChartType;
  readonly stacked: boolean;
  readonly horizontal: boolean;
  readonly title: string | undefined;
  /** For those who cannot see the chart. */
  readonly description: string;
  readonly x: ChartX;
  readonly y: ChartY;
  /** A pie has at most one, with no negative value. */
  readonly series: readonly ChartSeries[];
  /** A pie's colours, one for each x. Other charts have none. */
  readonly sliceColors: readonly string[];
  readonly legend: 'top' | 'bottom' | 'none';
  /** `auto` asks for them only if there is room for all. */
  readonly valueLabels: boolean | 'auto';
  /** In points. */
  readonly width: number;
  readonly height: number;
  /** No width was chosen, so a format that knows the width of its text should take that. */
  readonly fullWidth: boolean;
  readonly fontSize: number;
  readonly gridColor: string | null;
}
