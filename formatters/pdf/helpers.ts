import { loadImage } from '../../format.js';
import { attach, attachFacturX } from './attachments.js';
import { after, type Draw, drawBox, drawColumns, drawFrame, keepTogether, record } from './draw/blocks.js';
import { drawBarcode, drawQrCode } from './draw/codes.js';
import { reserveContents } from './draw/contents.js';
import { drawFormField, drawTextAt, drawTextBox, drawTickBox } from './draw/forms.js';
import { boxedImage } from './draw/images.js';
import { withCheckedArguments } from './helper-shapes.js';
import type { PdfHelpers } from './helper-types.js';
import { changedPage, type PageInfo } from './page/section.js';
import type { Press } from './press.js';

const BORDER_OUTSET = 8;

export function pdfHelpers(press: Press): PdfHelpers {
  const { flow, pages, canvas, doc } = press;
  const styled = new WeakSet<object>();
  const handed = new WeakSet<object>();

  function pad(above: number, below: number, draw: Draw) {
    flow.pad(above);
    return after(draw(), () => flow.pad(below)) as never;
  }

  function furnish(kind: 'header' | 'footer', draw: (page: PageInfo) => void): void {
    flow.assertOnPage(`A page's ${kind}`);
    pages.section[kind] = draw;
    pages.refurnish(doc.y);
  }

  /** For drawing by position: the page must be there, with all that came before on it. */
  function placed<Args extends unknown[]>(draw: (...args: Args) => void): (...args: Args) => void {
    return (...args) => {
      flow.touch();
      draw(...args);
    };
  }

  return withCheckedArguments({
    get doc() {
      const { style } = press;
      flow.touch();
      canvas.flush();
      // The template's font and colour are set once, so that a hook's own settings last from one use to the next.
      if (!styled.has(style)) doc.font(press.typesetter.family.main().face.font as never).fontSize(style.text.fontSize);
      if (!handed.has(doc.page)) doc.fillColor(style.text.color).x = flow.left;
      styled.add(style);
      handed.add(doc.page);
      return doc;
    },
    get cursor() {
      return flow.cursor();
    },
    get bounds() {
      const { left, width, top, bottom } = flow;
      return { left, right: left + width, top, bottom, width };
    },
    moveTo: placed((y) => {
      flow.y = y;
    }),
    moveDown: placed((points) => {
      flow.y += points;
    }),

    pad: (points, draw) => pad(points, points, draw),
    padTop: (points, draw) => pad(points, 0, draw),
    padBottom: (points, draw) => pad(0, points, draw),
    box: (draw, options = {}) => drawBox(press, draw, options) as never,
    columns: (draws, options = {}) => drawColumns(press, draws, options) as never,
    keepTogether: (draw) => keepTogether(press, draw) as never,
    pinToFoot(draw) {
      flow.assertOnPage('A pinned block');
      return record(press, flow.left, flow.width, draw, (block) => void pages.section.pinned.push(block)) as never;
    },

    pageHeader: (draw) => furnish('header', draw),
    pageFooter: (draw) => furnish('footer', draw),
    newPage(settings = {}) {
      flow.breakPage();
      pages.section.page = changedPage(pages.section.page, settings);
    },
    contents: ({ title = press.style.labels.contents, depth = 3 } = {}) => reserveContents(press, depth, title),
    bookmark: (title, { level = 1 } = {}) => flow.hold(0, (top) => press.outline.add(title, level, top)),

    textAt: placed((text, options) => drawTextAt(press, text, options)),
    textBox: placed((text, options) => drawTextBox(press, text, options)),
    imageBox: placed((source, options) => boxedImage(press, loadImage(source), options, options.alt, options.align)),
    line: placed((from, to, { width = 0.6, color = press.style.text.color } = {}) =>
      canvas.operators.line(...from, ...to, width, color),
    ),
    border: placed((options = {}) => {
      const {
        x = flow.left - BORDER_OUTSET,
        y = flow.top - BORDER_OUTSET,
        width = flow.width + 2 * BORDER_OUTSET,
      } = options;
      const height = options.height ?? (flow.recording ? flow.y : flow.bottom) + BORDER_OUTSET - y;
      drawFrame(press, { x, y, width, height }, { border: press.style.text.color, ...options });
    }),

    formField: (label, options = {}) => drawFormField(press, label, options),
    tickBox: (label, ticked = false) => drawTickBox(press, label, ticked),
    qrCode: (text, options = {}) => drawQrCode(press, text, options),
    barcode: (text, options = {}) => drawBarcode(press, text, options),
    attach: (content, options) => attach(press, content, options),
    facturX: (xml) => attachFacturX(press, xml),
  });
}
