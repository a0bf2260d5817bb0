import {
  CHART_LABELS,
  CHART_STYLE,
  type ChartLabels,
  type ChartStyle,
  chartStyleKeys,
} from '../layout/chart/options.js';
import { type Align, alignShape, columnStyleShape, groupingShape, tableStyleKeys } from '../layout/options.js';
import type { LayoutSettings, TableLabels } from '../layout/plan.js';
import { type Shape, shape } from '../shape.js';
import { currencyShape, localeShape, timeZoneShape } from '../values/regional.js';
import { type PageStyle, pageKeys } from './page-style.js';

/** Running text, and the colours of the whole document. Sizes are in points. */
interface TextStyle {
  fontSize: number;
  /** As a multiple of the font size. */
  lineHeight: number;
  align: Align;
  color: string;
  /** Subtitles, labels and footers. */
  mutedColor: string;
  /** Group names and links. */
  accentColor: string;
}

/** What `f.heading` draws. */
interface HeadingStyle {
  /** The size of level 1. The others lie between it and the text's. */
  fontSize: number;
  align: Align;
  bold: boolean;
  /** By default, the text's. */
  color: string | null;
}

/**
 * A TrueType or OpenType font: the path of its file, or its bytes.
 *
 * @example
 * const regular: FontSource = 'fonts/Body-Regular.ttf';
 */
export type FontSource = string | Uint8Array;

export interface Fonts {
  /** PDF. By default, Inter. A face that is not given falls back on `regular`. */
  regular: FontSource | null;
  bold: FontSource | null;
  italic: FontSource | null;
  boldItalic: FontSource | null;
  /** PDF: tried in turn for characters that the main font lacks. */
  fallback: readonly (FontSource | { regular: FontSource; bold?: FontSource })[];
  /** HTML and XLSX, which embed no font: the name of one that readers have. */
  family: string | null;
}

interface Metadata {
  /** By default, the option `title`, or else the first heading. */
  title: string | null;
  author: string | null;
  subject: string | null;
  keywords: readonly string[];
}

/**
 * Every word that the library prints. A ready-made document adds its own under its name.
 *
 * @example
 * const labels: Partial<Labels> = { contents: 'Inhalt', continued: 'Fortsetzung' };
 */
export interface Labels extends TableLabels, ChartLabels {
  /** `{page}` and `{pages}` stand for the numbers. */
  pageOf: string;
  continued: string;
  carriedForward: string;
  broughtForward: string;
  pageSubtotal: string;
  contents: string;
  /** The name of a document or sheet that has no title. */
  untitled: string;
  /** The body of a mail that says that a report is empty. */
  emptyNotice: string;
}

/**
 * A template with every value filled in.
 *
 * @example
 * const isLandscape = (style: Style) => style.page.layout === 'landscape';
 */
export interface Style extends LayoutSettings {
  readonly page: Readonly<PageStyle>;
  readonly text: Readonly<TextStyle>;
  readonly heading: Readonly<HeadingStyle>;
  readonly chart: Readonly<ChartStyle>;
  readonly fonts: Readonly<Fonts>;
  readonly metadata: Readonly<Metadata>;
  readonly labels: Readonly<Labels>;
}

/** What every template starts from, and what `template: false` gives. */
export const BASELINE: Style = {
  locale: 'en-US',
  timeZone: 'UTC',
  currency: 'USD',
  page: {
    size: 'A4',
    layout: 'portrait',
    margins: { top: 42, right: 40, bottom: 28, left: 40 },
    header: null,
    footer: { left: '{title}', right: '{pageOf}' },
    watermark: null,
  },
  text: {
    fontSize: 9.5,
    lineHeight: 1.4,
    align: 'left',
    color: '#1a202c',
    mutedColor: '#626d82',
    accentColor: '#1f4e79',
  },
  heading: { fontSize: 19, align: 'left', bold: true, color: null },
  table: {
    fontSize: 8.5,
    minFontSize: 6.5,
    padding: [3.5, 5],
    width: 'full',
    showHeader: true,
    showTotal: true,
    headerColor: null,
    headerFill: null,
    ruleColor: '#1a202c',
    lineColor: '#e1e5eb',
    stripeFill: null,
    groupTotalFill: '#f2f4f7',
    carryForward: false,
    keepTogether: false,
    roomAfter: 0,
    styles: [],
    rowStyles: {},
  },
  column: { align: 'auto', titles: 'name', maxLines: null },
  grouping: { style: 'offset', totals: true, newPage: false, keepTogether: false },
  chart: CHART_STYLE,
  fonts: { regular: null, bold: null, italic: null, boldItalic: null, fallback: [], family: null },
  metadata: { title: null, author: null, subject: null, keywords: [] },
  labels: {
    total: 'Total',
    groupTotal: '{group} total',
    blankGroup: '(blank)',
    true: 'true',
    false: 'false',
    ellipsis: '…',
    pageOf: 'Page {page} of {pages}',
    continued: '(continued)',
    carriedForward: 'Carried forward',
    broughtForward: 'Brought forward',
    pageSubtotal: 'Page subtotal',
    contents: 'Contents',
    untitled: 'Report',
    emptyNotice: 'There is nothing to report.',
    ...CHART_LABELS,
  },
};

const orNull = (some: Shape) => shape.either(some, shape.oneOf(null));
const font = shape.either(shape.text, shape.bytes);

export const textKeys: Record<keyof TextStyle, Shape> = {
  fontSize: shape.positive,
  lineHeight: shape.positive,
  align: alignShape,
  color: shape.color,
  mutedColor: shape.color,
  accentColor: shape.color,
};

const labelsShape = shape.object(Object.fromEntries(Object.keys(BASELINE.labels).map((key) => [key, shape.text])));
const isLabelSet = shape.record(shape.text).accepts;

export const styleKeys: Record<keyof Style, Shape> = {
  locale: localeShape,
  timeZone: timeZoneShape,
  currency: currencyShape,
  page: shape.object(pageKeys),
  text: shape.object(textKeys),
  heading: shape.object({
    fontSize: shape.positive,
    align: alignShape,
    bold: shape.boolean,
    color: orNull(shape.color),
  }),
  table: shape.object(tableStyleKeys),
  column: columnStyleShape,
  grouping: groupingShape,
  chart: shape.object(chartStyleKeys),
  fonts: shape.object({
    regular: orNull(font),
    bold: orNull(font),
    italic: orNull(font),
    boldItalic: orNull(font),
    fallback: shape.list(shape.either(font, shape.object({ regular: font, bold: font }, ['regular']))),
    family: orNull(
      shape.test(
        'a font name such as "Georgia"',
        (value) => typeof value === 'string' && /^[\p{L}\d _.-]+$/u.test(value),
      ),
    ),
  }),
  metadata: shape.object({
    title: orNull(shape.text),
    author: orNull(shape.text),
    subject: orNull(shape.text),
    keywords: shape.list(shape.text),
  }),
  labels: {
    ...labelsShape,
    // A document's own set of labels is checked by that document.
    inspect(labels: object, path) {
      const own = Object.entries(labels).filter(([key, value]) => key in BASELINE.labels || !isLabelSet(value));
      return labelsShape.inspect?.(Object.fromEntries(own) as never, path) ?? [];
    },
  },
};
