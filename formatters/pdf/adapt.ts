import { type PageStyle, pageGeometry, TallypressError } from '../../format.js';
import { mendBitmaps } from './bitmaps.js';
import { changedPage } from './page/section.js';
import { continuesPage, type Doc, verticalOffset } from './pdfkit.js';
import type { Press } from './press.js';

const EACH_PAGE =
  'each page is written as soon as it is full. To draw on every page, or to number them, use f.pageHeader or f.pageFooter.';

/** By method of pdfkit: why a hook cannot have it. */
const REFUSED = {
  switchToPage: EACH_PAGE,
  bufferedPageRange: EACH_PAGE,
  end: 'the file is ended after the last stage. Leave the call out.',
  pipe: 'the file goes where the call to render, save or stream sends it.',
};

/** Makes pdfkit's own methods, which hooks reach through `f.doc`, agree with our pages and recordings. */
export function adaptDocument(press: Press): void {
  const { doc, canvas, pages, flow } = press;
  mendBitmaps(doc, press.settings.archive === 'PDF/A-1b');

  // Whoever asks pdfkit for a page, as its text does when it overflows, gets one with its header and footer.
  doc.addPage = (options) => {
    const changes = options && !continuesPage(doc, options) ? pageChanges(doc, options) : {};
    flow.breakPage();
    pages.section.page = changedPage(pages.section.page, changes);
    flow.touch();
    return doc;
  };

  /** These belong to a page, which a box or a header has only once it is placed. */
  function onPage<Args extends unknown[]>(method: (...args: Args) => unknown): (...args: Args) => Doc {
    return (...args) => {
      canvas.direct(() => method.apply(doc, args));
      return doc;
    };
  }
  doc.annotate = onPage(doc.annotate);
  doc.formAnnotation = onPage(doc.formAnnotation);
  const addDestination = doc.addNamedDestination.bind(doc) as (name: string, ...view: unknown[]) => void;
  doc.addNamedDestination = onPage((name: string, ...view: unknown[]) => {
    if (view[0] === 'XYZ' && typeof view[2] === 'number') view[2] += verticalOffset(doc);
    addDestination(name, ...view);
  });

  for (const [name, reason] of Object.entries(REFUSED)) {
    const refuse = () => {
      throw new TallypressError('HOOK_FAILED', `f.doc.${name}() cannot be used: ${reason}`);
    };
    Object.assign(doc, { [name]: refuse });
  }
}

function pageChanges(doc: Doc, { size, layout, margin, margins }: PDFKit.PDFDocumentOptions): Partial<PageStyle> {
  if (typeof size === 'string' && !pageGeometry({ size, layout: 'portrait', margins: 0 } as PageStyle).paper) {
    const message = `f.doc.addPage() cannot take the size "${size}". Give it as [width, height] in points.`;
    throw new TallypressError('INVALID_OPTIONS', message);
  }
  const points = (length: unknown) => (doc as unknown as { sizeToPoint(length: unknown): number }).sizeToPoint(length);
  const sides = margin ?? margins;
  return {
    size,
    layout: layout ?? (size && 'portrait'),
    margins:
      typeof sides === 'object'
        ? Object.fromEntries(Object.entries(sides).map(([side, length]) => [side, points(length)]))
        : sides && points(sides),
  } as Partial<PageStyle>;
}
