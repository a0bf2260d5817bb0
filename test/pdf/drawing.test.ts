import jsQR from 'jsqr';
import { describe, expect, test } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { damagedPng, jpeg, png, svg } from '../support/images.ts';
import { linesOf, picture, readPdf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';

const call = { page: { footer: null, margins: 40 } };
const WHITE = [255, 255, 255];

async function placed(hook) {
  const [{ items }] = await readPdf(await draw('pdf', hook, call));
  return Object.fromEntries(items.map((item) => [item.text, item]));
}

test('padding, the cursor and the bounds', async () => {
  const seen = [];
  await draw(
    'pdf',
    async (f) => {
      seen.push(f.bounds, f.cursor);
      f.moveTo(100);
      f.pad(10, () => seen.push(f.cursor));
      await f.padTop(5, async () => seen.push(f.cursor));
      f.padBottom(7, () => f.moveDown(-25));
      seen.push(f.cursor);
    },
    call,
  );
  expect(seen).toEqual([{ left: 40, right: 555.28, top: 40, bottom: 801.89, width: 515.28 }, 40, 110, 125, 107]);
});

test('positioned text leaves the cursor alone', async () => {
  const { first, there, second } = await placed((f) => [
    f.text('first'),
    f.textAt('there', { x: 300, y: 500, width: 100, align: 'right' }),
    f.text('second'),
  ]);
  expect([Math.round(there.x + there.width), Math.round(there.y), Math.round(second.y - first.y)]).toEqual([
    400, 510, 19,
  ]);
});

test('columns stand side by side, may hold tables, and what follows goes below the longest', async () => {
  const at = await placed(async (f) => {
    await f.columns([() => f.text('left'), () => f.table([{ head: 'r1' }, { head: 'r2' }]), () => f.text('right')], {
      widths: [100, '*', 50],
      gap: 10,
    });
    f.text('below');
  });
  expect([at.left.x, at.r2.x, at.right.x, at.below.x].map(Math.round)).toEqual([40, 155, 505, 40]);
  expect([at.right.y - at.left.y, at.below.y > at.r2.y + 9]).toEqual([0, true]);
  expect((await failure(draw('pdf', (f) => f.columns([() => f.pageBreak()])))).message).toContain(
    'cannot stand inside',
  );
});

test('a text box shrinks its type to fit, and refuses what cannot', async () => {
  const box = { x: 100, y: 100, width: 120, height: 50 };
  const items = Object.values(await placed((f) => f.textBox(range(40, (at) => `w${at}`).join(' '), box)));
  expect(
    items
      .map(({ text }) => text)
      .join(' ')
      .split(' '),
  ).toHaveLength(40);
  expect(items.filter(({ x, y, width, size }) => x < 100 || x + width > 220 || y > 150 || size >= 9.5)).toEqual([]);
  expect((await failure(draw('pdf', (f) => f.textBox('word '.repeat(900), box)))).code).toBe('LAYOUT_DOES_NOT_FIT');
});

test("pdfkit's own text follows the flow, and the pages that it adds get footers", async () => {
  const pages = await readPdf(
    await draw('pdf', (f) => [
      f.text('ours'),
      f.doc.text(range(80, (at) => `kit ${at}`).join('\n')),
      f.text('ours again'),
    ]),
  );
  expect(pages.flatMap(({ lines }) => lines).filter((line) => !line.startsWith('Page'))).toEqual([
    'ours',
    ...range(80, (at) => `kit ${at}`),
    'ours again',
  ]);
  expect(pages.map(({ lines }) => lines.at(-1))).toEqual(['Page 1 of 2', 'Page 2 of 2']);
});

test.each([
  [(f) => f.moveDown(Number.NaN), 'argument 1 of f.moveDown'],
  [(f) => f.textAt('a', { x: 1 }), '"y" is missing'],
  [(f) => f.box(() => {}, { pading: 1 }), 'Did you mean "padding"?'],
  [(f) => f.qrCode('x'.repeat(5000)), 'Cannot make a QR code'],
  [(f) => f.barcode('12', { type: 'ean13' }), 'Cannot make a barcode (ean13)'],
  [(f) => f.image('https://example.com/logo.png'), 'Nothing is fetched'],
])('%s is refused', async (hook, message) => {
  expect((await failure(draw('pdf', hook))).message).toContain(message);
});

describe('as pictures', () => {
  test('lines, borders and fills', async (context) => {
    needs(context, 'pdftoppm');
    const page = picture(
      await draw(
        'pdf',
        (f) => {
          f.line([100, 300], [200, 300], { width: 4, color: '#f00' });
          f.border({ border: '#00f', borderWidth: 4 });
          f.box(() => f.text('a'), { fill: '#0f0', width: 100, align: 'right' });
        },
        call,
      ),
    );
    expect([page.at(150, 300), page.at(34, 400), page.at(540, 50), page.at(440, 50)]).toEqual([
      [255, 0, 0],
      [0, 0, 255],
      [0, 255, 0],
      WHITE,
    ]);
  });

  test.for([
    ['PNG', png(20, 10), [200, 30, 30]],
    ['JPEG', jpeg, [128, 128, 128]],
    ['SVG', svg(), [0, 0, 255]],
  ])('a %s is fitted in the middle of its box, in proportion', async ([, image, color], context) => {
    needs(context, 'pdftoppm');
    const page = picture(
      await draw('pdf', (f) => f.imageBox(image, { x: 100, y: 100, width: 200, height: 200 }), call),
    );
    expect([page.at(104, 154), page.at(296, 246), page.at(200, 146), page.at(200, 254), page.at(304, 200)]).toEqual([
      color,
      color,
      WHITE,
      WHITE,
      WHITE,
    ]);
  });

  test('form fields and tick boxes', async (context) => {
    needs(context, 'pdftoppm');
    const form = (ticked) =>
      draw(
        'pdf',
        (f) => [
          f.tickBox('Agreed', ticked),
          f.formField('Name', { value: 'Ada' }),
          f.formField('Town', { style: 'box' }),
        ],
        call,
      );
    expect(await linesOf(await form(true))).toEqual(['Agreed', 'Ada', 'Name', 'Town']);
    const [ticked, empty] = [picture(await form(true), 288), picture(await form(false), 288)];
    expect([ticked.at(183, 187)[0] < 100, empty.at(183, 187)]).toEqual([true, WHITE]);
  });

  test('a QR code scans', async (context) => {
    needs(context, 'pdftoppm');
    const { data, width, height } = picture(await draw('pdf', (f) => f.qrCode('Grüße, 東京'), call), 150);
    expect(jsQR(new Uint8ClampedArray(data), width, height).data).toBe('Grüße, 東京');
  });

  test('an EAN-13 has its 30 bars', async (context) => {
    needs(context, 'pdftoppm');
    const page = picture(
      await draw('pdf', (f) => f.barcode('4006381333931', { type: 'ean13', width: 400, showText: false }), call),
    );
    expect(
      range(590, (x) => (page.at(x, 60)[0] < 128 ? '1' : '0'))
        .join('')
        .match(/1+/g),
    ).toHaveLength(30);
  });
});

describe('bad images', () => {
  test.each([
    ['damaged pixels', damagedPng()],
    ['a PNG cut short', png(40, 40).subarray(0, 50)],
    ['a JPEG cut short', jpeg.subarray(0, -2)],
    ['a broken SVG', svg('<g><rect></g>')],
    ['no image', Buffer.from('hello')],
  ])('%s: that render rejects, naming the image, and the next works', async (_, bytes) => {
    const path = file('logo.png', bytes);
    expect(await failure(draw('pdf', (f) => f.image(path)))).toMatchObject({
      code: 'INVALID_IMAGE',
      message: expect.stringContaining(path),
    });
    expect(await readPdf(await draw('pdf', (f) => f.image(png(4, 4))))).toHaveLength(1);
  });

  test('an SVG cannot read a file', async () => {
    const { codes, onWarning } = warnings();
    const bytes = await draw(
      'pdf',
      (f) => f.image(svg(`<image href="${file('secret.png', png(4, 4))}" width="9" height="9"/>`)),
      { onWarning },
    );
    expect([bytes.includes('/Subtype /Image'), codes()]).toEqual([false, ['IMAGE_INCOMPLETE']]);
  });
});

test('a logo on every page is embedded once', async () => {
  const bytes = await draw('pdf', (f) => [f.pageHeader(() => f.image(jpeg)), f.text(range(200).join('\n'))]);
  expect(bytes.toString('latin1').match(/\/Subtype \/Image/g)).toHaveLength(1);
});
