// With bitmaps.ts, all that reaches into pdfkit, for what its public API cannot do: write glyphs that we have shaped,
// draw off the page, come back to an earlier page, and stream without a reader.
import { deflateSync } from 'node:zlib';
import type { Font } from 'fontkit';
import PDFDocument from 'pdfkit';
import { type PageGeometry, TallypressError } from '../../format.js';

export type Doc = PDFKit.PDFDocument;
export type Page = PDFKit.PDFPage;

/** An object of the file, which is written when it is ended. */
export interface Reference {
  readonly id: number;
  readonly data: Record<string, unknown>;
  end(content?: Uint8Array): void;
}

interface Stream extends Reference {
  buffer: Uint8Array[];
  compress: boolean;
}

interface KitFont {
  readonly id: string;
  readonly subset: { glyphs: number[]; encode(): Uint8Array };
  readonly widths: number[];
  readonly unicode: number[][];
  ref(): Reference;
}

interface Internals {
  _font: KitFont | null;
  _pageBuffer: Page[];
  _root: { data: { Pages: { data: { Kids: object[] } } } };
  _ctm: number[];
  _waiting: number;
  _offset: number;
  _write(data: unknown): void;
  outline: OutlineItem;
  endPageMarkings(page: Page): void;
  appendXML(xml: string): void;
}

export interface OutlineItem {
  readonly outlineData: Record<string, unknown>;
  addItem(title: string, options: { pageNumber: number; expanded: boolean }): OutlineItem;
}

const RESOURCES = ['fonts', 'xobjects', 'ext_gstates', 'patterns', 'colorSpaces'] as const;

export type Resources = Record<(typeof RESOURCES)[number], Record<string, unknown>>;

const inside = (doc: Doc) => doc as unknown as Internals;

export function createDocument(options: PDFKit.PDFDocumentOptions, write: (chunk: string | Uint8Array) => void): Doc {
  // `font: null` saves loading Helvetica. We end each page ourselves, so pdfkit must not flush them.
  const doc = new PDFDocument({ ...options, autoFirstPage: false, bufferPages: true, font: null as never });
  write(doc.read() as Buffer);
  doc.push = (chunk: Uint8Array | null) => {
    if (chunk) write(chunk);
    return true;
  };
  // pdfkit makes an array of bytes for each line, and a long file ends in a line for each of its objects.
  inside(doc)._write = (data) => {
    const chunk = data instanceof Uint8Array ? data : `${data}\n`;
    write(typeof chunk === 'string' && /[^\0-\x7f]/.test(chunk) ? Buffer.from(chunk, 'latin1') : chunk);
    inside(doc)._offset += chunk.length;
  };
  return doc;
}

/** pdfkit holds back the end of the file, without a word, for as long as any of its objects is open. */
export function endFile(doc: Doc): void {
  PDFDocument.prototype.end.call(doc);
  if (inside(doc)._waiting === 0) return;
  throw new TallypressError(
    'RENDER_FAILED',
    'The PDF cannot be finished, because something begun through f.doc was left open. End each doc.ref(), add each doc.struct() to the document, and do not go on after doc.image() has failed.',
  );
}

/** Whether these are the options that pdfkit passes on by itself when its text overflows the page. */
export const continuesPage = (doc: Doc, options: unknown): boolean =>
  options === (doc.page as unknown as { _options?: object } | null)?._options;

/** Adds a page, at the end or right after another. */
export function openPage(doc: Doc, { width, height, margins }: PageGeometry, after?: Page): Page {
  PDFDocument.prototype.addPage.call(doc, { size: [width, height], margins });
  inside(doc)._pageBuffer.pop();
  const kids = pageList(doc);
  if (after) kids.splice(kids.lastIndexOf(after.dictionary) + 1, 0, kids.pop() as object);
  return doc.page;
}

/** Makes a page that is still open the present one again. */
export function resumePage(doc: Doc, page: Page): void {
  doc.page = page;
  inside(doc)._ctm = [1, 0, 0, -1, 0, page.height];
}

export function closePage(doc: Doc, page: Page): void {
  inside(doc).endPageMarkings(page);
  pack(page.content as unknown as Stream);
  page.end();
  // pdfkit keeps each page's dictionary to the end, and through it all that the page used.
  const { MediaBox, StructParents } = (page.dictionary as unknown as Reference).data;
  Object.assign(page.dictionary, { data: { MediaBox, StructParents }, buffer: undefined });
  Object.defineProperties(page, { write: { value: refuseClosed }, annotations: { get: refuseClosed } });
}

