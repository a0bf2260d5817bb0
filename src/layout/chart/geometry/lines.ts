import { isDark, tint } from '../palette.js';
import { d3Array, d3Shape } from './d3.js';
import type { Box } from './marks.js';
import { type Layer, MOST_LABELS, type Plot, signedLayers, tipOf } from './plot.js';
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
    for (const layer of stacked
      ? signedLayers(chart)
      : sized.sort((a, b) => b.size - a.size).map(({ layer }) => layer)) {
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
  if (chart.valueLabels === true) labelPoints(sketch, plot, layers);
}

type Point = readonly [x: number, y: number];

/** Where a figure may stand, best first: which side of its point, across and down. */
const PLACES = [
  [0, -1],
  [0, 1],
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
  [1, 0],
  [-1, 0],
] as const;

/** A figure takes the first place around its point that is inside the plot, and clear of other figures and of lines. */
function labelPoints(sketch: Sketch, { box, x, y }: Plot, layers: readonly Layer[]): void {
  const { chart, em, settings } = sketch;
  const [offset, height] = [em * (POINT_LABEL_REACH - LABEL_HEIGHT / 2), em * LABEL_HEIGHT];
  const pointOf = ({ to }: Layer, at: number): Point => [x(chart.x.positions[at] as number), y(to[at] as number)];
  const lines = (chart.type === 'scatter' ? [] : layers).flatMap((layer) =>
    runsOf(layer, chart.stacked).map((run) => run.map((at) => pointOf(layer, at))),
  );
  for (const layer of layers) {
    const { values, texts } = layer.series;
    const color = chart.stacked && isDark(layer.series.color) ? '#ffffff' : settings.text.color;
    const stride = Math.ceil((values.length * layers.length) / MOST_LABELS);
    for (let at = 0; at < values.length; at += stride) {
      if (values[at] === null) continue;
      const [text, [across, down]] = [texts[at] as string, pointOf(layer, at)];
      const width = sketch.width(text);
      const base = y(layer.from[at] as number);
      PLACES.some(([side, level]) => {
        const place = { x: across + side * (width / 2 + em * (level === 0 ? 0.6 : 0.15)), y: down + level * offset };
        const bounds = { x: place.x - width / 2, y: place.y - height / 2, width, height };
        const inside = bounds.x >= box.x && bounds.y + height <= box.y + box.height;
        // In a stack, a figure lies on its own layer.
        const own = bounds.y >= Math.min(base, down) && bounds.y + height <= Math.max(base, down);
        if (chart.stacked && !(own && bounds.x + width <= box.x + box.width)) return false;
        if (!inside || lines.some((line) => crosses(line, bounds))) return false;
        return sketch.tryWrite({ text, ...place, anchor: 'middle', color });
      });
    }
  }
}

/** Whether a line that runs from left to right passes through a box. */
function crosses(line: readonly Point[], { x, y, width, height }: Box): boolean {
  const first = Math.max(
    1,
    d3Array()
      .bisector(([across]: Point) => across)
      .left(line, x),
  );
  for (let at = first; at < line.length; at++) {
    const [[x1, y1], [x2, y2]] = [line[at - 1] as Point, line[at] as Point];
    if (x1 > x + width) break;
    const heightAt = (across: number) => y1 + ((y2 - y1) * (across - x1)) / (x2 - x1 || 1);
    const [left, right] = [heightAt(Math.max(x1, x)), heightAt(Math.min(x2, x + width))];
    if (Math.max(left, right) > y && Math.min(left, right) < y + height) return true;
  }
  return false;
}
