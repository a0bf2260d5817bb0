import { h, refill } from './dom.js';

/** Pixels to a point: a little over the size on paper. */
const SCALE = 1.45;
const MOST_PIXELS = 16e6;

const library = import('/pdfjs/pdf.mjs').then((pdfjs) => {
  pdfjs.GlobalWorkerOptions.workerSrc = '/pdfjs/pdf.worker.mjs';
  return { pdfjs, worker: new pdfjs.PDFWorker() };
});

let closeShown;

async function paint(pdfjs, page, sheet) {
  const viewport = page.getViewport({ scale: SCALE });
  const density = Math.min(Math.max(devicePixelRatio, 1.5), Math.sqrt(MOST_PIXELS / viewport.width / viewport.height));
  const sharp = page.getViewport({ scale: SCALE * density });
  const canvas = h('canvas', { width: sharp.width, height: sharp.height });
  // The intent to print keeps pdf.js from waiting for frames, which a window behind the editor does not get.
  await page.render({ canvas, viewport: sharp, intent: 'print' }).promise;
  const container = h('div.words');
  await new pdfjs.TextLayer({ textContentSource: page.streamTextContent(), container, viewport }).render();
  sheet.replaceChildren(canvas, container);
}

/** Every page gets its place, but only those near the view are drawn. */
export async function showPdf(pane, { base64 }, { signal }) {
  const { pdfjs, worker } = await library;
  const data = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const settings = { worker, standardFontDataUrl: '/pdfjs/fonts/', isEvalSupported: false, useWasm: false };
  const file = await pdfjs.getDocument({ data, ...settings }).promise;
  const pages = await Promise.all(Array.from({ length: file.numPages }, (_, at) => file.getPage(at + 1)));
  const sheets = pages.map((page, at) => {
    const { width, height } = page.getViewport({ scale: 1 });
    const style = `width:${width * SCALE}px;aspect-ratio:${width}/${height};--points:${width}`;
    return h('div.paper.page', { style, role: 'group', ariaLabel: `Page ${at + 1} of ${pages.length}` });
  });

  // What is in view is drawn before the old pages go, so nothing flickers.
  const view = pane.getBoundingClientRect();
  const inView = [...pane.querySelectorAll('.page')].flatMap((sheet, at) => {
    const { top, bottom } = sheet.getBoundingClientRect();
    return bottom > view.top && top < view.bottom && at < pages.length ? [at] : [];
  });
  await Promise.all((inView.length > 0 ? inView : [0]).map((at) => paint(pdfjs, pages[at], sheets[at])));
  if (signal.aborted) return file.destroy();

  let closed = false;
  const onNear = (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) target.replaceChildren();
      else if (!target.firstChild)
        paint(pdfjs, pages[sheets.indexOf(target)], target).catch(({ message }) => {
          if (!closed) target.replaceChildren(h('p.empty', {}, `This page cannot be drawn: ${message}`));
        });
    }
  };
  const observer = new IntersectionObserver(onNear, { root: pane, rootMargin: '100% 0px' });
  refill(pane, sheets);
  for (const sheet of sheets) observer.observe(sheet);
  closeShown?.();
  closeShown = () => {
    closed = true;
    observer.disconnect();
    file.destroy();
  };
}
