import { resolve } from 'node:path';
import type { Image } from '../../format.js';

/** The absolute path of the file that an image was read from, for formats that can only point to one. */
export function imageFile({ name }: Image): string | undefined {
  const file = /^the image "(.*)"$/.exec(name)?.[1];
  return file && resolve(file).replaceAll('\\', '/');
}
