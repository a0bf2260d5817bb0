/// <reference types="pdfkit" preserve="true" />
import type { Align, ImageSource, PageStyle } from '../../format.js';
import type { AttachOptions } from './attachments.js';
import type { BoxOptions, ColumnsOptions, FrameOptions } from './draw/blocks.js';
import type { BarcodeOptions, QrCodeOptions } from './draw/codes.js';
import type { FormFieldOptions, TextAtOptions, TextBoxOptions } from './draw/forms.js';
import type { Rect } from './draw/images.js';
import type { PageInfo } from './page/section.js';

/** A promise if the callback gives one. */
type Scoped<Result> = Result extends Promise<unknown> ? Promise<void> : undefined;

type Point = readonly [x: number, y: number];

/**
 * What `f` gains in PDF. Lengths are points from the page's top left corner; inside a box, a column,
 * a header or a footer, `y` counts from the top of that block.
 */
export interface PdfHelpers {
  /** The pdfkit document, on the present page and at the cursor, with the template's font. */
  readonly doc: PDFKit.PDFDocument;
  /** How far down the page the next content starts. */
  readonly cursor: number;
  /** The room for content, inside margins, header and footer. */
  readonly bounds: { left: number; right: number; top: number; bottom: number; width: number };
  moveTo(y: number): void;
  /** A negative length moves up. */
  moveDown(points: number): void;

  /** Leaves this much space above and below what `draw` draws. Space at the top of a page is dropped. */
  pad<Result>(points: number, draw: () => Result): Scoped<Result>;
  padTop<Result>(points: number, draw: () => Result): Scoped<Result>;
  padBottom<Result>(points: number, draw: () => Result): Scoped<Result>;
  /** Draws inside a frame that grows to fit. It stays on one page. */
  box<Result>(draw: () => Result, options?: BoxOptions): Scoped<Result>;
  /** Draws side by side, on one page. */
  columns<const Draws extends readonly (() => unknown)[]>(
    draws: Draws,
    options?: ColumnsOptions,
  ): Scoped<ReturnType<Draws[number]>>;
  /** Starts a new page rather than break inside. If it is taller than a page, `draw` runs again and breaks as usual. */
  keepTogether<Result>(draw: () => Result): Scoped<Result>;
  /** Keeps what `draw` draws for the foot of the document's last page. */
  pinToFoot<Result>(draw: () => Result): Scoped<Result>;

  /** Draws the header of each page that is not yet begun, in place of the template's. The body starts below it. */
  pageHeader(draw: (page: PageInfo) => void): void;
  /** Draws the footer of this page and the later ones, in place of the template's. */
  pageFooter(draw: (page: PageInfo) => void): void;
  /** Goes on on a new page. `settings` hold from there to the end of the document. */
  newPage(settings?: Partial<PageStyle>): void;
  /** A table of contents of the headings and outermost groups after it, which start on a new page. */
  contents(options?: { title?: string; depth?: number }): void;
  /** Adds the cursor's place to the bookmarks and the table of contents. */
  bookmark(title: string, options?: { level?: number }): void;

  /** These five draw by position, and leave the cursor where it is. */
  textAt(text: string, options: TextAtOptions): void;
  /** The type shrinks until the text fits the box. */
  textBox(text: string, options: TextBoxOptions): void;
  imageBox(source: ImageSource, options: Rect & { alt?: string; align?: Align }): void;
  line(from: Point, to: Point, options?: { width?: number; color?: string }): void;
  /** A rectangle. By default it goes round the page's body, 8 points outside it. */
  border(options?: Partial<Rect> & FrameOptions): void;

  formField(label: string, options?: FormFieldOptions): void;
  tickBox(label: string, ticked?: boolean): void;
  qrCode(text: string, options?: QrCodeOptions): void;
  /** Needs the package `bwip-js`. */
  barcode(text: string, options?: BarcodeOptions): void;

  /** Embeds a file in the PDF. */
  attach(content: string | Uint8Array, options: AttachOptions): void;
  /** Embeds the XML of a Factur-X invoice. The file must be PDF/A-3b. */
  facturX(xml: string | Uint8Array): void;
}