function refuseClosed(): never {
  const message = 'This page is already written. Get f.doc anew after other drawing, and do not keep it in a variable.';
  throw new TallypressError('HOOK_FAILED', message);
}

function refuseOffPage(): never {
  throw new TallypressError(
    'LAYOUT_DOES_NOT_FIT',
    "pdfkit's outline items and structure need a page, so they cannot stand inside a box, a column, a header, a footer or a pinned block. Use f.bookmark, or add them outside.",
  );
}

/** pdfkit's own level of compression takes three times as long, to save a few parts in a hundred. */
function pack(stream: Stream): void {
  if (!stream.compress) return;
  stream.buffer = [deflateSync(Buffer.concat(stream.buffer), { level: 2, memLevel: 7 })];
  stream.compress = false;
}

/** Writes an object of which only the number was kept, since there is one for every page. It is too short to compress. */
export function writeReserved(doc: Doc, id: number, data: object, content: Uint8Array | undefined): void {
  const { constructor: Kind } = inside(doc)._root as unknown as { constructor: new (...args: unknown[]) => Stream };
  Object.assign(new Kind(doc, id, data), { compress: false }).end(content);
}

/** The pages' dictionaries, in reading order. */
export function pageList(doc: Doc): object[] {
  return inside(doc)._root.data.Pages.data.Kids;
}

/** Stands in for a page of endless height, and hands what is drawn on it to `write`. */
export function scratchPage(
  { width, height, margins }: PageGeometry,
  write: (content: string | Uint8Array) => void,
): Page & Resources {
  const maxY = () => Number.POSITIVE_INFINITY;
  const resources: Resources = { fonts: {}, xobjects: {}, ext_gstates: {}, patterns: {}, colorSpaces: {} };
  Object.defineProperties(resources, {
    dictionary: { get: refuseOffPage },
    structParentTreeKey: { get: refuseOffPage },
  });
  return Object.assign(resources, {
    width,
    height,
    margins,
    markings: [],
    annotations: [],
    maxY,
    write,
  }) as unknown as Page & Resources;
}

export function addResources(page: Page, from: Partial<Resources>): void {
  for (const kind of RESOURCES) {
    if (Object.keys(from[kind] ?? {}).length > 0) Object.assign((page as unknown as Resources)[kind], from[kind]);
  }
}

/** How far drawing has been moved down the page by `translate`. */
export function verticalOffset(doc: Doc): number {
  return doc.page.height - (inside(doc)._ctm[5] ?? 0);
}

export function reference(doc: Doc, data: object): Reference {
  return doc.ref(data) as unknown as Reference;
}

export function setAttributes(element: PDFKit.PDFStructureElement, attributes: object): void {
  (element as unknown as { dictionary: Reference }).dictionary.data.A = attributes;
}

export const outlineOf = (doc: Doc): OutlineItem => inside(doc).outline;

export const appendMetadata = (doc: Doc, xml: string): void => inside(doc).appendXML(xml);

/** A font as one document embeds it. */
export interface Embedding {
  /** Its name in a page's resources. */
  readonly name: string;
  readonly reference: Reference;
  /** Gives a glyph a new code, which extracts as `text`. One glyph may get several. Undefined when the codes have run out. */
  add(glyph: number, width: number, text: string): number | undefined;
}

/** Codes have 16 bits, and the parts of composite glyphs need some too. */
const MOST_CODES = 60_000;

export function embedFont(doc: Doc, font: Font, damaged: (cause: unknown) => Error): Embedding {
  const current = inside(doc)._font;
  const embedded = inside(doc.font(font as never))._font as KitFont;
  inside(doc)._font = current;
  const { subset, widths, unicode } = embedded;
  // pdfkit leaves the width of the first glyph in the font's own units.
  widths[0] = (font.getGlyph(0).advanceWidth * 1000) / font.unitsPerEm;
  const encode = subset.encode.bind(subset);
  subset.encode = () => {
    try {
      return encode();
    } catch (cause) {
      throw damaged(cause);
    }
  };
  return {
    name: embedded.id,
    reference: embedded.ref(),
    add(glyph, width, text) {
      if (subset.glyphs.length >= MOST_CODES) return undefined;
      const code = subset.glyphs.push(glyph) - 1;
      widths[code] = width * 1000;
      unicode[code] = Array.from(text, (character) => character.codePointAt(0) ?? 0);
      return code;
    },
  };
}
