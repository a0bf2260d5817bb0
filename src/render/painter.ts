import type { LaidTable } from '../layout/bands.js';
import type { LaidChart } from '../layout/chart/laid-chart.js';
import type { Align } from '../layout/options.js';
import type { Value, ValueType } from '../values/column.js';
import type { ValueFormat } from '../values/display.js';
import type { WarningHandler } from '../warnings.js';
import type { Image } from './image.js';
import type { Style } from './template-style.js';

/**
 * How a paragraph looks.
 *
 * @example
 * const options: TextOptions = { muted: true, fontSize: 8, align: 'center' };
 */
export interface TextOptions {
  bold?: boolean;
  italic?: boolean;
  /** In the template's quiet colour. */
  muted?: boolean;
  color?: string;
  fontSize?: number;
  align?: Align;
  /** An `http:`, `https:`, `mailto:` or `tel:` address that the text leads to. */
  link?: string;
  /** Leave no space after it, as between the lines of an address. */
  tight?: boolean;
}

export interface HeadingOptions {
  /** 1, the default, is the document's title. */
  level?: 1 | 2 | 3;
  subtitle?: string;
  color?: string;
  align?: Align;
}

/**
 * A heading as a painter is given it.
 *
 * @example
 * const line = (heading: Heading) => `${'#'.repeat(heading.level)} ${heading.text}`;
 */
export interface Heading extends HeadingOptions {
  readonly text: string;
  readonly level: 1 | 2 | 3;
}

/**
 * A label with its value, ready to paint.
 *
 * @example
 * const line = (field: Field) => `${field.label}: ${field.text}`;
 */
export interface Field extends ValueType {
  readonly label: string;
  readonly value: Value;
  readonly text: string;
  /** Undefined when a function of the user's made the text. */
  readonly format: ValueFormat | undefined;
  readonly bold: boolean;
}

export interface FieldsOptions {
  /** `right` sets the block at the right edge with its values aligned right, like the sums under a table. */
  align?: 'left' | 'right';
}

/**
 * The size and place of an image, and the words that stand in for it.
 *
 * @example
 * const options: ImageOptions = { width: 120, align: 'right', alt: 'Our logo' };
 */
export interface ImageOptions {
  /** The box to fit the image in, in points. It keeps its proportions, and never grows past the page. */
  width?: number;
  height?: number;
  align?: Align;
  /** What the image shows, for those who cannot see it. */
  alt?: string;
}

/**
 * A terminal, as `process.stdout` describes one. Its size may change during a render.
 *
 * @example
 * const terminal: Terminal = { isTTY: true, columns: 100 };
 */
export interface Terminal {
  readonly isTTY?: boolean | undefined;
  readonly columns?: number | undefined;
  /** In bits: 1 for no colour, then 4, 8 and 24. Node's obeys `NO_COLOR` and `FORCE_COLOR`. */
  getColorDepth?(): number;
}

/**
 * What a format is given for one render.
 *
 * @example
 * const writeLine = (context: FormatContext, text: string) => context.write(`${text}\n`);
 */
export interface FormatContext<Settings = object> {
  /** The resolved template. It changes while another controller draws into the document, so read it when painting. */
  readonly style: Style;
  /** The template's section for this format. */
  readonly settings: Readonly<Settings>;
  /** The document's title, as far as it is known yet. */
  readonly title: string | undefined;
  /** The time of the render, which `SOURCE_DATE_EPOCH` fixes. */
  readonly now: Date;
  /** The terminal that the output goes to, if it goes to one. */
  readonly terminal: Terminal | undefined;
  readonly warn: WarningHandler;
  write(chunk: string | Uint8Array): void;
  /** Waits until the reader has caught up. Iterating a table's bands does so already. */
  pause(): Promise<void>;
}

/**
 * Paints one document. Only `table` is required: what a format leaves out is skipped.
 * Every string is plain text, to be escaped, except the source given to `markdown`.
 *
 * @example
 * const painter: Painter = {
 *   async table({ bands }) {
 *     for await (const band of bands) if (band.kind === 'rows') context.write(`${band.texts.join('\n')}\n`);
 *   },
 * };
 */
export interface Painter<Helpers = object> {
  table(table: LaidTable): Promise<void>;
  heading?(heading: Heading): void;
  text?(text: string, options: TextOptions): void;
  markdown?(source: string): void;
  fields?(fields: readonly Field[], options: FieldsOptions): void;
  /** A format that leaves it out is given the chart's figures as a table, unless it is one for programs. */
  chart?(chart: LaidChart): void | Promise<void>;
  image?(image: Image, options: ImageOptions): void;
  rule?(): void;
  pageBreak?(): void;
  /** What follows is a document of its own within the file. By default, a page break. */
  beginDocument?(): void;
  endDocument?(): void;
  /** Writes what is left. Not called when the render has failed. */
  end?(): void | Promise<void>;
  /** Frees resources. Always called, last. */
  dispose?(): void;
  /** Joins `f` in this format's hooks. */
  readonly helpers?: Helpers;
}
