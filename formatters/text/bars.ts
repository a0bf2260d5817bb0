import type { ChartSeries, LaidChart, Style } from '../../format.js';
import { pad } from '../monospace/lines.js';
import type { Cell } from './grid.js';
import { BOLD, type Ink } from './ink.js';
import { extentsOf, Listing } from './listing.js';
import { ASCII_BARS, BLOCK_BARS, type Glyphs, Scale, type Segment } from './scale.js';
import type { Sheet } from './sheet.js';
import { sum } from './widths.js';

/** The width of a chart where there is no limit, and the least and the most that its bars take. */
const [CHART_WIDTH, SHORTEST, LONGEST] = [72, 12, 60];
const GAP = 2;

/** Labels and figures, and the bar beside them. */
interface Entry {
  readonly cells: readonly Cell[];
  readonly segments: readonly Segment[];
}

const label = (text: string, bold = false): Cell => ({ text, wraps: true, look: { align: 'left', bold } });
const figure = (text = ''): Cell => ({ text, wraps: false, look: { align: 'right' } });
/** Numbers along x line up like any others. */
const xLabel = ({ axis }: LaidChart['x'], text: string) => (axis === 'number' ? figure(text) : label(text));
const heading = (text: string): Cell => ({ text, wraps: true, look: { align: 'right', bold: true } });
const xHeading = ({ axis, title, label: name }: LaidChart['x']) =>
  axis === 'number' ? heading(title ?? name) : label(title ?? name, true);

/** A chart of any type as horizontal bars. Text has no axis to read from, so every figure is written out. */
export function* barLines(chart: LaidChart, sheet: Sheet, style: Style): Generator<string> {
  const { ink, settings } = sheet;
  const width = sheet.limit() ?? CHART_WIDTH;
  if (chart.title) yield* ink.lines(chart.title, width, { pen: BOLD });
  if (!chart.series.some(({ values }) => values.some((value) => value !== null))) {
    yield* ink.lines(style.labels.noData, width, { pen: { muted: true } });
    return;
  }

  const glyphs = settings.border === 'ascii' ? ASCII_BARS : BLOCK_BARS;
  const room = width - GAP - SHORTEST;
  const stacks = chart.stacked ? stackedEntries(chart, glyphs, ink, room) : undefined;
  if (stacks && chart.y.title) yield* ink.lines(chart.y.title, width, { pen: { muted: true } });
  const entries = stacks ?? singleEntries(chart, glyphs, style);
  const rows = entries.map(({ cells }) => cells);
  const wraps = (rows[1] ?? []).map((cell) => cell.wraps);
  const listing = new Listing(ink, extentsOf(rows, ink), wraps, room);
  const labels = listing.grid.width + GAP;
  const length = Math.max(SHORTEST / 2, Math.min(LONGEST, width - labels));
  const scale = new Scale(
    entries.flatMap(({ segments }) => segments),
    length,
    glyphs,
    ink,
  );
  for (const [at, { cells, segments }] of entries.entries()) {
    for (const [line, text] of listing.lines(cells).entries())
      yield pad(text, labels, 'left') + (at > 0 ? scale.bar(line === 0 ? segments : []) : '');
  }
}

/** Each series' segment at one x. Stacked ones start where the last on their side of zero has ended. */
function segmentsAt({ series, stacked, sliceColors }: LaidChart, at: number, glyphs: Glyphs): Segment[][] {
  const ends = { gains: 0, losses: 0 };
  return series.map(({ values, color }, index) => {
    const value = values[at] ?? 0;
    const side = value < 0 ? 'losses' : 'gains';
    const from = stacked ? ends[side] : 0;
    // Dividing by their number keeps the sum of the largest floats finite.
    ends[side] = from + value / series.length;
    const glyph = shadeOf(index, glyphs);
    return value === 0 ? [] : [{ from, to: ends[side], glyph, color: sliceColors[at] ?? color }];
  });
}

const shadeOf = (index: number, { shades }: Glyphs) => shades[index % shades.length] as string;

/** A header, then a line for each figure. */
function singleEntries(chart: LaidChart, glyphs: Glyphs, { locale }: Style): Entry[] {
  const { x, y, series, type } = chart;
  const several = series.length > 1;
  const { name, values } = series[0] as ChartSeries;
  const whole = sum(values.map((value) => (value ?? 0) / values.length));
  const percent = new Intl.NumberFormat(locale, { style: 'percent', minimumFractionDigits: 1 });
  const shareOf = (value: number | null | undefined) =>
    figure(typeof value === 'number' && whole > 0 ? percent.format(value / values.length / whole) : '');
  const header = [xHeading(x), ...(several ? [label('')] : []), heading(y.title ?? (several ? '' : name))];
  const lines = x.texts.flatMap((text, at) => {
    const segments = segmentsAt(chart, at, glyphs);
    // Each point of a scatter chart has its own x, at which the other series have nothing to say.
    const shown = [...series.entries()].filter(
      ([, each]) => type !== 'scatter' || !several || each.values[at] !== null,
    );
    return shown.map(([index, each], line) => ({
      cells: [
        xLabel(x, line === 0 ? text : ''),
        ...(several ? [label(each.name)] : []),
        figure(each.texts[at]),
        ...(type === 'pie' ? [shareOf(each.values[at])] : []),
      ],
      segments: segments[index] ?? [],
    }));
  });
  return [{ cells: header, segments: [] }, ...lines];
}

/** A header that is the legend too, then a line for each stack. Undefined if the series are too many for that. */
function stackedEntries(chart: LaidChart, glyphs: Glyphs, ink: Ink, room: number): Entry[] | undefined {
  const { x, series } = chart;
  if (series.length < 2 || series.length > glyphs.shades.length) return undefined;
  const legend = series.map(({ name, color }, index): Cell => {
    const text = `${shadeOf(index, glyphs)} ${name}`;
    return { ...heading(text), wraps: false, markers: [{ pattern: /^./g, color }] };
  });
  const entries = [
    { cells: [xHeading(x), ...legend], segments: [] },
    ...x.texts.map((text, at) => ({
      cells: [xLabel(x, text), ...series.map(({ texts }) => figure(texts[at]))],
      segments: segmentsAt(chart, at, glyphs).flat(),
    })),
  ];
  const extents = extentsOf(
    entries.map(({ cells }) => cells),
    ink,
  );
  return sum(extents.map(({ min }) => min)) + GAP * series.length <= room ? entries : undefined;
}
