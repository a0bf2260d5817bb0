import { failureOf, TallypressError } from '../errors.js';
import { type BoundAggregate, bindAggregate } from '../values/aggregates/registry.js';
import { type AnyRow, type Column, findColumn, isQuantity, type Value } from '../values/column.js';
import { type Display, displayFor, type FormatSpec, resolveFormat } from '../values/display.js';
import type { Regional } from '../values/regional.js';
import type { LaidColumn, SpanningHeader } from './bands.js';
import type {
  ColumnOptions,
  ColumnStyle,
  GroupingSettings,
  GroupingStyle,
  TableOptions,
  TableStyle,
} from './options.js';

export interface TableLabels {
  total: string;
  /** `{group}` stands for the group's name. */
  groupTotal: string;
  /** The name of a group whose value is empty. */
  blankGroup: string;
  true: string;
  false: string;
}

/** The parts of a template that tables obey. */
export interface LayoutSettings extends Regional {
  readonly table: Readonly<TableStyle>;
  readonly column: Readonly<ColumnStyle>;
  readonly grouping: Readonly<GroupingSettings>;
  readonly labels: Readonly<TableLabels>;
}

export interface PlannedColumn extends LaidColumn {
  /** Set on the column that is added to hold the labels of totals: it has no values. */
  readonly filler?: true;
  readonly detail?: LaidColumn | undefined;
  readonly span?: ((row: AnyRow) => number) | undefined;
}

export interface PlannedGroup {
  readonly column: LaidColumn;
  readonly style: GroupingStyle;
  readonly columnIndex: number | undefined;
}

export interface PlannedTotal {
  readonly index: number;
  readonly aggregate: BoundAggregate;
  readonly column: LaidColumn;
}

/** Everything about a table that is settled before its first row. */
export interface Plan {
  readonly columns: readonly PlannedColumn[];
  readonly groups: readonly PlannedGroup[];
  readonly totals: readonly PlannedTotal[];
  readonly spanningHeaders: readonly SpanningHeader[];
  readonly style: TableStyle;
  readonly grouping: GroupingSettings;
  readonly labels: TableLabels;
}

/** What a format for programs asks for in place of the look that people get. */
export interface PlainTable {
  readonly grouping: GroupingSettings['style'];
  readonly totals: boolean;
}

export function planTable(
  source: readonly Column[],
  by: readonly string[],
  options: TableOptions,
  settings: LayoutSettings,
  plain?: PlainTable,
): Plan {
  const {
    title: _,
    totals = {},
    columns: perColumn = {},
    spanningHeaders = {},
    keyColumns,
    grouping: called,
    ...style
  } = options;
  const custom = new Map(Object.entries(perColumn) as [string, ColumnOptions][]);
  const details = [...custom.values()].flatMap((column) => column?.detail ?? []);
  const aggregates = Object.entries(totals).filter(([, name]) => name !== undefined);
  if (source.length > 0) {
    const named = [...custom.keys(), ...details, ...(keyColumns ?? []), ...Object.values(spanningHeaders).flat()];
    for (const name of named) findColumn(source, name);
  }
  // An empty list has no columns, so there is nothing to check a total against, and nothing to add up.
  const bound = source.length === 0 ? [] : aggregates.map(([name, each]) => bindTotal(each, findColumn(source, name)));

  const grouping = {
    ...settings.grouping,
    ...defined(called),
    ...(plain && { style: plain.grouping, newPage: false }),
  };
  const styles = [grouping.style].flat();
  const levels = by.map((name, level) => ({ name, style: styles[level] ?? styles.at(-1) ?? 'offset' }));
  const wanted = plain?.totals === false ? [] : bound;
  const lay = (column: Column) => layColumn(column, custom.get(column.name), settings, plain !== undefined);

  let columns: PlannedColumn[] = arrange(source, levels, plain ? [] : details, wanted).map((column) => {
    const { detail, span } = (!plain && custom.get(column.name)) || {};
    const laid = lay(column);
    if (detail === undefined) return { ...laid, span };
    return { ...laid, span, wraps: true, format: undefined, detail: lay(findColumn(source, detail)) };
  });
  const hasTotal = (column: Column | undefined) => wanted.some((aggregate) => aggregate.column.name === column?.name);
  if (hasTotal(columns[0]) || (columns.length === 0 && source.length > 0)) {
    columns.unshift({ ...layColumn({ name: '', type: 'text' }, undefined, settings, true), filler: true });
  }
  const indexOf = (name: string) => columns.findIndex((column) => column.name === name && !column.filler);
  const named = levels.filter(({ style }) => style === 'justified' || style === 'separated').length;
  columns = columns.map((column, index) => ({
    ...column,
    key: column.filler || (keyColumns ? keyColumns.includes(column.name) : index <= named),
  }));

  return {
    columns,
    groups: levels.map(({ name, style }) => ({
      column: lay(findColumn(source, name)),
      style,
      columnIndex: onOwnLine(style) ? undefined : indexOf(name),
    })),
    totals: wanted
      .map((aggregate) => planTotal(aggregate, indexOf(aggregate.column.name), custom, settings))
      .sort((a, b) => a.index - b.index),
    spanningHeaders: plain ? [] : placeHeaders(spanningHeaders, indexOf),
    style: { ...settings.table, ...defined(style) },
    grouping,
    labels: settings.labels,
  };
}

