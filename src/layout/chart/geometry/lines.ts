import { tint } from '../palette.js';
import { d3Shape } from './d3.js';
import { type Layer, type Plot, tipOf } from './plot.js';
import { LABEL_HEIGHT, type Sketch } from './sketch.js';

/** In ems: points get dots while they are at least this far apart. */
const DOTTED_FROM = 2.2;
/** In ems: how far a point's figure reaches above it. */
export const POINT_LABEL_REACH = LABEL_HEIGHT + 0.5;

/** The stretches of a series that are drawn without lifting the pen, as indexes. A stack takes a gap for zero. */
function runsOf({ series }: Layer, stacked: boolean): number[][] {
  const runs: number[][] = [[]];
  for (const [at, value] of series.values.entries()) {
    if (value !== null || stacked) runs.at(-1)?.push(at);
    else if (series.breaks.has(at)) runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

/** Lines, areas and scattered points. */
export function drawLines(sketch: Sketch, plot: Plot, layers: readonly Layer[]): void {
  const { chart, em } = sketch;
  const { type, stacked } = chart;
  const xOf = (at: number) => plot.x(chart.x.positions[at] as number);
  const yOf = (values: readonly number[]) => (at: number) => plot.y(values[at] as number);
  const { line, area } = d3Shape();

  if (type === 'area') {
    // Areas that overlap are pale, with the largest at the back, and every outline is drawn over them all.
    const sized = layers.map((layer) => ({ layer, size: layer.to.reduce((sum, end) => sum + Math.abs(end), 0) }));
    for (const { layer } of stacked ? sized : sized.sort((a, b) => b.size - a.size)) {
      const outline = area<number>(xOf, yOf(layer.from), yOf(layer.to)).digits(2);
      const path = runsOf(layer, stacked).map(outline).join('');
      if (path) sketch.add({ kind: 'path', path, fill: tint(layer.series.color, stacked ? 0 : 0.75) });
    }
  }
  for (const layer of layers) {
    const { series, to } = layer;
    const runs = runsOf(layer, stacked);
    const count = runs.reduce((sum, run) => sum + run.length, 0);
    if (type !== 'scatter' && !stacked && count > 0) {
      const path = runs.map(line<number>(xOf, yOf(to)).digits(2)).join('');
      sketch.add({ kind: 'path', path, stroke: { color: series.color, width: em * (count > 200 ? 0.12 : 0.19) } });
    }
    const dotted = type === 'scatter' || (type === 'line' && plot.box.width / count >= em * DOTTED_FROM);
    const radius = em * (type === 'scatter' && chart.x.values.length <= 300 ? 0.38 : 0.26);
    const rim = type === 'scatter' && { stroke: { color: '#ffffff', width: radius / 7 } };
    for (const at of runs.filter((run) => dotted || run.length === 1).flat()) {
      if (series.values[at] === null) continue;
      const place = { x: xOf(at), y: yOf(to)(at) };
      sketch.add({ kind: 'circle', ...place, radius, fill: series.color, ...rim, ...tipOf(chart, series, at) });
    }
  }
  if (chart.valueLabels === true) for (const layer of layers) labelPoints(sketch, plot, layer);
}

/** A figure stands above its point, or below it in a dip or when that place is taken. */
function labelPoints(sketch: Sketch, { box, x, y }: Plot, { series, to }: Layer): void {
  const { chart, em } = sketch;
  const offset = em * (POINT_LABEL_REACH - LABEL_HEIGHT / 2);
  for (const [at, value] of series.values.entries()) {
    if (value === null) continue;
    const text = series.texts[at] as string;
    const half = sketch.width(text) / 2;
    const middle = Math.max(box.x + half, Math.min(box.x + box.width - half, x(chart.x.positions[at] as number)));
    const neighbours = (series.values[at - 1] ?? value) + (series.values[at + 1] ?? value);
    const sides = chart.type === 'line' && neighbours > 2 * value ? [1, -1] : [-1, 1];
    sides
      .map((side) => y(to[at] as number) + side * offset)
      .filter((level) => level + (em * LABEL_HEIGHT) / 2 <= box.y + box.height)
      .some((level) => sketch.write({ text, x: middle, y: level, anchor: 'middle' }));
  }
}
