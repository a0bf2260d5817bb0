import { execFileSync } from 'node:child_process';
import { PassThrough } from 'node:stream';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { draw, failure, range } from '../support/calls.ts';
import { damagedPng, jpeg, png } from '../support/images.ts';
import { inspect, openPdf, picture, readPdf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';

const rows = range(120, (n) => ({ n }));

test.for([false, true])(
  "pdfkit's own features give a sound file around a table, tagged: %s",
  async (tagged, context) => {
    needs(context, 'qpdf');
    const hook = async (f) => {
      f.doc.list(['one', 'two']).image(png(9, 9)).image(jpeg).text('away', { link: 'https://example.com' });
      f.doc.file(Buffer.from('x'), { name: 'x.txt' });
      f.doc.outline.addItem('Mine');
      await f.table(rows);
      const { doc } = f;
      doc.addStructure(doc.struct('P', () => doc.text('word '.repeat(2000))));
      f.doc.initForm().formText('name', 50, 50, 99, 20);
    };
    const bytes = await draw('pdf', hook, { pdf: { tagged } });
    expect(inspect(bytes, 'qpdf', '--check', '{}').status).toBe(0);
    const pdf = await openPdf(bytes);
    expect((await pdf.getOutline()).map(({ title }) => title)).toEqual(['Mine']);
    expect(Object.keys(await pdf.getAttachments())).toEqual(['x.txt']);
    expect(Object.keys(await pdf.getFieldObjects())).toEqual(['name']);
    expect((await readPdf(bytes)).flatMap(({ text }) => text.match(/word/g) ?? [])).toHaveLength(2000);
  },
);

test('a form field and a destination inside a box go where the box does', async () => {
  const bytes = await draw('pdf', (f) => {
    f.moveTo(300);
    f.box(() => f.doc.initForm().formText('name', 50, 0, 99, 20).text('here', 50, 0, { destination: 'spot' }));
  });
  const pdf = await openPdf(bytes);
  const page = await pdf.getPage(1);
  const [{ rect }] = await page.getAnnotations();
  const [target, , , top] = await pdf.getDestination('spot');
  expect(target).toEqual(page.ref);
  expect(top).toBeCloseTo(rect[3]);
  expect(page.view[3] - top).toBeGreaterThan(300);
});

test('addPage takes a size and margins, which text keeps when it overflows', async () => {
  const bytes = await draw(
    'pdf',
    (f) => f.doc.addPage({ size: 'A5', layout: 'landscape', margin: '1in' }).text('word '.repeat(1500)),
    { page: { footer: null } },
  );
  const pages = (await readPdf(bytes)).slice(1);
  expect(pages.length).toBeGreaterThan(1);
  for (const { width, items } of pages) expect([Math.round(width), items[0].x]).toEqual([595, 72]);
});

test.each([
  ['switchToPage', (f) => f.doc.switchToPage(0), 'f.pageFooter'],
  ['bufferedPageRange', (f) => f.doc.bufferedPageRange(), 'f.pageFooter'],
  ['end', (f) => f.doc.end(), 'Leave the call out'],
  ['pipe', (f) => f.doc.pipe(new PassThrough()), 'save'],
  ['an unknown paper', (f) => f.doc.addPage({ size: 'SRA2' }), '[width, height]'],
  ['an object left open', (f) => f.doc.ref({}), 'left open'],
  ['going on after a damaged image', (f) => expect(() => f.doc.image(damagedPng())).toThrow(), 'left open'],
  ['an outline item in a box', (f) => f.box(() => f.doc.outline.addItem('x')), 'f.bookmark'],
  [
    'drawing on a page that is written',
    (f) => {
      const { doc } = f;
      f.pageBreak();
      doc.text('lost');
    },
    'Get f.doc anew',
  ],
])('%s is refused', async (_, hook, remedy) => {
  expect((await failure(draw('pdf', hook))).message).toContain(remedy);
});

describe.each(['None', 'PNG'])('a PNG with the interlacing %s', (interlace) => {
  const shapes = ['-fill', 'red', '-draw', 'rectangle 0,0 11,19', '-fill', 'gray40', '-draw', 'rectangle 25,5 36,19'];
  const kind = (type, bits) => ['-define', `png:color-type=${type}`, '-define', `png:bit-depth=${bits}`];
  test.for([
    ['a palette of 2 bits', 'lime', [...kind(3, 2), 'PNG:-']],
    ['a palette of 4 bits with transparency', 'none', [...kind(3, 4), 'PNG8:-']],
    ['a palette of 8 bits with transparency', 'none', [...kind(3, 8), 'PNG8:-']],
    ['a transparent colour', 'none', [...kind(2, 8), 'PNG:-']],
    ['a transparent colour of 16 bits', 'none', [...kind(2, 16), 'PNG:-']],
    ['a transparent grey', 'none', ['-colorspace', 'gray', ...kind(0, 8), 'PNG:-']],
  ])('and %s is drawn as it is', async ([, ground, output], context) => {
    // Other programs are called convert too. Only ImageMagick's comes with identify.
    needs(context, 'convert', 'identify', 'pdftoppm');
    const source = ['-size', '37x20', `xc:${ground}`, '+antialias', ...shapes, '-interlace', interlace];
    const image = execFileSync('convert', [...source, ...output]);
    const { data } = PNG.sync.read(image);
    for (const archive of [null, 'PDF/A-1b']) {
      const hook = (f) => f.imageBox(image, { x: 0, y: 0, width: 370, height: 200 });
      const page = picture(await draw('pdf', hook, { pdf: { archive } }));
      const wrong = range(37 * 20).filter((at) =>
        page
          .at((at % 37) * 10 + 5, Math.floor(at / 37) * 10 + 5)
          .some((value, channel) => Math.abs(value - (data[at * 4 + 3] ? data[at * 4 + channel] : 255)) > 24),
      );
      expect(wrong).toEqual([]);
    }
  });
});
