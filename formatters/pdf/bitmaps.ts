import { readFileSync } from 'node:fs';
import { deflateSync, inflateSync } from 'node:zlib';
import type { Doc } from './pdfkit.js';
import { type Png, troublesomePixels } from './png.js';

/** An image as pdfkit holds it. A JPEG has none of this, and a PNG loses `image` once it is embedded. */
interface KitImage {
  image?: Png | null;
  imgData: Uint8Array;
  alphaChannel: Uint8Array | undefined;
  finalize(): void;
}

/** Bytes, a data URL or a path. */
type Source = Uint8Array | ArrayBuffer | string;

const opener = (doc: Doc) => doc as unknown as { openImage(source: Source): KitImage };

const RGBA = { bits: 8, colors: 3, colorSpace: 'DeviceRGB', hasAlphaChannel: true, palette: [], transparency: {} };

export const openImage = (doc: Doc, bytes: Uint8Array) =>
  opener(doc).openImage(bytes) as unknown as PDFKit.Mixins.ImageSrc;

/**
 * Mends each PNG that the document opens, be it for us, for an SVG or for a hook. With `opaque`, transparent
 * pixels are blended with white, as PDF/A-1 needs.
 */
export function mendBitmaps(doc: Doc, opaque: boolean): void {
  const open = opener(doc).openImage.bind(doc);
  opener(doc).openImage = (source) => {
    const opened = open(source);
    const { image, finalize } = opened;
    if (!image) return opened;
    const pixels = troublesomePixels(image, () => bytesOf(source));
    if (pixels) Object.assign(image, RGBA, { decodePixelsSync: () => pixels });
    if (opaque) {
      opened.finalize = () => {
        flatten(opened, image.colors);
        finalize.call(opened);
      };
    }
    return opened;
  };
}

function bytesOf(source: Source): Uint8Array {
  if (typeof source !== 'string') return source instanceof Uint8Array ? source : new Uint8Array(source);
  return source.startsWith('data:')
    ? Buffer.from(source.slice(source.indexOf(',') + 1), 'base64')
    : readFileSync(source);
}

function flatten(opened: KitImage, colors: number): void {
  if (!opened.alphaChannel) return;
  const alpha = inflateSync(opened.alphaChannel);
  const pixels = inflateSync(opened.imgData);
  for (let at = 0; at < pixels.length; at++)
    pixels[at] = Math.round(255 - ((255 - (pixels[at] ?? 0)) * (alpha[Math.floor(at / colors)] ?? 255)) / 255);
  opened.imgData = deflateSync(pixels);
  opened.alphaChannel = undefined;
}
