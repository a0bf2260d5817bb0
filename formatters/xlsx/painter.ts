import type { Workbook, Worksheet } from 'exceljs';
import { type FormatContext, fitImage, type Painter, parseMarkdown } from '../../format.js';
import { Book } from './book.js';
import { drawChart } from './chart/chart.js';
import { SheetProse } from './prose.js';
import type { XlsxSettings } from './settings.js';
import { MOST_ROWS } from './sheet.js';
import { writeTable } from './table/table.js';

export interface XlsxHelpers {
  /** The exceljs workbook. Of a long sheet it holds the first `editableRows` rows, and what follows the table. */
  readonly workbook: Workbook;
  /** The exceljs worksheet that is being filled. */
  readonly worksheet: Worksheet;
  /** Goes on in a new sheet. The name is made legal and distinct. */
  sheet(name: string): void;
}

/** A block of prose does not start this close to the end of a sheet. */
const RESERVE = 1000;

export function xlsxPainter(context: FormatContext<XlsxSettings>): Painter<XlsxHelpers> {
  const book = new Book(context);
  let previous: string | undefined;

  /** An empty row parts blocks, except after a subheading or tight text. */
  function block(kind: string): SheetProse {
    if (book.sheet.lastRow > MOST_ROWS - RESERVE) book.endSheet();
    const close = previous === 'subheading' || previous === 'tight';
    if (book.sheet.lastRow > 0 && !close) book.sheet.skip();
    previous = kind;
    return new SheetProse(book, context.style);
  }

  return {
    helpers: {
      workbook: book.workbook,
      get worksheet() {
        return book.sheet.worksheet;
      },
      sheet: (name) => void book.addSheet(String(name ?? '')),
    },
    heading: (heading) => block(heading.level === 1 ? 'heading' : 'subheading').heading(heading),
    text: (text, options) => block(options.tight ? 'tight' : 'text').text(text, options),
    markdown: (source) => block('markdown').blocks(parseMarkdown(source)),
    fields: (fields, { align }) => block('fields').fields(fields, align === 'right'),
    rule: () => block('rule').rule(),
    pageBreak: () => book.sheet.breakPage(),
    beginDocument: () => book.endSheet(),
    endDocument: () => book.endSheet(),

    image(image, { alt, ...box }) {
      const prose = block('image');
      if (image.type === 'svg') {
        context.warn({
          code: 'IMAGE_SKIPPED',
          message: `A workbook cannot show ${image.name}, which is an SVG. Give XLSX a PNG or JPEG.`,
        });
        if (alt) prose.text(alt, { muted: true });
        return;
      }
      const { width, height } = fitImage(image, box, { width: 520 });
      const id = book.workbook.addImage({ base64: image.bytes.toString('base64'), extension: image.type });
      book.sheet.worksheet.addImage(id, {
        tl: { col: 0, row: book.sheet.lastRow },
        ext: { width: Math.round(width / 0.75), height: Math.round(height / 0.75) },
      });
      if (alt) book.drawings.describe(id, alt);
      book.sheet.reserve(height);
    },

    chart(chart) {
      const prose = block('chart');
      if (chart.series.some(({ values }) => values.some((value) => value !== null)))
        return drawChart(chart, book, context);
      if (chart.title) prose.heading({ text: chart.title, level: 2 });
      prose.text(context.style.labels.noData, { muted: true });
    },

    async table(table) {
      // The columns of a sheet that is partly written can no longer be widened.
      const apart = context.settings.tables === 'sheets' && !book.awaitsTable;
      if (book.sealed || apart) book.addSheet(table.title);
      if (table.title) block('subheading').heading({ text: table.title, level: 2 });
      block('table');
      await writeTable(table, book, context);
    },

    end: () => book.end(),
    dispose: () => book.dispose(),
  };
}

export { loadExcelJs } from './exceljs.js';
