import { lazyPackage } from '../../lazy.js';
import { type Shape, shape } from '../../shape.js';

const names = lazyPackage<typeof import('d3-color')>('d3-color');

/**
 * A colour as `#rrggbb`, from that, from `#rgb` or from its name in CSS.
 *
 * @example
 * hexColor('#f80'); // '#ff8800'
 */
export function hexColor(color: string): string | undefined {
  if (shape.color.accepts(color)) return (color.length === 4 ? color.replace(/\w/g, '$&$&') : color).toLowerCase();
  const named = /^[a-z]+$/i.test(color) ? names().color(color) : null;
  return named?.opacity === 1 ? named.formatHex() : undefined;
}

export const colorShape: Shape = shape.test(
  'a colour such as "#1f4e79" or "crimson"',
  (value) => typeof value === 'string' && hexColor(value) !== undefined,
);
