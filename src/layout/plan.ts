import { type AnyRow, type Column, findColumn } from '../values/column.js';
import type { Regional } from '../values/regional.js';
import type { LaidColumn, SpanningHeader } from './bands.js';
import { ColumnChoices } from './column-choices.js';
import { type Footers, planFooters, wishedFooters } from './footers.js';
import type { ColumnStyle, GroupingSettings, GroupingStyle, TableOptions, TableStyle } from './options.js';
import { Cascade } from './style/cascade.js';
import type { Hide, RowStyle, StyleRule } from './style/options.js';
import { RowStyles, type StyledRow } from './style/row-styles.js';
import type { Frame, Styled } from './style/styled.js';
import { placeHeaders } from './titles.js';

export interface TableLabels {
  total: string;
  /** `{group}` stands for the group's name. */
  groupTotal: string;
  /** The name of a group whose value is empty. */
  blankGroup: string;
  true: string;
  false: string;
  /** Ends a text that `maxLines` has cut. */
  ellipsis: string;
}

/** The parts of a template that tables obey. */
export interface LayoutSettings extends Regional {
  readonly table: Readonly<TableStyle>;
  readonly column: Readonly<ColumnStyle>;
  readonly grouping: Readonly<GroupingSettings>;
  readonly labels: Readonly<TableLabels>;
}

type BodyPlace = 'body' | 'firstRow' | 'groupFirstRow';

export interface PlannedColumn {
  /** The column as most body cells have it. */
  readonly laid: LaidColumn;
  readonly places: Readonly<Record<BodyPlace, Styled>>;
  readonly detail: LaidColumn | undefined;
  readonly span: ((row: AnyRow) => number) | undefined;
}

export interface PlannedGroup {
  readonly name: Styled;
  readonly style: GroupingStyle;
  readonly columnIndex: number | undefined;
}

/** Everything about a table that is settled before its first row. */
export interface Plan extends Footers {
  readonly columns: readonly PlannedColumn[];
  /** The first column that holds neither groups' names nor the labels of totals. A row's `indent` is for it. */
  readonly firstOwn: number;
  readonly groups: readonly PlannedGroup[];
  readonly spanningHeaders: readonly SpanningHeader[];
  readonly style: TableStyle;
  readonly grouping: GroupingSettings;
  readonly labels: TableLabels;
  readonly stylist: ((row: AnyRow, index: number) => StyledRow | undefined) | undefined;
  /** Whether a body cell's look may depend on its value or its row. */
  readonly varies: boolean;
}

/** What a format for programs asks for in place of the look that people get. */
export interface PlainTable {
  readonly grouping: GroupingSettings['style'];
  readonly totals: boolean;
  /** Keep the columns' titles, in place of their names. */
  readonly titles?: boolean;
}

/** What a table is laid out for. */
export interface Target {
  readonly settings: LayoutSettings;
  readonly plain: PlainTable | undefined;
  /** Whether something with this `hide` is left out of the format that is being written. */
  hides(hide: Hide | undefined): boolean;
}

export const inColumn = (style: GroupingStyle) => style === 'justified' || style === 'separated';
const onOwnLine = (style: GroupingStyle) => style === 'offset' || style === 'inline';

