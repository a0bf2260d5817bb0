import { type Align, lazyPackage, loadImage, TallypressError } from '../../../format.js';
import { alignedX } from '../page/canvas.js';
import type { Press } from '../press.js';
import { flowImage } from './images.js';

const uqr = lazyPackage<typeof import('uqr')>('uqr');
const bwip = lazyPackage<{ toSVG(options: object): string }>('bwip-js');

export interface QrCodeOptions {
  /** The side of the square in points, with its quiet zone. By default 80. */
  size?: number;
  align?: Align;
  /** How much damage it survives: 7, 15, 25 or 30%. By default `M`. */
  correction?: 'L' | 'M' | 'Q' | 'H';
  /** By default, the text. */
  alt?: string;
}

export interface BarcodeOptions {
  /** A symbology by its bwip-js name, such as `ean13` or `datamatrix`. By default `code128`. */
  type?: string;
  /** The box to fit it in, in points. */
  width?: number;
  height?: number;
  align?: Align;
  /** Whether the text is printed under the bars. By default it is. */
  showText?: boolean;
}

function encoding<T>(kind: string, text: string, encode: () => T): T {
  try {
    return encode();
  } catch (cause) {
    if (cause instanceof TallypressError) throw cause;
    const fault = String(cause instanceof Error ? cause.message : cause).replace(/^bwip\S*: /, '');
    throw new TallypressError(
      'INVALID_VALUE',
      `Cannot make a ${kind} of ${JSON.stringify(text.slice(0, 40))}: ${fault}.`,
      { cause },
    );
  }
}

export function drawQrCode(
  press: Press,
  text: string,
  { size: wish = 80, align = 'left', correction = 'M', alt = text }: QrCodeOptions,
): void {
  const { flow, canvas } = press;
  const { data } = encoding('QR code', text, () => uqr().encode(text, { ecc: correction, border: 4 }));
  const size = Math.min(wish, flow.width);
  const [y, x, unit] = [
    flow.take(size, 'A QR code'),
    alignedX({ x: flow.left, width: flow.width, align }, size),
    size / data.length,
  ];
  const modules = data.flatMap((row, down) =>
    row.flatMap((dark, across) => (dark ? [[x + across * unit, y + down * unit, unit + 0.01, unit + 0.01]] : [])),
  );
  canvas.mark(press.tag.child('Figure', { alt }), () => {
    canvas.operators.fillRect(x, y, size, size, '#ffffff');
    canvas.operators.fillRects(modules, '#000000');
  });
}

export function drawBarcode(
  press: Press,
  text: string,
  { type = 'code128', showText = true, ...box }: BarcodeOptions,
): void {
  const linear = /^(code|ean|upc|itf|gs1-128|isbn|interleaved)/.test(type) && { height: 12 };
  const svg = encoding(`barcode (${type})`, text, () =>
    bwip().toSVG({ bcid: type, text, includetext: showText, ...linear }),
  );
  flowImage(press, loadImage(Buffer.from(svg)), { ...box, alt: text });
}
