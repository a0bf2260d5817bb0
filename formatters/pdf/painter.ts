import { type FormatContext, type Painter, parseMarkdown } from '../../format.js';
import { drawChart } from './draw/chart.js';
import { flowImage } from './draw/images.js';
import { drawMarkdown } from './draw/markdown.js';
import { drawFields, drawHeading, drawRule, drawText } from './draw/prose.js';
import type { PdfHelpers } from './helper-types.js';
import { pdfHelpers } from './helpers.js';
import type { PdfSettings } from './index.js';
import { Press } from './press.js';
import { drawTable } from './table/table.js';

export function pdfPainter(context: FormatContext<PdfSettings>): Painter<PdfHelpers> {
  const press = new Press(context);
  return {
    helpers: pdfHelpers(press),
    heading: (heading) => drawHeading(press, heading),
    text: (text, options) => drawText(press, text, options),
    markdown: (source) => drawMarkdown(press, parseMarkdown(source)),
    fields: (fields, { align }) => drawFields(press, fields, align === 'right'),
    image: (image, options) => flowImage(press, image, options),
    chart: (chart) => drawChart(press, chart),
    table: (table) => drawTable(press, table),
    rule: () => drawRule(press),
    pageBreak: () => press.flow.breakPage(),
    beginDocument: () => press.beginDocument(),
    endDocument: () => press.endDocument(),
    end: () => press.end(),
  };
}
