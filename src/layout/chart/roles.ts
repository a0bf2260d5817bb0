import { TallypressError } from '../../errors.js';
import { type BoundAggregate, bindAggregate } from '../../values/aggregates/registry.js';
import { type Column, findColumn, isQuantity, type Value } from '../../values/column.js';
import { holdsType } from '../../values/fits.js';
import type { ChartX } from './laid-chart.js';
import type { ChartOptions } from './options.js';

/** The part that each column plays in a chart. */
export interface Roles {
  readonly x: Column;
  readonly axis: ChartX['axis'];
  readonly ys: readonly BoundAggregate[];
  readonly series: Column | undefined;
}

export function castRoles(columns: readonly Column[], groupedBy: readonly string[], options: ChartOptions): Roles {
  const { type = 'bar', aggregate = 'sum' } = options;
  // An empty list has no columns, so there is nothing to check the names against.
  if (columns.length === 0) {
    return { x: { name: options.x ?? '', type: 'text' }, axis: 'category', ys: [], series: undefined };
  }
  const series = options.series === undefined ? undefined : findColumn(columns, options.series);
  const named = options.y === undefined ? undefined : [options.y].flat().map((name) => findColumn(columns, name));
  const names = [...groupedBy, ...columns.map(({ name }) => name)];
  const free = names.find((name) => name !== series?.name && !named?.some((column) => column.name === name));
  const xName = options.x ?? free;
  if (xName === undefined) throw invalid('The chart has no column left for its categories. Name one as "x".');
  const x = findColumn(columns, xName);
  const figures = named ?? columns.filter((column) => column !== x && column !== series && isQuantity(column.type));
  if (figures.length === 0) {
    throw invalid(`There is no column of numbers to chart. To count rows, give a "y" and \`aggregate: 'count'\`.`);
  }
  if (figures.length > 1 && (series || type === 'pie')) {
    throw invalid(`This chart shows one column. Name it as "y": ${figures.map(({ name }) => name).join(', ')}.`);
  }
  const ys = figures.map((column) => (type === 'scatter' ? asItIs(column) : bindAggregate(aggregate, column)));
  for (const { column, result } of ys) if (!isQuantity(result.type)) throw noFigures(column.name, result.type);
  if (new Set(ys.map(({ result }) => result.type === 'duration')).size > 1) {
    throw invalid('Durations and numbers cannot share an axis. Name only one kind as "y".');
  }
  const continuous = isQuantity(x.type) ? 'number' : x.type === 'date' || x.type === 'datetime' ? 'time' : 'category';
  if (type === 'scatter' && continuous === 'category') {
    const message = `A scatter chart needs numbers or dates as "x", and "${x.name}" holds ${x.type} values. Use a bar chart.`;
    throw new TallypressError('INVALID_DATA', message, { column: x.name });
  }
  return { x, axis: type === 'bar' || type === 'pie' ? 'category' : continuous, ys, series };
}

const invalid = (message: string) => new TallypressError('INVALID_OPTIONS', message);

function noFigures(column: string, type: string): TallypressError {
  const message = `Cannot chart "${column}", which gives ${type} values. "y" needs numbers or durations.`;
  return new TallypressError('INVALID_DATA', message, { column });
}

/** Stands in for an aggregate where each row is a point of its own. */
function asItIs(column: Column): BoundAggregate {
  const { name, ...own } = column;
  // A column with no values is `text` only for want of evidence, so it is the first value that is refused.
  const isText = column.type === 'text';
  const result = isText ? ({ type: 'integer' } as const) : own;
  const holds = holdsType(column.type);
  function start() {
    let kept: Value = null;
    return {
      add(value: Value) {
        if (isText && value !== null) throw noFigures(name, 'text');
        if (holds(value)) kept = value;
      },
      result: () => kept,
    };
  }
  return { name: 'first', column, result, start };
}
