import type { TextOptions } from '../../../format.js';
import { doesNotFit } from '../page/pages.js';
import type { Press } from '../press.js';
import { drawFrame, type FrameOptions } from './blocks.js';
import type { Rect } from './images.js';
import { flowParagraphs, inkOf, Paragraph } from './paragraph.js';

export interface FormFieldOptions {
  /** What is already filled in. */
  value?: string;
  /** By default, all that there is. */
  width?: number;
  /** The room to write in, in points. By default 24. */
  height?: number;
  /** A line with the label under it, as for a signature, or a box with the label inside. By default a line. */
  style?: 'line' | 'box';
}

/** A place to write on paper. It is drawn, not fillable on screen. */
export function drawFormField(
  press: Press,
  label: string,
  { value = '', width: wish, height = 24, style: kind = 'line' }: FormFieldOptions,
): void {
  const { flow, canvas, style } = press;
  const [width, inset, tag] = [Math.min(wish ?? flow.width, flow.width), kind === 'box' ? 5 : 0, press.tag.child('P')];
  const slot = { x: flow.left + inset, width: width - 2 * inset };
  const caption = new Paragraph(
    press,
    [{ text: label, ink: inkOf(style, { muted: true, fontSize: style.text.fontSize * 0.85 }) }],
    slot,
    tag,
  );
  const filled = new Paragraph(press, [{ text: value, ink: inkOf(style) }], slot, tag);
  const room = Math.max(height, filled.height + 3);
  const top = flow.take(room + caption.height + 3, 'A form field');
  if (kind === 'box') {
    drawFrame(
      press,
      { x: flow.left, y: top, width, height: room + caption.height + 3 },
      { border: style.text.mutedColor },
    );
    caption.draw(top + 3);
    filled.draw(top + 3 + caption.height + (room - filled.height) / 2 - 1);
  } else {
    filled.draw(top + room - filled.height - 1);
    canvas.operators.line(flow.left, top + room, flow.left + width, top + room, 0.6, style.text.color);
    caption.draw(top + room + 3);
  }
  flow.gap(style.text.fontSize * 0.8);
}

export function drawTickBox(press: Press, label: string, ticked: boolean): void {
  const { flow, canvas, style } = press;
  const side = style.text.fontSize;
  const text = new Paragraph(
    press,
    [{ text: label, ink: inkOf(style) }],
    { x: flow.left + side * 1.6, width: flow.width - side * 1.6, align: 'left' },
    press.tag.child('P'),
  );
  let drawn = false;
  flowParagraphs(press, [text], (top, height) => {
    if (drawn) return;
    drawn = true;
    const [x, y] = [flow.left, top + (height - side) / 2];
    canvas.mark(press.tag.child('Figure', { alt: ticked ? '☑' : '☐' }), () => {
      drawFrame(press, { x, y, width: side, height: side }, { border: style.text.color });
      if (!ticked) return;
      canvas.operators.line(x + side * 0.22, y + side * 0.52, x + side * 0.44, y + side * 0.75, 1.1, style.text.color);
      canvas.operators.line(x + side * 0.38, y + side * 0.75, x + side * 0.8, y + side * 0.24, 1.1, style.text.color);
    });
  });
  flow.gap(side * 0.3);
}

export interface TextAtOptions extends TextOptions {
  x: number;
  y: number;
  /** By default, up to the right margin. */
  width?: number;
}

export function drawTextAt(press: Press, text: string, { x, y, width, ...options }: TextAtOptions): void {
  const { flow, pages } = press;
  const toMargin = flow.left + flow.width - x;
  const slot = { x, width: width ?? (toMargin > 20 ? toMargin : pages.geometry.width - x), align: options.align };
  new Paragraph(press, [{ text, ink: inkOf(press.style, options) }], slot, press.tag.child('P')).draw(y);
}

export interface TextBoxOptions extends TextOptions, FrameOptions, Rect {
  padding?: number;
}

const SMALLEST_TYPE = 4;

/** Text in a box of a given size. The type shrinks until it fits. */
export function drawTextBox(press: Press, text: string, options: TextBoxOptions): void {
  const { x, y, width, height, padding = 6, align, fontSize = press.style.text.fontSize } = options;
  const tag = press.tag.child('P');
  for (let size = fontSize; size >= Math.min(SMALLEST_TYPE, fontSize); size -= 0.25) {
    const ink = inkOf(press.style, { ...options, fontSize: size });
    const paragraph = new Paragraph(press, [{ text, ink }], { x: x + padding, width: width - 2 * padding, align }, tag);
    if (paragraph.height > height - 2 * padding) continue;
    drawFrame(press, options, options);
    paragraph.draw(y + padding);
    return;
  }
  throw doesNotFit(
    `The text ${JSON.stringify(text.slice(0, 30))} does not fit a box of ${width} × ${height} pt, even in ${SMALLEST_TYPE} pt type`,
    'Make the box larger.',
  );
}
