import {
  type Align,
  fitImage,
  type Image,
  type ImageOptions,
  lazyPackage,
  loadImage,
  TallypressError,
} from '../../../format.js';
import { openImage } from '../bitmaps.js';
import { alignedX } from '../page/canvas.js';
import type { Doc } from '../pdfkit.js';
import type { Press } from '../press.js';

export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

interface SvgOptions {
  width: number;
  height: number;
  preserveAspectRatio: string;
  fontCallback(family: string, bold: boolean, italic: boolean): unknown;
  imageCallback(link: string): unknown;
  warningCallback(message: string): void;
}

const svgToPdf =
  lazyPackage<(doc: Doc, svg: string, x: number, y: number, options: SvgOptions) => void>('svg-to-pdfkit');

/** Each file embeds an image once, however many pages show it. */
const embedded = new WeakMap<Press, { bytes: Buffer; opened: PDFKit.Mixins.ImageSrc }[]>();

export function flowImage(press: Press, image: Image, { align = 'left', alt, ...box }: ImageOptions): void {
  const { flow, style } = press;
  const size = fitImage(image, box, { width: flow.width, height: flow.bottom - flow.top });
  const y = flow.take(size.height, 'An image');
  paintImage(press, image, { x: alignedX({ x: flow.left, width: flow.width, align }, size.width), y, ...size }, alt);
  flow.gap(style.text.fontSize * 0.8);
}

/** Fits an image in a box, in the middle unless `align` says otherwise. */
export function boxedImage(press: Press, image: Image, box: Rect, alt?: string, align: Align = 'center'): void {
  const size = fitImage(image, box);
  paintImage(
    press,
    image,
    { x: alignedX({ ...box, align }, size.width), y: box.y + (box.height - size.height) / 2, ...size },
    alt,
  );
}

function paintImage(press: Press, image: Image, rect: Rect, alt: string | undefined): void {
  const { canvas } = press;
  const draw = image.type === 'svg' ? svgPainter(press, image) : bitmapPainter(press, image);
  canvas.mark(alt ? press.tag.child('Figure', { alt }) : undefined, () => {
    canvas.direct(() => {
      try {
        draw(rect);
      } catch (cause) {
        if (cause instanceof TallypressError) throw cause;
        throw new TallypressError(
          'INVALID_IMAGE',
          `Cannot use ${image.name}: it is damaged. Save it again as PNG, JPEG or SVG.`,
          { cause },
        );
      }
    });
  });
}

function bitmapPainter(press: Press, { bytes }: Image): (rect: Rect) => void {
  return ({ x, y, width, height }) => {
    const known = embedded.get(press) ?? [];
    let found = known.find((each) => each.bytes.equals(bytes));
    if (!found) {
      found = { bytes, opened: openImage(press.doc, bytes) };
      embedded.set(press, [...known, found]);
    }
    press.doc.image(found.opened, x, y, { width, height });
  };
}

function svgPainter({ doc, typesetter, settings, context }: Press, image: Image): (rect: Rect) => void {
  const source = image.bytes.toString();
  if (settings.archive === 'PDF/A-1b' && /opacity\s*[=:]\s*["']?0?\.\d|<mask|rgba\(/.test(source)) {
    throw new TallypressError(
      'INVALID_IMAGE',
      `PDF/A-1b has no transparency, and ${image.name} does. Use PDF/A-3b, or a PNG.`,
    );
  }
  const warn = (fault: string) =>
    context.warn({ code: 'IMAGE_INCOMPLETE', message: `Part of ${image.name} is not drawn: ${fault}` });
  return ({ x, y, width }) => {
    // It is drawn at its own size and then scaled, since an SVG with a size of its own ignores its viewport.
    const [ownWidth, ownHeight] = [image.width * 0.75, image.height * 0.75];
    doc
      .save()
      .translate(x, y)
      .scale(width / ownWidth)
      .rect(0, 0, ownWidth, ownHeight)
      .clip();
    svgToPdf()(doc, source, 0, 0, {
      width: ownWidth,
      height: ownHeight,
      preserveAspectRatio: 'xMidYMid meet',
      fontCallback: (_family, bold, italic) => typesetter.family.main(bold, italic).face.font,
      // An SVG may hold images, but may not read files.
      imageCallback: (link) => (link.startsWith('data:') ? loadImage(link.replace(/\s+/g, '')).bytes : undefined),
      warningCallback(message) {
        if (/^(parseXml|SVGtoPDF):/.test(message)) throw new Error(message);
        warn(message.startsWith('SVGElemImage') ? 'it refers to another image, which is not read.' : message);
      },
    });
    doc.restore();
  };
}