/** The name of the aggregate that stands for a total given as `{ value }`. */
export const GIVEN = 'given';

function bindTotal(spec: string | { value: Value } | undefined, column: Column): BoundAggregate {
  if (typeof spec !== 'object') return bindAggregate(String(spec), column);
  return { name: GIVEN, column, result: column, start: () => ({ add() {}, result: () => spec.value }) };
}

const onOwnLine = (style: GroupingStyle) => style === 'offset' || style === 'inline';

function defined<T extends object>(object: T | undefined): T {
  return Object.fromEntries(Object.entries(object ?? {}).filter(([, value]) => value !== undefined)) as T;
}

/** Names that stand in a column come first. Those on their own line, and details, need a column only for a total. */
function arrange(
  source: readonly Column[],
  levels: readonly { name: string; style: GroupingStyle }[],
  details: readonly string[],
  totals: readonly BoundAggregate[],
): Column[] {
  const leading = levels.filter(({ style }) => style === 'justified' || style === 'separated').map(({ name }) => name);
  const hidden = new Set([...levels.filter(({ style }) => onOwnLine(style)).map(({ name }) => name), ...details]);
  for (const { column } of totals) hidden.delete(column.name);
  const rest = source.filter(({ name }) => !hidden.has(name) && !leading.includes(name));
  return [...leading.map((name) => findColumn(source, name)), ...rest];
}

function layColumn(
  column: Column,
  options: ColumnOptions | undefined,
  settings: LayoutSettings,
  plain: boolean,
): LaidColumn {
  const { title, align = settings.column.align, format, width } = options ?? {};
  return {
    ...column,
    title: plain ? column.name : (title ?? (settings.column.titles === 'label' ? labelOf(column.name) : column.name)),
    align: align !== 'auto' ? align : isQuantity(column.type) ? 'right' : 'left',
    wraps: column.type === 'text',
    width,
    key: false,
    format: typeof format === 'function' ? undefined : resolveFormat(column, format, settings),
    display: guardedDisplay(column, format, settings),
  };
}

function guardedDisplay(column: Column, format: FormatSpec | undefined, settings: LayoutSettings): Display {
  const display = displayFor(column, format, settings);
  if (typeof format !== 'function') return display;
  return (value) => {
    try {
      return display(value);
    } catch (thrown) {
      throw failureOf(`The format of the column "${column.name}"`, thrown, { column: column.name });
    }
  };
}

function planTotal(
  aggregate: BoundAggregate,
  index: number,
  custom: Map<string, ColumnOptions>,
  settings: LayoutSettings,
): PlannedTotal {
  const { column, result, name } = aggregate;
  const { format, ...options } = custom.get(column.name) ?? {};
  // A count of prices is no price. A sum or an average is, and so takes the column's format.
  const alike =
    !name.startsWith('count') &&
    (result.type === column.type || (result.type === 'decimal' && column.type === 'integer'));
  const align = options.align ?? layColumn(column, options, settings, false).align;
  const laid = layColumn(
    { ...result, name: column.name },
    { align, ...(alike && format && { format }) },
    settings,
    false,
  );
  return { index, aggregate, column: laid };
}

function placeHeaders(
  headers: Readonly<Record<string, readonly string[]>>,
  indexOf: (name: string) => number,
): SpanningHeader[] {
  const taken = new Set<number>();
  const placed = Object.entries(headers).flatMap(([title, names]) => {
    const indexes = names.map(indexOf).filter((index) => index >= 0);
    const start = Math.min(...indexes);
    if (indexes.some((index) => index >= start + indexes.length || taken.has(index) || !taken.add(index))) {
      const message = `The columns under "${title}" (${names.join(', ')}) must stand side by side, under no other spanning header.`;
      throw new TallypressError('INVALID_OPTIONS', message);
    }
    return indexes.length === 0 ? [] : [{ title, start, span: indexes.length }];
  });
  return placed.sort((a, b) => a.start - b.start);
}

/** `unit_price` and `unitPrice` become "Unit price". A name that already reads as a label is left alone. */
function labelOf(name: string): string {
  if (!/^[a-z][a-zA-Z0-9]*(_[a-zA-Z0-9]+)*$/.test(name)) return name;
  const words = name
    .replaceAll('_', ' ')
    .replace(/([a-z0-9])([A-Z])(?![A-Z])/g, (_, a, b) => `${a} ${b.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
