import { quote } from '../../choices.js';
import { failureOf, TallypressError } from '../../errors.js';
import { labelOf } from '../../labels.js';
import type { ReadContext } from '../../table/reading.js';
import { groupedBy, openTabular } from '../../table/tabular.js';
import type { BoundAggregate } from '../../values/aggregates/registry.js';
import type { Value, ValueType } from '../../values/column.js';
import { comparator } from '../../values/compare.js';
import { displayFor, type FormatSpec, resolveFormat } from '../../values/display.js';
import { holdsType } from '../../values/fits.js';
import { epochOf, wallClock } from '../../values/time.js';
import { formatAtOnce } from '../at-once.js';
import type { LayoutSettings } from '../plan.js';
import type { Chart } from './chart.js';
import { describeChart } from './describe.js';
import { Gatherer, isDrawable } from './gather.js';
import type { ChartSeries, ChartValues, ChartX, LaidChart } from './laid-chart.js';
import type { ChartLabels, ChartOptions, ChartStyle } from './options.js';
import { colorsFor } from './palette.js';
import { castRoles, type Roles } from './roles.js';

/** The parts of a template that charts obey. */
export interface ChartSettings extends LayoutSettings {
  readonly chart: Readonly<ChartStyle>;
  readonly text: { readonly color: string; readonly mutedColor: string; readonly accentColor: string };
  readonly labels: LayoutSettings['labels'] & Readonly<ChartLabels>;
}

interface ChartContext extends ReadContext {
  readonly settings: ChartSettings;
  pause(): Promise<void>;
}

/** The width of the text on the default page, for formats that have no page. */
const WIDTH = 515;
const HEIGHT = 240;
/** Horizontal bars grow with their number, up to about a page. */
const MOST_HEIGHT = 680;

/** Reads a chart's data, and works out its figures. */
export async function layChart({ data, options }: Chart, context: ChartContext): Promise<LaidChart> {
  const reading = await openTabular(data, context);
  try {
    const roles = castRoles(reading.columns, groupedBy(data), options);
    const gatherer = new Gatherer(roles, options.type !== 'scatter');
    for await (const batch of reading.batches) {
      gatherer.add(batch);
      await context.pause();
    }
    return finish(gatherer, roles, options, context);
  } finally {
    await reading.close();
  }
}

function finish(gatherer: Gatherer, roles: Roles, options: ChartOptions, context: ChartContext): LaidChart {
  const { settings, warn } = context;
  const { type = 'bar', stacked = false, horizontal = false, title } = options;
  const style = { ...settings.chart, ...options };
  const colors = (count: number) => colorsFor(count, style.palette, settings.text.accentColor);
  const label = (name: string) => (settings.column.titles === 'label' ? labelOf(name) : name);
  const skipped = (count: number, column: string, fault: string, remedy = 'Filter them out, or fill them in.') => {
    const message = `The chart leaves out ${count} of its ${fault}. ${remedy}`;
    if (count > 0) warn({ code: 'CHART_VALUES_SKIPPED', message, column });
  };
  skipped(gatherer.unplaced, roles.x.name, `rows, whose "${roles.x.name}" has no place on a ${roles.axis} axis`);

  const results = gatherer.series.map(({ cells }) => gatherer.xs.map((_, at) => cells[at]?.result() ?? null));
  const positions = gatherer.xs.map(positioner(roles, settings));
  const order = orderOf(gatherer.xs, positions, results, roles, options, settings.locale);
  const xShown = shown(roles.x, roles.x.name, options.xFormat, settings);
  const xs = order.map((at) => gatherer.xs[at] ?? null);
  const x: ChartX = {
    ...xShown,
    name: roles.x.name,
    label: label(roles.x.name),
    title: options.xTitle,
    axis: roles.axis,
    values: xs,
    texts: xs.map((value) => xShown.display(value) || settings.labels.blankGroup),
    positions: order.map((from, at) => (roles.axis === 'category' ? at : (positions[from] as number))),
  };

  const nameOf = displayFor(roles.series ?? { type: 'text' }, undefined, settings);
  const yFormat = withSeparators(options.format);
  const figuresIn = ({ result, column }: BoundAggregate) => shown(result, column.name, yFormat, settings);
  const seriesColors = colors(gatherer.series.length);
  const series = gatherer.series.map(({ value, aggregate, cells: gathered }, index): ChartSeries => {
    const [looks, column] = [figuresIn(aggregate), aggregate.column.name];
    const cells = order.map((at) => results[index]?.[at] ?? null);
    const values = cells.map((cell) => (isDrawable(cell) ? Number(cell) : null));
    const lost = cells.filter((cell, at) => cell !== null && values[at] === null);
    const huge = lost.filter((cell) => typeof cell === 'string' || Number.isFinite(cell)).length;
    skipped(lost.length - huge, column, `figures, where "${column}" is not a finite number`);
    skipped(huge, column, `figures, where "${column}" is beyond ±1e300 and too large to draw`, 'Use a larger unit.');
    const name = value === undefined ? label(column) : nameOf(value) || settings.labels.blankGroup;
    const isBreak = (from: number, at: number) =>
      values[at] === null && (roles.axis === 'category' || gathered[from] !== undefined);
    const breaks = new Set(order.flatMap((from, at) => (isBreak(from, at) ? at : [])));
    const color = seriesColors[index] as string;
    return { ...looks, name, color, values, cells, texts: cells.map(looks.display), breaks };
  });
  if (type === 'pie') assertNoNegativeSlice(x, series[0]);

  const kinds = roles.ys.map(figuresIn);
  const alike = new Set(kinds.map(({ format }) => `${format?.style} ${format?.currency}`)).size === 1;
  const finest = kinds.find((kind) => kind.type !== 'integer') ?? kinds[0];
  const y = alike && finest ? finest : shown({ type: 'float' }, 'y', options.format, settings);
  const yLabels = options.yTitle ? [options.yTitle] : roles.ys.map(({ column }) => label(column.name));
  const named = type === 'pie' || series.length > 1 || roles.series !== undefined;
  const bars = stacked ? 1 : Math.max(1, series.length);
  const tall = style.fontSize * (4 + (title ? 3 : 0) + (named ? 2.5 : 0) + xs.length * (1.3 + 1.5 * bars));
  return {
    type,
    stacked,
    horizontal,
    title,
    description: options.alt ?? describeChart({ type, x, series }, yLabels, settings.labels),
    x,
    y: { ...y, title: options.yTitle },
    series,
    sliceColors: type === 'pie' ? colors(xs.length) : [],
    legend: style.legend === 'auto' ? (named ? 'top' : 'none') : style.legend,
    valueLabels: style.valueLabels === 'auto' && type !== 'bar' && type !== 'pie' ? false : style.valueLabels,
    width: style.width ?? WIDTH,
    height: style.height ?? (horizontal ? Math.round(Math.min(MOST_HEIGHT, Math.max(90, tall))) : HEIGHT),
    fullWidth: style.width === null,
    fontSize: style.fontSize,
    gridColor: style.gridColor,
  };
}

