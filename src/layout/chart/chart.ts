import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { checkShape, rejectFaults } from '../../shape.js';
import { isTabular, type Tabular } from '../../table/tabular.js';
import type { AnyRow } from '../../values/column.js';
import { type ChartOptions, chartOptionsShape, conflictsOf } from './options.js';

/**
 * Data, and how to chart it. It reads no row until it is drawn, by `f.chart` or on its own.
 *
 * @example
 * await save(new Chart(sales, { type: 'line', x: 'day', y: 'amount', series: 'region' }), 'sales.svg');
 */
export class Chart<Row extends object = AnyRow> {
  readonly data: Tabular;
  readonly options: Readonly<ChartOptions>;

  constructor(data: Tabular<Row>, options: NoInfer<ChartOptions<Row>> = {}) {
    if (!isTabular(data)) {
      const message = `A chart needs a Table, a Grouping, a RowStream or an iterable of objects, not ${quote(data)}.`;
      throw new TallypressError('INVALID_DATA', message);
    }
    const checked = checkShape(chartOptionsShape, options, 'chart options');
    rejectFaults(conflictsOf(options as ChartOptions), 'chart options');
    this.data = data as Tabular;
    this.options = Object.freeze(Object.fromEntries(Object.entries(checked).filter(([, each]) => each !== undefined)));
  }
}
