import { PNG } from 'pngjs';

/** An RGBA image of one colour. */
export function png(width, height, color = [200, 30, 30, 255]) {
  const image = new PNG({ width, height });
  for (let at = 0; at < image.data.length; at++) image.data[at] = color[at % 4];
  return PNG.sync.write(image);
}

/** The same with its chunks whole and its pixel data spoilt. */
export function damagedPng() {
  const bytes = png(40, 40);
  const start = bytes.indexOf('IDAT') + 8;
  return bytes.fill(0xff, start, start + 12);
}

const segment = (marker, ...data) => [0xff, marker, (data.length + 2) >> 8, (data.length + 2) & 255, ...data];
const oneCode = (table) => segment(0xc4, table, 1, ...Array(15).fill(0), 0);

/** A mid-grey JPEG of 16 × 8 pixels: two blocks whose coefficients are all zero. */
export const jpeg = Buffer.from([
  ...[0xff, 0xd8],
  ...segment(0xdb, 0, ...Array(64).fill(1)),
  ...segment(0xc0, 8, 0, 8, 0, 16, 1, 1, 0x11, 0),
  ...oneCode(0x00),
  ...oneCode(0x10),
  ...segment(0xda, 1, 1, 0, 0, 63, 0),
  ...[0x0f, 0xff, 0xd9],
]);

export const svg = (content = '<rect width="20" height="10" fill="#00f"/>') =>
  Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 10">${content}</svg>`);
