import { Chart } from '../../layout/chart/chart.js';
import type { ChartOptions } from '../../layout/chart/options.js';
import { namer } from '../../table/namer.js';
import { fromColumns } from '../../table/summary.js';
import { Table } from '../../table/table.js';
import type { Answer } from '../finish/answer.js';
import { type Plotted, seriesOf } from './series.js';
import { columnOf } from './tables.js';

export type CubeChartOptions<Dimension extends string, Measure extends string> = Plotted<Dimension, Measure> &
  Omit<ChartOptions, 'x' | 'y' | 'series' | 'aggregate'>;

/** Each series is a column and each x a row, so the chart has nothing to add up, and averages stay averages. */
export function chartOf(answer: Answer, { x, y, ...options }: CubeChartOptions<string, string>): Chart {
  const { axis, xs, series, ys } = seriesOf(answer, { x, y }, options.type === 'pie');
  const { dimension } = axis.axis;
  const nameFor = namer([dimension.title]);
  const dated = axis.cellType.type === 'date' && xs.every(({ cell }) => cell !== null);
  const categories = columnOf(
    dimension.title,
    { type: dated ? 'date' : 'text' },
    xs.map(({ cell, label }) => (dated ? cell : label)),
  );
  const figures =
    series.length === 0
      ? ys.map(({ measure, type }) => columnOf(nameFor(measure.title), type, []))
      : series.map(({ name, recipe, at, lines }) =>
          columnOf(
            nameFor(name),
            recipe.type,
            xs.map((member) => lines.get(member)?.figures[at] ?? null),
          ),
        );
  const type = options.type ?? (dimension.type === 'time' && !options.stacked && !options.horizontal ? 'line' : 'bar');
  return new Chart(Table.of(fromColumns([categories, ...figures], xs.length)), {
    ...(answer.axes.length > 1 && ys.length === 1 && { yTitle: ys[0]?.measure.title, legend: 'top' }),
    ...options,
    type,
    x: dimension.title,
    y: figures.map(({ column }) => column.name),
  });
}
