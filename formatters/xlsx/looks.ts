import type { Border, Font } from 'exceljs';
import type { Align, Style } from '../../format.js';
import type { Look } from './cells.js';

export interface LookOptions {
  /** In the template's points. A sheet is read on a screen, so it is set a little larger. */
  size: number;
  bold?: boolean | undefined;
  italic?: boolean | undefined;
  color?: string | null | undefined;
  fill?: string | null | undefined;
  above?: string | null | undefined;
  below?: string | null | undefined;
  align?: Align | 'centerContinuous' | undefined;
  /** What happens to a text that is too wide. By default it runs on over empty neighbours. */
  overflow?: 'wrap' | 'shrink' | undefined;
  bottom?: boolean;
  indent?: number;
  numFmt?: string;
}

export const sheetSize = (points: number) => Math.max(1, Math.round(points * 1.18));

function argb(color: string): { argb: string } {
  const digits = color.slice(1);
  return { argb: `FF${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`.toUpperCase() };
}

export function fontOf({ fonts, text }: Style, { size, bold, italic, color }: LookOptions): Partial<Font> {
  return {
    name: fonts.family ?? 'Calibri',
    size: sheetSize(size),
    color: argb(color ?? text.color),
    ...(bold && { bold }),
    ...(italic && { italic }),
  };
}

export function look(style: Style, options: LookOptions): Look {
  const { fill, above, below, align = 'left', overflow, bottom, indent, numFmt } = options;
  const line = (color: string): Partial<Border> => ({ style: 'thin', color: argb(color) });
  return {
    format: {
      font: fontOf(style, options),
      alignment: {
        horizontal: align,
        vertical: bottom ? 'bottom' : 'top',
        ...(indent && { indent }),
        ...(overflow && { [overflow === 'wrap' ? 'wrapText' : 'shrinkToFit']: true }),
      },
      ...(numFmt && { numFmt }),
      ...(fill && { fill: { type: 'pattern', pattern: 'solid', fgColor: argb(fill) } }),
      ...((above || below) && {
        border: { ...(above && { top: line(above) }), ...(below && { bottom: line(below) }) },
      }),
    },
  };
}
