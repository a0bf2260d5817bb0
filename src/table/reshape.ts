import { type Limits, limitsShape, overLimit, type SettledLimits, settleLimits } from '../limits.js';
import { assertShape, shape } from '../shape.js';
import { type Accumulator, type AggregateName, bindAggregate } from '../values/aggregates/registry.js';
import { type AnyRow, type Column, columnOrBlank, findColumn, type Value, type ValueType } from '../values/column.js';
import { plainText } from '../values/display.js';
import { GroupIndex } from './group-index.js';
import { namer } from './namer.js';
import type { ColumnName } from './row-types.js';
import { sortRows } from './sort.js';
import { commonType, widener } from './steps/unify.js';
import { type ColumnCells, fromColumns, resultColumn } from './summary.js';
import type { TableData } from './table.js';

export interface PivotOptions<Row = AnyRow, By = ColumnName<Row>> {
  /** Each combination of these gets a row, in first-seen order. */
  rows: By | readonly By[];
  /** Each value of this gets a column. */
  columns: ColumnName<Row>;
  values: ColumnName<Row>;
  /** By default `sum`. */
  aggregate?: AggregateName;
  /** Of the new columns. By default, first-seen. */
  order?: 'asc' | 'desc';
  /** Adds a column with each row's total, named "Total" or as given, and the columns' totals as the table's `totals`. */
  totals?: boolean | string;
  /** The name of the column for empty values. By default "(blank)". */
  blank?: string;
  /** `columns` bounds the new columns, and `rows` the cells, each of which stands for a group of rows. */
  limits?: Limits;
}

const pivotShape = shape.object(
  {
    rows: shape.either(shape.text, shape.list(shape.text)),
    columns: shape.text,
    values: shape.text,
    aggregate: shape.text,
    order: shape.oneOf('asc', 'desc'),
    totals: shape.either(shape.boolean, shape.text),
    blank: shape.text,
    limits: limitsShape,
  },
  ['rows', 'columns', 'values'],
);

/** Every total has an accumulator of its own, fed with rows, so averages and distinct counts are right. */
export function pivot({ columns, rows }: TableData, options: PivotOptions): TableData {
  assertShape(pivotShape, options ?? {}, 'options for pivot');
  const { order, totals = false, blank = '(blank)', values } = options;
  const [by, across] = [
    [options.rows].flat().map((name) => columnOrBlank(columns, name)),
    columnOrBlank(columns, options.columns),
  ];
  const aggregate = bindAggregate(options.aggregate ?? 'sum', columnOrBlank(columns, values));
  const slots = new GroupIndex<{ first: AnyRow; total: Accumulator }>([across]);
  const lines = new GroupIndex<{ first: AnyRow; total: Accumulator; cells: Map<object, Accumulator> }>(by);
  const grand = aggregate.start();
  const limits = settleLimits(options.limits);
  let [width, height] = [0, 0];
  const newSlot = (first: AnyRow) => {
    checkSize(++width, height, across, limits);
    return { first, total: aggregate.start() };
  };
  const newLine = (first: AnyRow) => {
    checkSize(width, ++height, across, limits);
    return { first, total: aggregate.start(), cells: new Map() };
  };
  for (const row of rows) {
    const slot = slots.entry(row, newSlot);
    const line = lines.entry(row, newLine);
    const cell = line.cells.get(slot) ?? aggregate.start();
    line.cells.set(slot, cell);
    for (const each of totals ? [cell, slot.total, line.total, grand] : [cell]) each.add(row[values] as Value);
  }
  const firsts = slots.entries().map(({ first }) => first);
  const entries = lines.entries();
  const totalName = typeof totals === 'string' ? totals : 'Total';
  const nameFor = namer([...by.map(({ name }) => name), ...(totals ? [totalName] : [])]);
  const figures = (order ? sortRows(columns, firsts, [{ column: across.name, order }]) : firsts).map((first) => {
    const slot = slots.find(first) as { total: Accumulator };
    const name = nameFor(plainText(across)(first[across.name] as Value) || blank);
    return { name, total: slot.total, cells: entries.map(({ cells }) => cells.get(slot)?.result() ?? null) };
  });
  if (totals) figures.push({ name: totalName, total: grand, cells: entries.map(({ total }) => total.result()) });
  const keys = by.map((column) => ({ column, cells: entries.map(({ first }) => first[column.name] as Value) }));
  const table = fromColumns(
    [...keys, ...figures.map(({ name, cells }) => resultColumn(name, aggregate, cells))],
    entries.length,
  );
  return totals
    ? { ...table, totals: Object.fromEntries(figures.map(({ name, total }) => [name, total.result()])) }
    : table;
}

function checkSize(width: number, height: number, { name }: Column, { columns, rows }: SettledLimits): void {
  if (width <= columns && width * height <= rows) return;
  const advice = { remedy: 'Pivot by columns with fewer values', column: name };
  throw width > columns
    ? overLimit('columns', columns, { what: `The pivot makes too many columns of "${name}"`, ...advice })
    : overLimit('rows', rows, { what: `The pivot makes at least ${height} × ${width} cells`, ...advice });
}

/** Columns become rows. The values of `header`, by default the first column, name the new columns. */
export function transpose({ columns, rows }: TableData, header: string | undefined): TableData {
  const head = header === undefined ? columns[0] : findColumn(columns, header);
  if (!head) return { columns: [], rows: [] };
  const most = settleLimits().columns;
  if (rows.length >= most) {
    const what = `Transposed, the table has ${rows.length + 1} columns`;
    throw overLimit('columns', most, { what, remedy: 'Take fewer rows', setIn: 'the config file' });
  }
  const rest = columns.filter((column) => column !== head);
  // Unlike columns can share a new one only as text.
  const shared = rest.reduce<ValueType | undefined>(
    (type, column) => type && (type.unit === column.unit ? commonType(type, column) : undefined),
    rest[0],
  );
  const cellOf = rest.map((column) =>
    shared ? widener(column, shared) : (value: Value = null) => (value === null ? null : plainText(column)(value)),
  );
  const nameFor = namer([head.name]);
  const turned = rows.map((row, index): ColumnCells => {
    const column: Column = {
      ...(shared ?? { type: 'text' }),
      name: nameFor(plainText(head)(row[head.name] as Value) || `column ${index + 2}`),
    };
    return { column, cells: rest.map(({ name }, at) => cellOf[at]?.(row[name]) ?? null) };
  });
  return fromColumns(
    [{ column: { name: head.name, type: 'text' }, cells: rest.map(({ name }) => name) }, ...turned],
    rest.length,
  );
}
