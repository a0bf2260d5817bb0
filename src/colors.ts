import { lazyPackage } from './lazy.js';

const names = lazyPackage<typeof import('d3-color')>('d3-color');

/** A colour as `#rrggbb`, from that, from `#rgb` or from its name in CSS. */
export function hexColor(color: string): string | undefined {
  if (/^#([\da-f]{3}){1,2}$/i.test(color))
    return (color.length === 4 ? color.replace(/\w/g, '$&$&') : color).toLowerCase();
  const named = /^[a-z]+$/i.test(color) ? names().color(color) : null;
  return named?.opacity === 1 ? named.formatHex() : undefined;
}
