import { inflateSync } from 'node:zlib';

/** A PNG as png-js has parsed it. */
export interface Png {
  /** Its pixels, still compressed. */
  readonly imgData: Uint8Array;
  readonly width: number;
  readonly height: number;
  readonly bits: number;
  readonly colors: number;
  readonly palette: readonly number[];
  readonly interlaceMethod: number;
  readonly hasAlphaChannel: boolean;
  readonly transparency: object;
}

/** For each pass of an interlaced image: its first column and row, and its steps across and down. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
] as const;
const ONE_PASS = [[0, 0, 1, 1]] as const;

/**
 * pdfkit garbles pixels of less than a byte wherever it has to decode them, and misreads which colours are
 * transparent. Such an image is decoded here, to four bytes a pixel. Any other gives undefined.
 */
export function troublesomePixels(png: Png, file: () => Uint8Array): Uint8Array | undefined {
  if (png.hasAlphaChannel) return undefined;
  // png-js keeps only half of a transparent grey, so the chunk is read again.
  const clear = Object.keys(png.transparency).length > 0 ? transparencyChunk(file()) : undefined;
  if (!clear && !(png.interlaceMethod === 1 && png.bits < 8)) return undefined;
  const { width, bits, colors, palette } = png;
  const pixels = new Uint8Array(width * png.height * 4);
  const scale = 255 / (2 ** bits - 1);
  eachPixel(png, (x, y, row, first) => {
    const at = (y * width + x) * 4;
    if (colors === 1 && palette.length > 0) {
      const index = sample(row, first, bits);
      for (let channel = 0; channel < 3; channel++) pixels[at + channel] = palette[index * 3 + channel] ?? 0;
      pixels[at + 3] = clear?.[index] ?? 255;
      return;
    }
    for (let channel = 0; channel < 3; channel++) {
      const value = sample(row, first + (channel % colors), bits);
      pixels[at + channel] = Math.round(value * scale);
      if (!clear || value !== sample(clear, channel % colors, 16)) pixels[at + 3] = 255;
    }
  });
  return pixels;
}

function transparencyChunk(data: Uint8Array): Uint8Array | undefined {
  const file = Buffer.from(data.buffer, data.byteOffset, data.length);
  for (let at = 8; at + 8 <= file.length; at += 12 + file.readUInt32BE(at))
    if (file.toString('latin1', at + 4, at + 8) === 'tRNS')
      return file.subarray(at + 8, at + 8 + file.readUInt32BE(at));
  return undefined;
}

function sample(row: Uint8Array, index: number, bits: number): number {
  const byte = row[(index * bits) >> 3] ?? 0;
  if (bits === 16) return (byte << 8) | (row[2 * index + 1] ?? 0);
  return (byte >> (8 - bits - ((index * bits) & 7))) & ((1 << bits) - 1);
}

/** `first` is the number of the pixel's first sample in `row`. */
function eachPixel(png: Png, visit: (x: number, y: number, row: Uint8Array, first: number) => void): void {
  const { width, height, bits, colors } = png;
  const bytes = inflateSync(png.imgData);
  let at = 0;
  for (const [left, top, across, down] of png.interlaceMethod === 1 ? ADAM7 : ONE_PASS) {
    const count = Math.ceil((width - left) / across);
    if (count <= 0) continue;
    const length = Math.ceil((count * colors * bits) / 8);
    let above: Uint8Array = new Uint8Array(length);
    for (let y = top; y < height; y += down, at += length + 1) {
      const row = bytes.subarray(at + 1, at + 1 + length);
      unfilter(bytes[at] ?? 0, row, above, Math.ceil((colors * bits) / 8));
      for (let column = 0; column < count; column++) visit(left + column * across, y, row, column * colors);
      above = row;
    }
  }
}

/** A row is stored as differences from a guess, which the filter makes from the bytes to the left and above. */
function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  if (filter === 0) return;
  for (let at = 0; at < row.length; at++) {
    const left = row[at - step] ?? 0;
    const up = above[at] ?? 0;
    const guess =
      filter === 1
        ? left
        : filter === 2
          ? up
          : filter === 3
            ? (left + up) >> 1
            : paeth(left, up, above[at - step] ?? 0);
    row[at] = (row[at] ?? 0) + guess;
  }
}

function paeth(left: number, up: number, corner: number): number {
  const fromLeft = Math.abs(up - corner);
  const fromUp = Math.abs(left - corner);
  const fromCorner = Math.abs(left + up - 2 * corner);
  return fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner;
}
