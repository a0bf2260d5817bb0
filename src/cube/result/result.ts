import type { Chart } from '../../layout/chart/chart.js';
import { assertShape, isPlainObject, shape } from '../../shape.js';
import type { Table } from '../../table/table.js';
import type { Answer } from '../finish/answer.js';
import { oneOrMore } from '../query/shapes.js';
import { type CubeChartOptions, chartOf } from './chart.js';
import { type HighchartsOptions, type HighchartsRequest, highchartsOf } from './highcharts.js';
import { type CubeNode, nestedData } from './nested.js';
import { crossTab, flatTable } from './tables.js';

const { text, boolean } = shape;
const plotted = { x: text, y: oneOrMore(text) };

/**
 * The answer to a query, in several shapes. None of them asks the source again.
 *
 * @example
 * const result = await Orders.query(db, { by: ['region'] });
 * await save(result.table, 'regions.xlsx');
 */
export class CubeResult<Dimension extends string = string, Measure extends string = string> {
  /** A column for each dimension and measure. Its `totals` are the grand totals, and are drawn under it. */
  readonly table: Table;
  readonly #answer: Answer;
  #data: CubeNode[] | undefined;

  /** @internal */
  constructor(answer: Answer) {
    this.#answer = answer;
    this.table = flatTable(answer);
  }

  /** Keys and values, nested in the order of `by`, with totals at each level. */
  get data(): CubeNode<Measure>[] {
    this.#data ??= nestedData(this.#answer);
    return this.#data as CubeNode<Measure>[];
  }

  /** One measure, by default the first, with a column for each value of `across`, by default the last dimension. */
  crossTab(options: { measure?: Measure; across?: Dimension; totals?: boolean } = {}): Table {
    assertShape(shape.object({ measure: text, across: text, totals: boolean }), options, 'options for crossTab');
    return crossTab(this.#answer, options);
  }

  /** A line chart over time, and otherwise a bar chart. It takes a chart's usual options. */
  chart(options: CubeChartOptions<Dimension, Measure> = {}): Chart {
    // The chart checks the rest.
    const own = isPlainObject(options) ? { x: options.x, y: options.y } : options;
    assertShape(shape.object(plotted), own, 'chart options');
    return chartOf(this.#answer, options);
  }

  /** Options for `Highcharts.chart`, as plain JSON. */
  highcharts(options: HighchartsRequest<Dimension, Measure> = {}): HighchartsOptions {
    assertShape(
      shape.object({ ...plotted, type: text, title: text, stacked: boolean }),
      options,
      'options for highcharts',
    );
    return highchartsOf(this.#answer, options);
  }

  /** Rendering a result renders its table. */
  renderableData(): Table {
    return this.table;
  }

  toJSON(): CubeNode<Measure>[] {
    return this.data;
  }
}
