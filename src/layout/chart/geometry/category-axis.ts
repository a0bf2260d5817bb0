import { AXIS_GAP, type Axis, bottomTickAxis, MOST_LEFT } from './axis.js';
import type { Box } from './marks.js';
import type { Span, Tick, Ticks } from './number-ticks.js';
import { LABEL_HEIGHT, type Sketch } from './sketch.js';
import { dayTicks } from './time-ticks.js';
import { oneLine } from './wrap.js';

/** The share of the height that the labels at the bottom may take. */
const MOST_BOTTOM = 0.4;
const MOST_LINES = 6;

/** A reader can tell which dates and numbers lie between two labels. Names have to be shown. */
const isSequence = ({ chart }: Sketch) => chart.x.type !== 'text' && chart.x.type !== 'boolean';

/** Every `stride`th category, with its index. */
function thinned(sketch: Sketch, stride: number): { text: string; position: number }[] {
  return sketch.chart.x.texts.flatMap((text, position) => {
    if (position % stride === 0) return { text, position };
    if (!isSequence(sketch)) sketch.shortened.add(text);
    return [];
  });
}

/** Categories down the left side, wrapped to the height of their bars. */
export function leftCategoryAxis(sketch: Sketch, area: Box, length: number): Axis {
  const { em, lineHeight, chart } = sketch;
  const count = chart.x.texts.length;
  const band = length / count;
  const most = Math.max(1, Math.min(MOST_LINES, Math.floor(band / lineHeight)));
  const labels = thinned(sketch, Math.ceil((em * LABEL_HEIGHT) / band)).map(({ text, position }) => ({
    position,
    lines: sketch.lines(text, area.width * MOST_LEFT, most),
  }));
  return {
    span: [count - 0.5, -0.5],
    margins: { left: sketch.widest(labels.flatMap(({ lines }) => lines)) + em * AXIS_GAP },
    draw(plot, at) {
      for (const { position, lines } of labels) {
        for (const [row, text] of lines.entries()) {
          const y = at(position) + (row - (lines.length - 1) / 2) * lineHeight;
          sketch.write({ text, x: plot.x - em * AXIS_GAP, y, anchor: 'end' });
        }
      }
    },
  };
}

/** Categories along the bottom: level if they fit, wrapped or not. Otherwise a sequence is thinned, and names turn. */
export function bottomCategoryAxis(sketch: Sketch, area: Box, left: number): Axis {
  const { em, lineHeight, chart } = sketch;
  const { texts } = chart.x;
  const span = [-0.5, texts.length - 0.5] as const;
  const band = (area.width - left) / texts.length;
  const days = dayTicks(chart.x, sketch.settings.locale);
  if (days) return bottomTickAxis(sketch, area, left, sparser(span, Math.ceil((em * 2) / band), days));
  const depth = Math.max(lineHeight, area.height * MOST_BOTTOM - em * AXIS_GAP);
  const most = Math.min(MOST_LINES, Math.floor(depth / lineHeight));
  const room = band - em * 0.4;
  const wrapsWell = (text: string) =>
    sketch.widest(oneLine(text).split(isSequence(sketch) ? ' ' : / |(?<=-)/)) <= room &&
    !sketch.tryLines(text, room, most).cut;
  if (texts.every(wrapsWell) || room > depth * 1.5) return { span, ...level(sketch, 1, room, most) };
  // Turning gains nothing for names that are no wider than they are tall.
  const widest = sketch.widest(texts);
  if (widest < (isSequence(sketch) ? area.width / 4 : em)) {
    const overhang = Math.max(0, (widest - band) / 2);
    const margins = { left: Math.max(left, overhang + em / 2), right: overhang + em / 2 };
    const stride = Math.ceil(((widest + em) * texts.length) / (area.width - margins.left - margins.right));
    const axis = level(sketch, stride, widest, 1);
    return { span, ...axis, margins: { ...axis.margins, ...margins } };
  }
  return { span, ...(slanted(sketch, area, left, depth) ?? upright(sketch, band, depth)) };
}

function* sparser(span: Span, densest: number, ticksAt: (stride: number) => Tick[]): Generator<Ticks> {
  for (let stride = densest, ticks = ticksAt(stride); ; ticks = ticksAt(stride)) {
    yield { span, ticks };
    if (ticks.length === 1) return;
    stride = Math.ceil(stride * 1.2);
  }
}

function level(sketch: Sketch, stride: number, room: number, most: number): Omit<Axis, 'span'> {
  const { em, lineHeight } = sketch;
  const labels = thinned(sketch, stride).map((each) => ({ ...each, lines: sketch.lines(each.text, room, most) }));
  return {
    margins: { bottom: em * AXIS_GAP + Math.max(1, ...labels.map(({ lines }) => lines.length)) * lineHeight },
    draw(plot, at) {
      for (const { position, lines } of labels) {
        for (const [row, text] of lines.entries()) {
          const y = plot.y + plot.height + em * AXIS_GAP + (row + 0.5) * lineHeight;
          sketch.write({ text, x: at(position), y, anchor: 'middle' });
        }
      }
    },
  };
}

function slanted(sketch: Sketch, area: Box, least: number, depth: number): Omit<Axis, 'span'> | undefined {
  const { em, chart } = sketch;
  const { texts } = chart.x;
  // How far a label's corners reach beyond its middle line, across and down.
  const corner = (em * LABEL_HEIGHT * Math.SQRT1_2) / 2;
  const fits = (left: number) => ((area.width - left) / texts.length) * Math.SQRT1_2 >= em * LABEL_HEIGHT;
  if (!fits(least) || depth < em * 3) return undefined;
  const room = (depth - 2 * corner) * Math.SQRT2;
  const reaches = texts.map((text) => Math.min(room, sketch.width(text)) * Math.SQRT1_2 + corner);
  // The first labels run out to the left of the plot, which has to make way for them.
  const needs = reaches.map((reach, at) => {
    const share = (at + 0.5) / texts.length;
    return (reach - share * area.width) / (1 - share);
  });
  const left = Math.max(least, ...needs);
  if (left > area.width * MOST_LEFT + em || !fits(left)) return undefined;
  const height = Math.max(...reaches) + corner;
  return {
    margins: { left, bottom: em * AXIS_GAP + height },
    draw(plot, at) {
      const top = plot.y + plot.height + em * AXIS_GAP;
      const labels = texts.map((text, position) => ({
        text: sketch.line(text, room),
        x: at(position),
        y: top + corner,
        anchor: 'end' as const,
      }));
      sketch.writeSlanted(labels, { x: area.x, y: top, width: area.width, height });
    },
  };
}

function upright(sketch: Sketch, band: number, depth: number): Omit<Axis, 'span'> {
  const { em } = sketch;
  const labels = thinned(sketch, Math.ceil((em * LABEL_HEIGHT * 1.05) / band)).map(({ text, position }) => ({
    position,
    text: sketch.line(text, depth),
  }));
  return {
    margins: {
      right: Math.max(0, em * LABEL_HEIGHT - band) / 2,
      bottom: em * AXIS_GAP + sketch.widest(labels.map(({ text }) => text)),
    },
    draw(plot, at) {
      const y = plot.y + plot.height + em * AXIS_GAP;
      for (const { position, text } of labels) sketch.write({ text, x: at(position), y, anchor: 'end', angle: -90 });
    },
  };
}
