/** In points from the chart's top left corner, as all lengths here are. */
export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

interface Shape {
  readonly fill?: string;
  readonly stroke?: { readonly color: string; readonly width: number };
  /** The figure that the shape stands for, to show under a pointer. */
  readonly tip?: string;
}

export interface TextMark {
  readonly kind: 'text';
  /** One line, with no control characters. */
  readonly text: string;
  /** The point on the baseline at which the text starts, has its middle or ends, and about which it is turned. */
  readonly x: number;
  readonly y: number;
  readonly anchor: 'start' | 'middle' | 'end';
  /** In degrees, clockwise. */
  readonly angle: 0 | -45 | -90;
  readonly size: number;
  readonly bold: boolean;
  readonly color: string;
}

/**
 * What a chart is drawn with, in order. Nothing is transparent, which PDF/A-1b forbids.
 *
 * @example
 * const circles = (marks: ChartMark[]) => marks.filter((mark) => mark.kind === 'circle');
 */
export type ChartMark =
  | (Shape & Box & { readonly kind: 'rect' })
  | (Shape & { readonly kind: 'circle'; readonly x: number; readonly y: number; readonly radius: number })
  | (Shape & { readonly kind: 'path' /** In SVG's notation. */; readonly path: string })
  | TextMark;

/** Gives the width of one line of text. */
export type MeasureText = (text: string, size: number, bold: boolean) => number;
