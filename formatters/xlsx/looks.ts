import type { Border, Style as CellFormat, Font } from 'exceljs';
import { type Align, type RuleWeight, type Style, TallypressError, type WarningHandler } from '../../format.js';

export interface Rule {
  readonly weight: RuleWeight;
  readonly color: string;
  /** A style asked for it. One that the table draws of its own accord gives way to that. */
  readonly asked?: boolean;
}

export interface LookOptions {
  /** In the template's points. A sheet is read on a screen, so it is set a little larger. */
  size: number;
  bold?: boolean | undefined;
  italic?: boolean | undefined;
  underline?: boolean | undefined;
  color?: string | null | undefined;
  fill?: string | null | undefined;
  above?: Rule | undefined;
  below?: Rule | undefined;
  align?: Align | 'centerContinuous' | undefined;
  /** What happens to a text that is too wide. By default it runs on over empty neighbours. */
  overflow?: 'wrap' | 'shrink' | undefined;
  bottom?: boolean;
  indent?: number;
  numFmt?: string;
}

/** A cell format, with its number once that is known. */
export interface CellLook {
  readonly options: LookOptions;
  readonly format: Partial<CellFormat>;
  id?: number;
}

export const hairline = (color: string | null): Rule | undefined => (color ? { weight: 'thin', color } : undefined);

export const sheetSize = (points: number) => Math.max(1, Math.round(points * 1.18));

function argb(color: string): { argb: string } {
  return { argb: `FF${color.slice(1)}`.toUpperCase() };
}

export function fontOf({ fonts, text }: Style, { size, bold, italic, underline, color }: LookOptions): Partial<Font> {
  return {
    name: fonts.family ?? 'Calibri',
    size: sheetSize(size),
    color: argb(color ?? text.color),
    ...(bold && { bold }),
    ...(italic && { italic }),
    ...(underline && { underline }),
  };
}

const BORDERS = { thin: 'thin', thick: 'medium', double: 'double', dotted: 'dotted' } as const;

function borderOf(rule: Rule | undefined): Border | undefined {
  return rule && rule.weight !== 'none' ? { style: BORDERS[rule.weight], color: argb(rule.color) } : undefined;
}

function formatOf(style: Style, options: LookOptions): Partial<CellFormat> {
  const { fill, align = 'left', overflow, indent, numFmt } = options;
  const [top, bottom] = [borderOf(options.above), borderOf(options.below)];
  return {
    font: fontOf(style, options),
    alignment: {
      horizontal: align,
      vertical: options.bottom ? 'bottom' : 'top',
      ...(indent && (align === 'left' || align === 'right') && { indent }),
      ...(overflow && { [overflow === 'wrap' ? 'wrapText' : 'shrinkToFit']: true }),
    },
    ...(numFmt && { numFmt }),
    ...(fill && { fill: { type: 'pattern', pattern: 'solid', fgColor: argb(fill) } }),
    ...((top || bottom) && { border: { ...(top && { top }), ...(bottom && { bottom }) } }),
  };
}

/** Excel refuses a workbook of more than about 64,000 cell formats. Only colours can vary that much. */
const [MOST_COLORED, MOST_LOOKS] = [60_000, 64_000];

/** A workbook's cell formats, each made once. */
export class Looks {
  readonly #made = new Map<string, CellLook>();
  #warned = false;

  constructor(private readonly warn: WarningHandler) {}

  of(style: Style, options: LookOptions): CellLook {
    const key = JSON.stringify([style.fonts.family, style.text.color, options]);
    const known = this.#made.get(key);
    if (known) return known;
    if (this.#made.size >= MOST_COLORED && (options.color || options.fill)) {
      const message = `A workbook holds about ${MOST_LOOKS} cell styles, so cells in further new colours are left uncoloured. Use fewer colours.`;
      if (!this.#warned) this.warn({ code: 'TOO_MANY_STYLES', message });
      this.#warned = true;
      return this.of(style, { ...options, color: undefined, fill: undefined });
    }
    if (this.#made.size >= MOST_LOOKS) {
      const message = `A workbook holds about ${MOST_LOOKS} cell styles, and this one needs more. Use fewer formats.`;
      throw new TallypressError('LIMIT_EXCEEDED', message);
    }
    const look = { options, format: formatOf(style, options) };
    this.#made.set(key, look);
    return look;
  }
}
