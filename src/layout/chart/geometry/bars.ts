import { isDark } from '../palette.js';
import type { Box } from './marks.js';
import { type Layer, MOST_LABELS, type Plot, tipOf } from './plot.js';
import { LABEL_HEIGHT, type Label, type Sketch } from './sketch.js';

/** In ems: the most that a bar is thick, and the space between it and its figure. */
const THICKEST = 7;
const LABEL_GAP = 0.4;

/** The share of the axis that may be kept free for figures at each end. */
export const MOST_REACH = 0.36;

/** How bars share a category's `band`: the distance from one to the next in a group, and the room for each label. */
function spacing({ chart, em }: Sketch, band: number) {
  const count = chart.stacked ? 1 : chart.series.length;
  const pitch = Math.min((band * (count > 1 ? 0.8 : 0.66)) / count, em * (chart.horizontal ? 3 : THICKEST));
  return { count, pitch, thickness: count > 1 ? pitch * 0.92 : pitch, room: count > 1 ? pitch : band };
}

/** Whether the figures stand beyond the ends of the bars, and the room that they need there. */
export function endLabels(
  sketch: Sketch,
  band: number,
  length: number,
): { reach: number; turned: boolean } | undefined {
  const { chart, em } = sketch;
  const { room } = spacing(sketch, band);
  if (chart.stacked || chart.valueLabels === false) return undefined;
  const crowded = room < em * LABEL_HEIGHT;
  if (crowded && chart.valueLabels === 'auto') return undefined;
  const widest = sketch.widest(chart.series.flatMap(({ texts }) => texts));
  const level = { reach: em * (LABEL_HEIGHT + LABEL_GAP), turned: false };
  if (!chart.horizontal && widest + em * 0.3 <= room) return level;
  const lengthwise = { reach: widest + em * LABEL_GAP, turned: !chart.horizontal };
  const short = lengthwise.reach <= length * MOST_REACH;
  if (chart.valueLabels === 'auto') return chart.horizontal && short ? lengthwise : undefined;
  return short ? lengthwise : level;
}

export function drawBars(sketch: Sketch, plot: Plot, layers: readonly Layer[], ends: { turned: boolean } | undefined) {
  const { chart, em, settings } = sketch;
  const { horizontal, stacked } = chart;
  const { count, pitch, thickness } = spacing(sketch, Math.abs(plot.x(1) - plot.x(0)));
  const point = (across: number, along: number) => (horizontal ? { x: along, y: across } : { x: across, y: along });
  const labels: Label[] = [];
  const bars: Box[] = [];
  let allFit = true;
  for (const [index, { series, from, to }] of layers.entries()) {
    for (const [at, value] of series.values.entries()) {
      if (value === null) continue;
      const middle = plot.x(at) + (stacked ? 0 : (index - (count - 1) / 2) * pitch);
      const [start, end] = [plot.y(from[at] as number), plot.y(to[at] as number)];
      const length = Math.abs(end - start);
      const size = horizontal ? { width: length, height: thickness } : { width: thickness, height: length };
      const corner = point(middle - thickness / 2, Math.min(start, end));
      sketch.add({ kind: 'rect', ...corner, ...size, fill: series.color, ...tipOf(chart, series, at) });
      if (ends) bars.push({ ...corner, ...size });
      const text = series.texts[at] as string;
      if (ends) {
        const outward = (value < 0 ? -1 : 1) * (horizontal ? 1 : -1);
        const lengthwise = horizontal || ends.turned;
        const place = point(middle, end + outward * em * (LABEL_GAP + (lengthwise ? 0 : LABEL_HEIGHT / 2 - 0.15)));
        const anchor = !lengthwise ? 'middle' : value < 0 ? 'end' : 'start';
        labels.push({ text, ...place, anchor, angle: ends.turned ? -90 : 0 });
      } else if (stacked && chart.valueLabels !== false && value !== 0) {
        const fits = size.height >= em * LABEL_HEIGHT && sketch.width(text) + em * 0.4 <= size.width;
        const color = isDark(series.color) ? '#ffffff' : settings.text.color;
        if (fits) labels.push({ text, ...point(middle, (start + end) / 2), anchor: 'middle', color });
        allFit &&= fits;
      }
    }
  }
  if (chart.valueLabels === 'auto') {
    if (allFit) sketch.writeAll(labels);
    return;
  }
  const stride = Math.ceil(labels.length / MOST_LABELS);
  for (const [at, label] of labels.entries()) if (at % stride === 0) sketch.tryWrite(label, bars);
}