/** A table's integers may be ids or years, and so have no separators. What is charted is a quantity. */
function withSeparators(spec: FormatSpec | undefined = {}): FormatSpec {
  return typeof spec === 'object' && !spec.pad ? { ...spec, separators: spec.separators ?? true } : spec;
}

function shown(of: ValueType, column: string, spec: FormatSpec | undefined, settings: ChartSettings): ChartValues {
  const { type, scale, unit } = of;
  const display = displayFor(of, formatAtOnce(spec), settings);
  return {
    type,
    ...(scale !== undefined && { scale }),
    ...(unit !== undefined && { unit }),
    format: typeof spec === 'function' ? undefined : resolveFormat(of, spec, settings),
    display(value) {
      try {
        return display(value);
      } catch (thrown) {
        throw failureOf(`The chart's format for "${column}"`, thrown, { column });
      }
    },
  };
}

function positioner({ axis }: Roles, { timeZone }: ChartSettings): (value: Value) => number {
  if (axis !== 'time') return Number;
  const clock = wallClock(timeZone);
  return (value) => epochOf(clock(value as string));
}

/** The indexes of the x values, in the order in which they are drawn. */
function orderOf(
  xs: readonly Value[],
  positions: readonly number[],
  results: readonly (readonly Value[])[],
  { x, axis }: Roles,
  { type, sortBy = x.type === 'date' || x.type === 'datetime' ? 'x' : 'none' }: ChartOptions,
  locale: string,
): number[] {
  const order = xs.map((_, at) => at);
  const by = (keys: readonly number[]) => order.sort((a, b) => (keys[a] as number) - (keys[b] as number));
  if (axis !== 'category') return type === 'scatter' ? order : by(positions);
  if (sortBy === 'y') return by(order.map((at) => -results.reduce((sum, cells) => sum + (Number(cells[at]) || 0), 0)));
  if (sortBy === 'none') return order;
  const [compare, holds] = [comparator(x.type, locale), holdsType(x.type)];
  const valueAt = (at: number) => xs[at] ?? null;
  const sorted = order.filter((at) => holds(valueAt(at))).sort((a, b) => compare(valueAt(a), valueAt(b)));
  return [...sorted, ...order.filter((at) => !holds(valueAt(at)))];
}

function assertNoNegativeSlice(x: ChartX, series: ChartSeries | undefined): void {
  const at = series?.values.findIndex((value) => value !== null && value < 0) ?? -1;
  if (at < 0) return;
  const message = `A pie cannot show a negative share, and ${quote(x.texts[at])} is ${series?.texts[at]}. Use a bar chart.`;
  throw new TallypressError('INVALID_DATA', message, { column: x.name });
}
