import type { StandardSchemaV1 } from '@standard-schema/spec';
import { input } from '../input.js';
import type { Chart } from '../layout/chart/chart.js';
import { type TableOptions, tableOptionsKeys } from '../layout/options.js';
import { shape } from '../shape.js';
import type { Group, Grouping } from '../table/grouping.js';
import type { GroupedStream } from '../table/row-stream.js';
import type { Tabular } from '../table/tabular.js';
import type { AnyRow } from '../values/column.js';
import { SoleChart } from './chart-verb.js';
import { Controller } from './controller.js';
import type { Formatter } from './formatter.js';
import { shapedOption } from './options.js';

/** The options of the built-in controllers: those of a table, with `title` as the document's heading. */
export interface TableDocumentOptions<Row = AnyRow> extends TableOptions<Row> {
  subtitle?: string;
}

export const tableDocumentKeys = { ...tableOptionsKeys, subtitle: shape.text };

type Specs = { [Name in keyof TableDocumentOptions]-?: StandardSchemaV1<TableDocumentOptions[Name] | undefined> };

const options = Object.fromEntries(
  Object.entries(tableDocumentKeys).map(([name, each]) => [name, shapedOption(each, name)]),
) as Specs;

function drawTitle(f: Formatter<Pick<TableDocumentOptions, 'title' | 'subtitle'>>): void {
  const { title, subtitle } = f.options;
  if (title) f.heading(title, { subtitle });
  else if (subtitle) f.text(subtitle, { muted: true });
}

function drawTable(f: Formatter<TableDocumentOptions>, data: Tabular<object>): Promise<void> {
  const { title: _title, subtitle: _subtitle, ...table } = f.options;
  return f.table(data as Tabular, table);
}

/**
 * Renders one object, as a table of one row.
 *
 * @example
 * await RowController.render('text', { data: { member: 'Ada', fee: 40 } });
 */
export const RowController = new Controller({ stages: ['row'], data: input<object>(), options }).formatter('*', {
  row(f) {
    drawTitle(f);
    return drawTable(f, [f.data]);
  },
});

/**
 * Renders a Table, a RowStream or an iterable of objects.
 *
 * @example
 * TableController.formatter('pdf', { tableFooter: (f) => f.text('Figures are unaudited.', { muted: true }) });
 */
export const TableController = new Controller({
  stages: ['tableHeader', 'tableBody', 'tableFooter'],
  data: input<Tabular<object>>(),
  options,
}).formatter('*', { tableHeader: drawTitle, tableBody: (f) => drawTable(f, f.data) });

/**
 * Renders one group of a grouping, under its name.
 *
 * @example
 * for (const group of sales.groupBy('region')) await GroupController.save(`${group.name}.pdf`, { data: group });
 */
export const GroupController = new Controller({
  stages: ['groupHeader', 'groupBody', 'groupFooter'],
  data: input<Group<object>>(),
  options,
}).formatter('*', { groupHeader: drawTitle, groupBody: (f) => drawTable(f, f.data) });

/**
 * Renders a Grouping, or a grouped stream.
 *
 * @example
 * await GroupingController.save('regions.pdf', { data: sales.groupBy('region') });
 */
export const GroupingController = new Controller({
  stages: ['groupingHeader', 'groupingBody', 'groupingFooter'],
  data: input<Grouping<object, never> | GroupedStream<object, never>>(),
  options,
}).formatter('*', { groupingHeader: drawTitle, groupingBody: (f) => drawTable(f, f.data) });

/**
 * Renders a Chart.
 *
 * @example
 * await ChartController.save('sales.pdf', { data: new Chart(sales, { x: 'region', y: 'amount' }) });
 */
export const ChartController = new Controller({
  stages: ['chartHeader', 'chartBody', 'chartFooter'],
  data: input<Chart>(),
  options: { title: options.title, subtitle: options.subtitle },
}).formatter('*', {
  chartHeader: drawTitle,
  chartBody: (f) => f.chart(new SoleChart(f.data.data, f.data.options)),
});
