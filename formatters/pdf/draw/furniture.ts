import { fillLabel, type RunningLine, TallypressError } from '../../../format.js';
import type { Furnisher } from '../page/pages.js';
import type { Leaf, PageInfo } from '../page/section.js';
import type { Press } from '../press.js';
import { inkOf, Paragraph } from './paragraph.js';

/** A longer title is shortened in the running line. It stands whole in the heading. */
const LONGEST_TITLE = 160;

/** Draws what stands on every page: the hooks' header and footer, or else the template's, and the watermark. */
export function furnisher(press: Press): Furnisher {
  /** Page numbers are stand-ins, so a running line is set once for all pages that have the same. */
  const lastSet: Partial<Record<'header' | 'footer', { from: unknown[]; parts: Paragraph[] }>> = {};

  function drawRunningLine(kind: 'header' | 'footer', leaf: Leaf, line: RunningLine, info: PageInfo): void {
    const { flow, context, tag } = press;
    const from = [line, leaf.place.section.style, context.title, tag, flow.left, flow.width];
    const last = lastSet[kind];
    const parts = last?.from.every((each, at) => each === from[at])
      ? last.parts
      : setRunningLine(press, leaf, line, info);
    lastSet[kind] = { from, parts };
    const top = flow.take(Math.max(0, ...parts.map((part) => part.height)));
    for (const part of parts) part.draw(top);
  }

  return {
    furniture(kind, leaf, info) {
      const [own, line] = [leaf.place.section[kind], leaf.settings[kind]];
      if (!own && !line) return undefined;
      const { flow, canvas, outline } = press;
      const stop = flow.record(flow.left, flow.width);
      outline.listening = false;
      canvas.mark(undefined, () => {
        const result: unknown = own ? own(info) : line && drawRunningLine(kind, leaf, line, info);
        if (result instanceof Promise) {
          throw new TallypressError(
            'NOT_AWAITED',
            `A page's ${kind} is drawn in the middle of other drawing, so it cannot be async or hold f.table.`,
          );
        }
        flow.settle();
      });
      outline.listening = true;
      return stop();
    },

    watermark(leaf, layer) {
      // PDF/A-1 has no transparency, so there it is a pale tint under the content.
      const opaque = press.settings.archive === 'PDF/A-1b';
      if (leaf.settings.watermark && opaque === (layer === 'under'))
        drawWatermark(press, leaf, leaf.settings.watermark, opaque);
    },
  };
}

function setRunningLine(press: Press, { place }: Leaf, line: RunningLine, info: PageInfo): Paragraph[] {
  const { flow } = press;
  const { style } = place.section;
  const characters = [...(press.context.title ?? '').replace(/\s+/g, ' ')];
  const title =
    characters.length > LONGEST_TITLE ? `${characters.slice(0, LONGEST_TITLE).join('')}…` : characters.join('');
  const ink = inkOf(style, { muted: true, fontSize: style.text.fontSize * 0.8 });
  const texts = (['left', 'center', 'right'] as const).map((align) => {
    const text = fillLabel(line[align] ?? '', { title, page: info.number, pages: info.count, pageOf: info.label });
    return { align, text, wish: text ? press.typesetterFor(style).width(text, ink) + ink.size : 0 };
  });
  const [left = 0, center = 0, right = 0] = texts.map(({ wish }) => wish);
  // With a middle part the sides get equal room. Without, the shorter side gets what it needs.
  const sides = Math.min(Math.max(left, right), flow.width / 3);
  const split = left < right ? Math.min(left, flow.width / 2) : flow.width - Math.min(right, flow.width / 2);
  const widths = center > 0 ? [sides, flow.width - 2 * sides, sides] : [split, 0, flow.width - split];
  let x = flow.left;
  return texts.flatMap(({ align, text }, at) => {
    const width = widths[at] ?? 0;
    x += width;
    return text ? new Paragraph(press, [{ text, ink }], { x: x - width, width, align }, press.tag, style) : [];
  });
}

function drawWatermark(press: Press, { place }: Leaf, text: string, opaque: boolean): void {
  const { canvas, doc } = press;
  const { width, height } = press.pages.geometry;
  const { style } = place.section;
  const length = Math.hypot(width, height) * 0.62;
  const ink = { size: 100, color: opaque ? '#eceef1' : style.text.color, bold: true };
  const size = Math.min(
    Math.min(width, height) / 4.5,
    (99 * length) / (press.typesetterFor(style).width(text, ink) || 1),
  );
  const paragraph = new Paragraph(
    press,
    [{ text, ink: { ...ink, size } }],
    { x: -length / 2, width: length, align: 'center' },
    press.tag,
    style,
  );
  canvas.mark(undefined, () => {
    canvas.flush();
    doc
      .save()
      .translate(width / 2, height / 2)
      .rotate((-Math.atan2(height, width) * 180) / Math.PI);
    if (!opaque) doc.fillOpacity(0.08);
    paragraph.draw(-paragraph.height / 2);
    canvas.flush();
    doc.restore();
  });
}
