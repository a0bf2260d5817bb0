// `tallypress/format`: all that a format needs. The built-in ones use nothing else.

export { fileError, TallypressError } from './src/errors.js';
export type {
  Band,
  CellStyle,
  Extent,
  GroupLabel,
  LaidColumn,
  LaidTable,
  RowLook,
  RowsBand,
  Ruler,
  SpanningHeader,
  Tally,
  TotalCell,
  Totals,
} from './src/layout/bands.js';
export { chartMarks } from './src/layout/chart/geometry/chart-marks.js';
export type { ChartMark } from './src/layout/chart/geometry/marks.js';
export type { ChartSeries, LaidChart } from './src/layout/chart/laid-chart.js';
export { fillLabel } from './src/layout/labels.js';
export { type Align, type GroupingSettings, groupingStyleShape, type TableStyle } from './src/layout/options.js';
export { headerRuns, visibleCells } from './src/layout/spans.js';
export { colorShape, hexColor } from './src/layout/style/colors.js';
export type { Look, RuleWeight } from './src/layout/style/look.js';
export { applyShares, breakLongWords, fitWidths } from './src/layout/widths.js';
export { lazyPackage } from './src/lazy.js';
export { chartFonts } from './src/render/chart-fonts.js';
export { chartToSvg } from './src/render/chart-svg.js';
export { defineFormat, type Format, type FormatDefinition } from './src/render/format.js';
export { textOptionsKeys } from './src/render/formatter.js';
export { fillHandlebars } from './src/render/handlebars.js';
export { fitImage, type Image, type ImageSource, loadImage } from './src/render/image.js';
export { type Block, isSafeLink, parseMarkdown, type Span, spansText } from './src/render/markdown.js';
export { escapeMarkup, markdownToHtml } from './src/render/markup.js';
export {
  type Margins,
  type PageGeometry,
  type PageStyle,
  pageGeometry,
  pageKeys,
  type RunningLine,
} from './src/render/page-style.js';
export type {
  Field,
  FieldsOptions,
  FormatContext,
  Heading,
  ImageOptions,
  Painter,
  Terminal,
  TextOptions,
} from './src/render/painter.js';
export type { FontSource, Style } from './src/render/template-style.js';
export { assertShape, type Shape, shape } from './src/shape.js';
export type { AnyRow, ColumnType, Value, ValueType } from './src/values/column.js';
export { type DatePiece, datePieces } from './src/values/date-pattern.js';
export { plainText, type ValueFormat } from './src/values/display.js';
export { holdsType } from './src/values/fits.js';
export { localeShape } from './src/values/regional.js';
export { epochOf, wallClock } from './src/values/time.js';
export type { WarningHandler } from './src/warnings.js';
