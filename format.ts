// `tallypress/format`: all that a format needs. The built-in ones use nothing else.

export { fileError, TallypressError } from './src/errors.js';
export { escapeMarkup } from './src/escape.js';
export { fillLabel } from './src/labels.js';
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
  Tally,
  TotalCell,
  Totals,
} from './src/layout/bands.js';
export { chartMarks } from './src/layout/chart/geometry/chart-marks.js';
export type { ChartMark } from './src/layout/chart/geometry/marks.js';
export type { ChartSeries, LaidChart } from './src/layout/chart/laid-chart.js';
export type { Align, GroupingSettings, TableStyle } from './src/layout/options.js';
export { headerRuns, visibleCells } from './src/layout/spans.js';
export type { Look, RuleWeight } from './src/layout/style/look.js';
export { applyShares, breakLongWords, fitWidths } from './src/layout/widths.js';
export { lazyPackage } from './src/lazy.js';
export { chartFonts } from './src/render/chart-fonts.js';
export { chartToSvg } from './src/render/chart-svg.js';
export { defineFormat, type Format } from './src/render/format.js';
export { fillHandlebars } from './src/render/handlebars.js';
export { fitImage, type Image, type ImageSource, loadImage } from './src/render/image.js';
export { type Block, parseMarkdown, type Span, spansText } from './src/render/markdown.js';
export { markdownToHtml } from './src/render/markup.js';
export { optionShapes } from './src/render/option-shapes.js';
export {
  type PageGeometry,
  type PageStyle,
  pageGeometry,
  type RunningLine,
} from './src/render/page-style.js';
export type {
  Field,
  FormatContext,
  Heading,
  ImageOptions,
  Painter,
  Terminal,
  TextOptions,
} from './src/render/painter.js';
export type { FontSource, Style } from './src/render/template-style.js';
export { checkShape, type Shape, shape } from './src/shape.js';
export type { AnyRow, Value, ValueType } from './src/values/column.js';
export { type DatePiece, datePieces } from './src/values/date-pattern.js';
export { plainText, type ValueFormat } from './src/values/display.js';
export { holdsType } from './src/values/fits.js';
export { epochOf, wallClock } from './src/values/time.js';
export type { WarningHandler } from './src/warnings.js';
