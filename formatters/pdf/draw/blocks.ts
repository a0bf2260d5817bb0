import type { Align } from '../../../format.js';
import { alignedX } from '../page/canvas.js';
import type { Block } from '../page/section.js';
import type { Press } from '../press.js';
import type { Rect } from './images.js';
import { RULE_COLOR } from './prose.js';

/** Draws with `f`. It may be async, and then the call that takes it must be awaited. */
export type Draw = () => unknown;

/** Goes on when `result` is there: at once, unless it is a promise. */
export function after<T>(result: T | Promise<T>, next: (value: T) => unknown): unknown {
  return result instanceof Promise ? result.then(next) : next(result);
}

export function record(
  { flow }: Press,
  left: number,
  width: number,
  draw: Draw,
  use: (block: Block) => unknown,
): unknown {
  const stop = flow.record(left, width);
  return after(draw(), () => use(stop()));
}

export interface FrameOptions {
  fill?: string;
  /** The colour of the outline, or `false` for none. A box with no fill has a pale one by default. */
  border?: string | false;
  borderWidth?: number;
  radius?: number;
}

export function drawFrame({ canvas, doc }: Press, { x, y, width, height }: Rect, options: FrameOptions): void {
  const { fill, border = fill ? false : RULE_COLOR, borderWidth = 0.6, radius = 0 } = options;
  if (!fill && !border) return;
  const inset = border ? borderWidth / 2 : 0;
  canvas.mark(undefined, () => {
    canvas.direct(() => {
      doc
        .save()
        .lineWidth(borderWidth)
        .roundedRect(x + inset, y + inset, width - 2 * inset, height - 2 * inset, radius);
      if (fill && border) doc.fillAndStroke(fill, border);
      else if (fill) doc.fill(fill);
      else doc.stroke(border || RULE_COLOR);
      doc.restore();
    });
  });
}

export interface BoxOptions extends FrameOptions {
  padding?: number;
  /** By default, all that there is. */
  width?: number;
  align?: Align;
}

export function drawBox(
  press: Press,
  draw: Draw,
  { padding = 10, width: wish, align = 'left', ...frame }: BoxOptions,
): unknown {
  const { flow, canvas, style } = press;
  const width = Math.min(wish ?? flow.width, flow.width);
  const x = alignedX({ x: flow.left, width: flow.width, align }, width);
  return record(press, x + padding, width - 2 * padding, draw, (block) => {
    const height = block.height + 2 * padding;
    flow.gap(style.text.fontSize * 0.6);
    const y = flow.take(height, 'A box');
    drawFrame(press, { x, y, width, height }, frame);
    canvas.play(block.recording, 0, y + padding);
    flow.gap(style.text.fontSize * 1.2);
  });
}

export interface ColumnsOptions {
  /** Each column's width in points, or `'*'` for an equal share of the rest. */
  widths?: readonly (number | '*')[];
  gap?: number;
  /** Where the shorter columns stand. By default, at the top. */
  align?: 'top' | 'middle' | 'bottom';
}

export function drawColumns(
  press: Press,
  draws: readonly Draw[],
  { widths = [], gap = 20, align = 'top' }: ColumnsOptions,
): unknown {
  const { flow, canvas, style } = press;
  const wishes = draws.map((_, at) => widths[at] ?? '*');
  const fixed = wishes.reduce<number>((sum, wish) => sum + (wish === '*' ? 0 : wish), 0);
  const shares = wishes.filter((wish) => wish === '*').length;
  const room = flow.width - gap * (draws.length - 1);
  // On a narrow page the fixed columns give way, so that each of the others keeps some room.
  const scale = Math.min(1, (room * (1 - shares / draws.length / 2)) / (fixed || 1));
  const blocks: Block[] = [];
  const next = (left: number): unknown => {
    const [draw, wish = '*'] = [draws[blocks.length], wishes[blocks.length]];
    if (!draw) return place();
    const width = wish === '*' ? (room - fixed * scale) / shares : wish * scale;
    return record(press, left, width, draw, (block) => {
      blocks.push(block);
      return next(left + width + gap);
    });
  };
  const place = () => {
    const height = Math.max(0, ...blocks.map((block) => block.height));
    const top = flow.take(height, 'A row of columns');
    for (const block of blocks)
      canvas.play(block.recording, 0, top + (height - block.height) * { top: 0, middle: 0.5, bottom: 1 }[align]);
    flow.gap(style.text.fontSize * 1.2);
  };
  return next(flow.left);
}

export function keepTogether(press: Press, draw: Draw): unknown {
  const { flow, canvas, style } = press;
  return record(press, flow.left, flow.width, draw, (block) => {
    if (block.height > flow.bottom - flow.top) return after(draw(), () => {});
    canvas.play(block.recording, 0, flow.take(block.height, 'The block to keep together'));
    return flow.gap(style.text.fontSize * 0.6);
  });
}