export function planTable(
  source: readonly Column[],
  by: readonly string[],
  options: TableOptions,
  target: Target,
): Plan {
  const { settings, plain } = target;
  const { keyColumns, stylist, spanningHeaders = {} } = options;
  const style = tableStyle(settings.table, options);
  const grouping = {
    ...settings.grouping,
    ...defined(options.grouping),
    ...(plain && { style: plain.grouping, newPage: false }),
  };
  const styles = [grouping.style].flat();
  const levels = by.map((name, level) => ({ name, style: styles[level] ?? styles.at(-1) ?? 'offset' }));
  const named = levels.filter((level) => level.style !== 'raw').map(({ name }) => name);
  const choices = new ColumnChoices(source, named, options, target);
  const rules: (readonly StyleRule[])[] = [settings.table.styles, [...(options.styles ?? []), ...choices.rules]];
  const cascade = new Cascade(rules, settings, settings.column.align, by.length > 0);
  const rowStyles = new RowStyles(style.rowStyles, source, target.hides);
  const wished = wishedFooters(source, by, options, { style, grouping, labels: settings.labels, rowStyles, plain });

  const leading = levels.filter((level) => inColumn(level.style)).map(({ name }) => name);
  const shown = choices.arrange(
    leading,
    levels.filter((level) => onOwnLine(level.style)).map(({ name }) => name),
    wished.names,
  );
  const hasLabels = !plain || plain.totals || levels.some((level) => onOwnLine(level.style));
  const needsFiller = shown[0] ? wished.names.has(shown[0].name) : source.length > 0 && hasLabels;
  const firstOwn = Number(needsFiller) + leading.length;
  const frameOf = (column: Column) => choices.frame(column, cascade);
  const frames = [
    ...(needsFiller ? [fillerFrame(cascade)] : []),
    ...shown.map((column, index): Frame => {
      const key = keyColumns ? keyColumns.includes(column.name) : index <= leading.length;
      return { ...frameOf(column), key, ...(choices.detailOf(column) && { wraps: true, composite: true }) };
    }),
  ];
  const indexOf = (name: string) => frames.findIndex((frame) => frame.name === name && !frame.filler);

  const columns = frames.map((frame): PlannedColumn => {
    const body = cascade.at(frame, 'body');
    const groupFirstRow = cascade.names('groupFirstRow') ? cascade.at(frame, 'groupFirstRow') : body;
    const firstRow = cascade.names('firstRow') ? cascade.at(frame, 'firstRow') : by.length > 0 ? groupFirstRow : body;
    const detail = frame.filler ? undefined : choices.detailOf(frame);
    return {
      laid: body.column,
      places: { body, groupFirstRow, firstRow },
      detail: detail && cascade.at(frameOf(detail), 'body').column,
      span: frame.filler ? undefined : choices.spanOf(frame),
    };
  });

  return {
    columns,
    firstOwn,
    groups: levels.map(({ name, style }) => ({
      name: cascade.at(frameOf(findColumn(source, name)), 'groupHeader'),
      style,
      columnIndex: onOwnLine(style) ? undefined : indexOf(name),
    })),
    ...planFooters(wished, { source, frames, indexOf, cascade }),
    spanningHeaders: plain ? [] : placeHeaders(spanningHeaders, indexOf),
    style,
    grouping,
    labels: settings.labels,
    stylist: stylist && ((row, index) => rowStyles.ask(stylist, row, index)),
    varies:
      stylist !== undefined ||
      columns.some(({ places }) => Object.values(places).some((place) => place.varies || place !== places.body)),
  };
}

function fillerFrame(cascade: Cascade): Frame {
  const column: Column = { name: '', type: 'text' };
  const sizes = { width: undefined, share: undefined, maxLines: undefined };
  return { ...column, ...cascade.header(column, ''), ...sizes, wraps: true, key: true, filler: true };
}

function tableStyle(template: TableStyle, options: TableOptions): TableStyle {
  const given = Object.entries(defined(options)).filter(([key]) => key in template && key !== 'styles');
  const named = Object.entries(defined(options.rowStyles)).map(([name, own]): [string, RowStyle] => [
    name,
    { ...(Object.hasOwn(template.rowStyles, name) && template.rowStyles[name]), ...own },
  ]);
  return {
    ...template,
    ...Object.fromEntries(given),
    rowStyles: { ...template.rowStyles, ...Object.fromEntries(named) },
  };
}

function defined<T extends object>(object: T | undefined): T {
  return Object.fromEntries(Object.entries(object ?? {}).filter(([, value]) => value !== undefined)) as T;
}
