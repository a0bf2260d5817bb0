import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inflateSync } from 'node:zlib';
import { quote } from '../choices.js';
import { fileError, messageOf, TallypressError } from '../errors.js';
import { type Limits, overLimit, settleLimits } from '../limits.js';

/**
 * A PNG, JPEG or SVG: the path or `file:` URL of its file, a `data:` URL, or its bytes. Nothing is fetched.
 *
 * @example
 * const logo: ImageSource = new URL('logo.png', import.meta.url);
 */
export type ImageSource = string | URL | Uint8Array;

/**
 * An image that has been read and found whole.
 *
 * @example
 * const isWide = (image: Image) => image.width > image.height;
 */
export interface Image {
  /** What messages call it. */
  readonly name: string;
  /** The absolute path of its file, for formats that can only point to one. Undefined if it was given as bytes. */
  readonly file: string | undefined;
  readonly type: 'png' | 'jpeg' | 'svg';
  readonly bytes: Buffer;
  /** In pixels, as it is shown. */
  readonly width: number;
  readonly height: number;
}

type Size = { width: number; height: number };

/**
 * Reads a PNG, JPEG or SVG, and refuses one that is damaged or over the limits.
 *
 * @example
 * const { type, bytes, width, height } = loadImage('logo.png');
 */
export function loadImage(source: ImageSource, limits?: Limits): Image {
  const { name, file, bytes } = readSource(source);
  try {
    const type =
      bytes.toString('latin1', 1, 4) === 'PNG' ? 'png' : bytes[0] === 0xff && bytes[1] === 0xd8 ? 'jpeg' : 'svg';
    const size = { png: pngSize, jpeg: jpegSize, svg: svgSize }[type](bytes);
    if (!(size.width > 0 && size.height > 0)) throw new Error('it has no size');
    const most = settleLimits(limits).pixels;
    if (type !== 'svg' && size.width * size.height > most) {
      const what = `Cannot use ${name}: it has ${size.width} × ${size.height} pixels`;
      throw overLimit('pixels', most, { what, remedy: 'Scale it down', file });
    }
    if (type === 'png') checkPixels(bytes, size);
    return { name, file: file && resolve(file).replaceAll('\\', '/'), type, bytes, ...size };
  } catch (cause) {
    if (cause instanceof TallypressError) throw cause;
    const fault = cause instanceof RangeError ? 'it is cut short or damaged' : messageOf(cause);
    throw new TallypressError('INVALID_IMAGE', `Cannot use ${name}: ${fault}. Save it again as PNG, JPEG or SVG.`, {
      file,
      cause,
    });
  }
}

/**
 * The size in points at which to show an image: within the box, if one is given, and within `most`.
 *
 * @example
 * const { width, height } = fitImage(loadImage('logo.png'), { width: 120 });
 */
export function fitImage(image: Size, box: Partial<Size>, most: Partial<Size> = {}): Size {
  const scaleTo = ({ width = Number.POSITIVE_INFINITY, height = Number.POSITIVE_INFINITY }) =>
    Math.min(width / image.width, height / image.height);
  const wished = scaleTo(box);
  const scale = Math.min(Number.isFinite(wished) ? wished : 0.75, scaleTo(most));
  return { width: image.width * scale, height: image.height * scale };
}

