import { d3Scale } from './d3.js';
import type { Box } from './marks.js';
import type { Span, Tick, Ticks } from './number-ticks.js';
import type { Sketch } from './sketch.js';

/** An axis whose labels are settled, and whose place is not yet. */
export interface Axis {
  /** The values at its start and its end: the left and right of the plot, or its bottom and top. */
  readonly span: Span;
  /** The room that its labels need around the plot. */
  readonly margins: { readonly left?: number; readonly right?: number; readonly bottom?: number };
  draw(plot: Box, at: (position: number) => number): void;
}

/** In ems, between the plot and a label. */
export const AXIS_GAP = 0.6;
/** The share of the width that the labels on the left may take. */
export const MOST_LEFT = 0.35;

export function scaleOf(span: Span, from: number, to: number): (position: number) => number {
  return d3Scale().scaleLinear(span, [from, to]);
}

/** Numbers up the left side, with a grid line at each. */
export function leftTickAxis(sketch: Sketch, area: Box, { span, ticks }: Ticks): Axis {
  const { em, settings } = sketch;
  const width = Math.min(sketch.widest(ticks.map(({ text }) => text)), area.width * MOST_LEFT);
  return {
    span,
    margins: { left: width + em * AXIS_GAP },
    draw(plot, at) {
      for (const { position, text } of ticks) {
        const [x, y] = [plot.x - em * AXIS_GAP, at(position)];
        sketch.gridLine({ ...plot, y, height: 0 });
        sketch.tryWrite({ text: sketch.line(text, width), x, y, anchor: 'end', color: settings.text.mutedColor });
      }
    },
  };
}

/** Numbers or times along the bottom: the first of the `candidates` whose labels have room. */
export function bottomTickAxis(sketch: Sketch, area: Box, left: number, candidates: Iterable<Ticks>): Axis {
  const { em, lineHeight, chart, settings } = sketch;
  const room = area.width * 0.4;
  const widthOf = ({ text, note = '' }: Tick) => Math.min(room, sketch.widest([text, note]));
  let chosen: Ticks = { span: [0, 1], ticks: [] };
  let margins = { left, right: 0 };
  for (chosen of candidates) {
    const { span, ticks } = chosen;
    const share = scaleOf(span, 0, 1);
    // The plot is sure to get a third of the width, so a label further in than that leaves needs no margin.
    const overhang = (inward: (tick: Tick) => number) =>
      Math.max(0, ...ticks.map((tick) => widthOf(tick) / 2 - (inward(tick) * area.width) / 3));
    margins = {
      left: Math.max(
        left,
        overhang(({ position }) => share(position)),
      ),
      right: Math.max(
        em / 2,
        overhang(({ position }) => 1 - share(position)),
      ),
    };
    const length = area.width - margins.left - margins.right;
    const clears = (tick: Tick, before: Tick | undefined) =>
      !before ||
      ((tick.text !== before.text || tick.note !== undefined) &&
        (share(tick.position) - share(before.position)) * length >= (widthOf(tick) + widthOf(before)) / 2 + em);
    if (ticks.length > 0 && ticks.every((tick, at) => clears(tick, ticks[at - 1]))) break;
  }
  const { span, ticks } = chosen;
  const lines = ticks.some(({ note }) => note) ? 2 : 1;
  return {
    span,
    margins: { ...margins, bottom: em * AXIS_GAP + lines * lineHeight },
    draw(plot, at) {
      const bottom = plot.y + plot.height;
      const color = settings.text.mutedColor;
      const gridded = chart.horizontal || chart.type === 'scatter';
      for (const { position, text, note } of ticks) {
        const x = at(position);
        if (gridded) sketch.gridLine({ ...plot, x, width: 0 });
        else sketch.rule(x, bottom, x, bottom + em * 0.35, color);
        for (const [row, line] of (note ? [text, note] : [text]).entries()) {
          const y = bottom + em * AXIS_GAP + (row + 0.5) * lineHeight;
          sketch.tryWrite({ text: sketch.line(line, room), x, y, anchor: 'middle', color });
        }
      }
    },
  };
}
