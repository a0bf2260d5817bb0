import { AXIS_GAP, type Axis, bottomTickAxis, leftTickAxis, scaleOf } from './axis.js';
import { drawBars, endLabels, MOST_REACH } from './bars.js';
import { bottomCategoryAxis, leftCategoryAxis } from './category-axis.js';
import { d3Array } from './d3.js';
import { drawLines, POINT_LABEL_REACH } from './lines.js';
import type { Box } from './marks.js';
import { numberTicks, type Span, type Ticks } from './number-ticks.js';
import { layersOf, type Plot, spanOf } from './plot.js';
import { inset, LABEL_HEIGHT, type Sketch } from './sketch.js';
import { timeTicks } from './time-ticks.js';

/** In ems, the distance between ticks to aim for. */
const [TICKS_UP, TICKS_ACROSS] = [4.5, 9];

/** Draws a chart that has two axes. The labels on the left decide the room for those at the bottom. */
export function drawCartesian(sketch: Sketch, whole: Box): void {
  const { chart, em, lineHeight, settings } = sketch;
  const layers = layersOf(chart);
  const data = spanOf(chart, layers);
  const figures = (count: number) => numberTicks(data, count, chart.y, settings, 'y');
  const area = inset(whole, { top: (em * LABEL_HEIGHT) / 2 });
  const height = area.height - em * AXIS_GAP - lineHeight;

  const left = chart.horizontal
    ? leftCategoryAxis(sketch, area, height)
    : leftTickAxis(sketch, area, figures(Math.max(2, Math.min(8, height / (em * TICKS_UP)))));
  const taken = left.margins.left ?? 0;
  const counts = countsFor((area.width - taken) / (em * TICKS_ACROSS));
  const bottom = chart.horizontal
    ? bottomTickAxis(sketch, area, taken, counts.map(figures))
    : xAxis(sketch, area, taken, counts);
  const box = inset(area, { left: taken, ...bottom.margins });

  const [breadth, length] = chart.horizontal ? [box.height, box.width] : [box.width, box.height];
  const ends = chart.type === 'bar' ? endLabels(sketch, breadth / chart.x.values.length, length) : undefined;
  const pointed = chart.type !== 'bar' && chart.valueLabels === true;
  const reach = Math.min(MOST_REACH, (ends?.reach ?? (pointed ? em * POINT_LABEL_REACH : 0)) / length);
  const span = withHeadroom((chart.horizontal ? bottom : left).span, data, reach);
  const across = scaleOf(chart.horizontal ? span : bottom.span, box.x, box.x + box.width);
  const up = scaleOf(chart.horizontal ? left.span : span, box.y + box.height, box.y);
  left.draw(box, up);
  bottom.draw(box, across);

  const plot: Plot = chart.horizontal ? { box, x: up, y: across } : { box, x: across, y: up };
  if (chart.type === 'bar') drawBars(sketch, plot, layers, ends);
  else drawLines(sketch, plot, layers);
  if (span[0] > 0 || span[1] < 0) return;
  const [zero, color] = [plot.y(0), settings.text.mutedColor];
  if (chart.horizontal) sketch.rule(zero, box.y, zero, box.y + box.height, color);
  else sketch.rule(box.x, zero, box.x + box.width, zero, color);
}

/** Numbers of ticks to try, from the best down to one. */
function countsFor(best: number): number[] {
  const most = Math.max(2, Math.min(10, Math.round(best)));
  return Array.from({ length: most }, (_, at) => most - at);
}

/** Widens the span of an axis until a `share` of its length is free beyond the furthest marks. */
function withHeadroom(axis: Span, [low, high]: Span, share: number): Span {
  let [from, to] = axis;
  // Room at one end lengthens the axis, and so asks for a little more at the other. That settles quickly.
  for (let round = 0; round < 30 && share > 0; round++) {
    const room = (to - from) * share;
    [from, to] = [low < 0 ? Math.min(from, low - room) : from, high >= 0 ? Math.max(to, high + room) : to];
  }
  return [from, to];
}

function xAxis(sketch: Sketch, area: Box, left: number, counts: readonly number[]): Axis {
  const { chart, settings, em } = sketch;
  const { x } = chart;
  if (x.axis === 'category') return bottomCategoryAxis(sketch, area, left);
  const [low = 0, high = 0] = d3Array().extent(x.positions);
  // Points that are scattered or labelled keep clear of the edges, and a lone one stands in the middle.
  const margin =
    chart.type === 'scatter' || (chart.type === 'line' && chart.valueLabels === true) ? (high - low) * 0.04 : 0;
  const span: Span = [low - margin, high + margin];
  function* candidates(): Generator<Ticks> {
    if (x.axis === 'number' && low < high) {
      for (const count of counts) yield numberTicks(span, count * 1.5, x, settings, 'x');
    } else if (x.axis === 'time' && low < high) {
      const most = Math.min(16, area.width / (em * 4));
      for (const ticks of timeTicks(x, [low, high], most, settings.locale)) yield { span, ticks };
    } else {
      const room = Math.max(1, Math.abs(low));
      yield { span: [low - room, low + room], ticks: [{ position: low, text: x.texts[0] ?? '' }] };
    }
  }
  return bottomTickAxis(sketch, area, left, candidates());
}
