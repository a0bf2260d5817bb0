import { type Shape, shape } from '../shape.js';

/** Width and height in points, upright. */
const PAPER = {
  A3: [841.89, 1190.55],
  A4: [595.28, 841.89],
  A5: [419.53, 595.28],
  A6: [297.64, 419.53],
  B5: [498.9, 708.66],
  Letter: [612, 792],
  Legal: [612, 1008],
  Tabloid: [792, 1224],
} as const;

type PaperSize = keyof typeof PAPER;

interface Margins {
  top: number;
  right: number;
  bottom: number;
  left: number;
}

/**
 * A line for every page. `{title}`, `{page}`, `{pages}` and `{pageOf}` are filled in.
 *
 * @example
 * const footer: RunningLine = { left: '{title}', right: '{page}' };
 */
export interface RunningLine {
  left?: string;
  center?: string;
  right?: string;
}

/**
 * A template's `page` section. Lengths are in points.
 *
 * @example
 * const page: Partial<PageStyle> = { size: 'A4', layout: 'landscape', margins: 36 };
 */
export interface PageStyle {
  /** A name, or width and height. */
  size: PaperSize | Lowercase<PaperSize> | Uppercase<PaperSize> | readonly [number, number];
  layout: 'portrait' | 'landscape';
  margins: number | Partial<Margins>;
  header: RunningLine | null;
  footer: RunningLine | null;
  /** Pale text across every page, such as "Draft". */
  watermark: string | null;
}

/**
 * The size and margins of a page, in points.
 *
 * @example
 * const textWidth = ({ width, margins }: PageGeometry) => width - margins.left - margins.right;
 */
export interface PageGeometry {
  /** The name of the size, if it has one. */
  readonly paper: PaperSize | undefined;
  readonly width: number;
  readonly height: number;
  readonly margins: Margins;
}

const paperNamed = (name: unknown) =>
  (Object.keys(PAPER) as PaperSize[]).find(
    (paper) => typeof name === 'string' && paper.toLowerCase() === name.toLowerCase(),
  );

/**
 * A page's measurements, turned by its layout.
 *
 * @example
 * const { width, height, margins } = pageGeometry(context.style.page);
 */
export function pageGeometry({ size, layout, margins }: Pick<PageStyle, 'size' | 'layout' | 'margins'>): PageGeometry {
  const paper = paperNamed(size);
  const [width, height] = typeof size === 'string' ? PAPER[paper ?? 'A4'] : size;
  const turned = layout === 'landscape' && height > width;
  const all = typeof margins === 'number' ? margins : 40;
  return {
    paper,
    width: turned ? height : width,
    height: turned ? width : height,
    margins: { top: all, right: all, bottom: all, left: all, ...(typeof margins === 'object' && margins) },
  };
}

const length = shape.nonNegative;
const runningLine = shape.either(
  shape.object({ left: shape.text, center: shape.text, right: shape.text }),
  shape.oneOf(null),
);

export const pageKeys: Record<keyof PageStyle, Shape> = {
  size: shape.test(
    `one of ${Object.keys(PAPER).join(', ')}, or [width, height] in points`,
    (value) =>
      paperNamed(value) !== undefined ||
      (Array.isArray(value) && value.length === 2 && value.every(shape.positive.accepts)),
  ),
  layout: shape.oneOf('portrait', 'landscape'),
  margins: shape.either(length, shape.object({ top: length, right: length, bottom: length, left: length })),
  header: runningLine,
  footer: runningLine,
  watermark: shape.either(shape.text, shape.oneOf(null)),
};
