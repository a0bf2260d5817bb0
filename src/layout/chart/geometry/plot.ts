import type { ChartSeries, LaidChart } from '../laid-chart.js';
import type { Box } from './marks.js';
import type { Span } from './number-ticks.js';

/** The area between the axes, with the scales that lead into it. */
export interface Plot {
  readonly box: Box;
  /** Where a position of x lies: across, or down for horizontal bars. */
  x(position: number): number;
  y(value: number): number;
}

/** A series with the values at which each of its marks starts and ends. A missing figure has no height. */
export interface Layer {
  readonly series: ChartSeries;
  readonly from: readonly number[];
  readonly to: readonly number[];
}

/** In a stack, positive figures pile up from zero and negative ones down, so that none hides another. */
export function layersOf({ series, stacked, x }: LaidChart): Layer[] {
  const [above, below] = [x.values.map(() => 0), x.values.map(() => 0)];
  return series.map((each) => {
    const from = each.values.map((value, at) => ((value ?? 0) < 0 ? below : above)[at] as number);
    const to = each.values.map((value, at) => (from[at] as number) + (value ?? 0));
    if (stacked) for (const [at, value] of each.values.entries()) ((value ?? 0) < 0 ? below : above)[at] = to[at] ?? 0;
    return { series: each, from, to };
  });
}

/** A stack's gains and losses as layers of their own, so that an area that changes sign leaves no hole in it. */
export function signedLayers({ series, x }: LaidChart): Layer[] {
  return [Math.max, Math.min].flatMap((clamp) => {
    let to = x.values.map(() => 0);
    return series.flatMap((each) => {
      const parts = each.values.map((value) => clamp(0, value ?? 0));
      const from = to;
      to = from.map((start, at) => start + (parts[at] as number));
      return parts.some((part) => part !== 0) ? { series: each, from, to } : [];
    });
  });
}

/** Bars and areas are read by their size, so they start at zero. Lines and points do unless that would flatten them. */
export function spanOf({ type }: LaidChart, layers: readonly Layer[]): Span {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { series, to } of layers) {
    for (const [at, end] of to.entries())
      if (series.values[at] !== null) [low, high] = [Math.min(low, end), Math.max(high, end)];
  }
  const nearZero = Math.min(Math.abs(low), Math.abs(high)) <= high - low || low === high;
  return type === 'bar' || type === 'area' || nearZero ? [Math.min(0, low), Math.max(0, high)] : [low, high];
}

/** No chart has room for more figures beside its marks, so no more are tried. */
export const MOST_LABELS = 1000;

/** Beyond this many figures, tips would make up most of an SVG, on marks too small to point at. */
const MOST_TIPS = 1000;

export function tipOf({ x, series: all }: LaidChart, series: ChartSeries, at: number): { tip?: string } {
  if (x.values.length * all.length > MOST_TIPS) return {};
  return { tip: `${all.length > 1 ? `${series.name}, ` : ''}${x.texts[at]}: ${series.texts[at]}` };
}