function readSource(source: ImageSource): { name: string; file?: string; bytes: Buffer } {
  if (source instanceof Uint8Array)
    return { name: `the image given as ${source.length} bytes`, bytes: Buffer.from(source) };
  const text = typeof source === 'string' || source instanceof URL ? String(source) : undefined;
  if (text === undefined || /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(text)) {
    const message = `An image must be a file or bytes, not ${quote(text ?? source)}. Nothing is fetched: download it first.`;
    throw new TallypressError('INVALID_IMAGE', message);
  }
  const data = /^data:[^,]*;base64,/.exec(text);
  if (data) return { name: 'the image in the data: URL', bytes: Buffer.from(text.slice(data[0].length), 'base64') };
  const file = text.startsWith('file:') ? fileURLToPath(text) : text;
  try {
    return { name: `the image "${file}"`, file, bytes: readFileSync(file) };
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

const PNG_CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
/** Where each of the seven passes of an interlaced PNG starts, and its steps: x, y, x step, y step. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
] as const;

const pngSize = (bytes: Buffer): Size => ({ width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) });

/** Unpacks a PNG's pixels, since pdfkit copies some PNGs into the file unread. */
function checkPixels(bytes: Buffer, { width, height }: Size): void {
  const bits = bytes.readUInt8(24) * (PNG_CHANNELS[bytes.readUInt8(25)] ?? Number.NaN);
  const data: Buffer[] = [];
  for (let at = 8, kind = ''; kind !== 'IEND'; at += bytes.readUInt32BE(at) + 12) {
    kind = bytes.toString('latin1', at + 4, at + 8);
    if (kind === 'IDAT') data.push(bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at)));
  }
  const passes = (bytes[28] ? ADAM7 : ([[0, 0, 1, 1]] as const)).flatMap(([x, y, xStep, yStep]) => {
    const length = Math.ceil((Math.ceil((width - x) / xStep) * bits) / 8);
    return length > 0 ? { lines: Math.ceil((height - y) / yStep), length: length + 1 } : [];
  });
  const expected = passes.reduce((sum, { lines, length }) => sum + lines * length, 0);
  let pixels: Buffer | undefined;
  try {
    pixels = inflateSync(Buffer.concat(data), { maxOutputLength: expected + 1024 });
  } catch {}
  let at = 0;
  for (const { lines, length } of passes) {
    // Each line starts with the number of its filter, from 0 to 4.
    for (let line = 0; line < lines && (pixels?.[at] ?? 5) <= 4; line++) at += length;
  }
  if (!pixels || at === 0 || at !== expected || pixels.length < expected) throw new Error('its pixel data is damaged');
}

function jpegSize(bytes: Buffer): Size {
  let turned = false;
  for (let at = 2; ; at += bytes.readUInt16BE(at + 2) + 2) {
    while (bytes.readUInt8(at + 1) === 0xff) at++;
    const marker = bytes.readUInt8(at + 1);
    if (bytes[at] !== 0xff) throw new Error('it is damaged');
    if (marker === 0xe1 && bytes.toString('latin1', at + 4, at + 8) === 'Exif')
      turned = isTurned(bytes.subarray(at + 10));
    if (marker < 0xc0 || marker > 0xcf || marker === 0xc4 || marker === 0xc8 || marker === 0xcc) continue;
    if (bytes.indexOf(Buffer.of(0xff, 0xd9), at) < 0) throw new Error('it is cut short');
    const [height, width] = [bytes.readUInt16BE(at + 5), bytes.readUInt16BE(at + 7)];
    return turned ? { width: height, height: width } : { width, height };
  }
}

/** Exif orientations 5 to 8 show the picture on its side. */
function isTurned(tiff: Buffer): boolean {
  const little = tiff[0] === 0x49;
  const read = (at: number, length: number) => (little ? tiff.readUIntLE(at, length) : tiff.readUIntBE(at, length));
  const directory = read(4, 4);
  for (let entry = 0; entry < read(directory, 2); entry++) {
    if (read(directory + 2 + entry * 12, 2) === 0x112) return read(directory + 10 + entry * 12, 2) > 4;
  }
  return false;
}

const PIXELS_PER: Record<string, number> = { '': 1, px: 1, pt: 96 / 72, mm: 96 / 25.4, cm: 96 / 2.54, in: 96 };

function svgSize(bytes: Buffer): Size {
  const text = bytes.toString();
  const tag = /<svg\s[^>]*>|<svg>/.exec(text)?.[0];
  if (!tag) throw new Error('it is no PNG, JPEG or SVG');
  if (!tag.endsWith('/>') && !text.includes('</svg>')) throw new Error('it is cut short');
  const attribute = (name: string) => new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1]?.trim() ?? '';
  const pixels = (name: string) => {
    const [, number, unit = ''] = /^([\d.]+)([a-z]*)$/.exec(attribute(name)) ?? [];
    return Number(number) * (PIXELS_PER[unit] ?? Number.NaN);
  };
  const [, , boxWidth = 300, boxHeight = 150] = attribute('viewBox')
    .split(/[\s,]+/)
    .map(Number);
  const width = pixels('width') || (pixels('height') * boxWidth) / boxHeight || boxWidth;
  return { width, height: pixels('height') || (width * boxHeight) / boxWidth };
}
