import { readFileSync } from 'node:fs';
import { render } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { draw, failure, range, warnings } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { inspect, linesOf, noto, openPdf, outside, picture, readPdf } from '../support/pdf.ts';
import { needs } from '../support/tools.ts';

const fonts = { fallback: ['Arabic', 'Hebrew', 'Devanagari', 'Thai', 'JP', 'Emoji'].map(noto) };
const call = { fonts, page: { footer: null }, onWarning: ({ message }) => expect.unreachable(message) };
const pageOf = async (hook, more) => (await readPdf(await draw('pdf', hook, { ...call, ...more })))[0];

describe.each([
  'Łódź Čech ₹5',
  'office -> 3x4 (1:2) \\ ≠ Ω Ω',
  'Жук λόγος Việt',
  '東京は日本の首都です。',
  'שלום עולם',
  'مرحبا بالعالم السلام',
  'नमस्ते दुनिया किताब हिन्दी क्षत्रिय',
  'สวัสดีชาวโลก น้ำ ที่นี่',
])('%s', (text) => {
  const everywhere = () =>
    draw(
      'pdf',
      async (f) => {
        f.heading(text);
        f.text(text, { italic: true });
        await f.table([{ [text]: text }]);
      },
      call,
    );

  test('extracts as it was given, with pdf.js', async () => {
    expect(await linesOf(await everywhere())).toEqual(range(4, () => text));
  });

  test('and with Poppler', async (context) => {
    needs(context, 'pdftotext');
    const { stdout } = inspect(await everywhere(), 'pdftotext', '{}', '-');
    expect(
      stdout
        .replace(/[\u202a-\u202c\f]/g, '')
        .split('\n')
        .filter(Boolean),
    ).toEqual(range(4, () => text));
  });
});

test('a character in no font warns once, with the remedy, and still extracts', async () => {
  const { list, onWarning } = warnings();
  expect(
    await linesOf(await render([{ a: '東京' }, { a: '東' }], 'pdf', { onWarning, page: { footer: null } })),
  ).toEqual(['a', '東京', '東']);
  expect(list.map(({ message }) => message)).toEqual([
    expect.stringMatching(/"東" \(U\+6771\).*--font/),
    expect.stringContaining('"京"'),
  ]);
});

test('two Hebrew words, then 42: the first word is rightmost, and the digits read 42', async () => {
  const { items } = await pageOf((f) => f.markdown('**שלום** עולם 42'));
  expect(
    items
      .toSorted((a, b) => b.x - a.x)
      .map(({ text }) => text)
      .join(' '),
  ).toBe('שלום עולם 42');
  expect(items[0].x).toBeGreaterThan(400);
});

test('right-to-left text wraps from its start', async () => {
  const { lines } = await pageOf((f) => f.box(() => f.text('אחת שתיים שלוש ארבע'), { width: 80 }));
  expect(lines).toEqual(['אחת שתיים', 'שלוש ארבע']);
});

test('Arabic letters join, and Devanagari forms its conjuncts', async () => {
  const width = async (text) => (await pageOf((f) => f.text(text))).items.reduce((sum, item) => sum + item.width, 0);
  expect(await width('ببب')).toBeLessThan((await width('ب')) * 2.2);
  expect(await width('क्ष')).toBeLessThan((await width('कष')) * 0.7);
});

test('Japanese breaks between characters but not before a full stop; Thai breaks between words', async () => {
  for (const width of range(8, (at) => 80 + at * 6)) {
    const japanese = await pageOf((f) => f.box(() => f.text('東京は日本の首都です。'.repeat(4)), { width }));
    expect(japanese.lines.join('')).toBe('東京は日本の首都です。'.repeat(4));
    expect(japanese.lines.filter((line) => line.startsWith('。'))).toEqual([]);
    const thai = await pageOf((f) => f.box(() => f.text('ภาษาไทยสวัสดี'.repeat(6)), { width }));
    expect(thai.lines.filter((line) => !/^(ภาษา|ไทย|สวัสดี)+$/.test(line))).toEqual([]);
  }
});

test('tabs go to stops, CR LF is one break, and a no-break space holds', async () => {
  const { items, lines } = await pageOf((f) => f.text('i\tone\r\nW\ttwo\rthree'));
  expect(lines).toEqual(['i one', 'W two', 'three']);
  expect(items.find(({ text }) => text === 'one').x).toBe(items.find(({ text }) => text === 'two').x);
  expect((await pageOf((f) => f.box(() => f.text('weighs 100\u00a0kg'), { width: 78 }))).lines).toEqual([
    'weighs',
    '100 kg',
  ]);
});

test('Markdown: emphasis, nested lists, quotes, code and a table that runs over pages', async () => {
  const table = `| Item | N |\n|---|--:|\n${range(70, (at) => `| **i${at}** | ${at} |`).join('\n')}`;
  const bytes = await draw(
    'pdf',
    (f) =>
      f.markdown(`# Head\n\nplain **bold** *slant*\n\n3. one\n   - two\n4. three\n\n> said\n\n    a <b>\n\n${table}`),
    call,
  );
  const pages = await readPdf(bytes);
  expect(pages[0].lines.slice(0, 9)).toEqual([
    'Head',
    'plain bold slant',
    '3. one',
    '• two',
    '4. three',
    'said',
    'a <b>',
    'Item N',
    'i0 0',
  ]);
  expect([pages[1].lines[0], pages[1].lines.at(-1), ...pages.flatMap((page) => outside(page, 28))]).toEqual([
    'Item N',
    'i69 69',
  ]);
  const { items } = await (await (await openPdf(bytes)).getPage(1)).getTextContent();
  expect(
    new Set(['plain', 'bold', 'slant'].map((word) => items.find(({ str }) => str.trim() === word).fontName)).size,
  ).toBe(3);
});

describe("users' fonts", () => {
  test('replace Inter, by path or as bytes, and every font is embedded', async (context) => {
    needs(context, 'pdffonts');
    for (const regular of [noto('Thai'), readFileSync(noto('Thai'))]) {
      const { stdout } = inspect(
        await draw('pdf', (f) => f.text('abc Ж'), { ...call, fonts: { regular } }),
        'pdffonts',
        '{}',
      );
      expect(stdout.match(/(?<=\+)\S+(?=.*yes yes yes)/g).sort()).toEqual(['Inter-Regular', 'NotoSansThai-Regular']);
    }
  });

  test('are thickened where they have no bold', async (context) => {
    needs(context, 'pdftoppm');
    const ink = async (bold) =>
      picture(
        await draw('pdf', (f) => f.text('mmm', { bold, fontSize: 60 }), { ...call, fonts: { regular: noto('Thai') } }),
      ).data.filter((value) => value < 128).length;
    expect(await ink(true)).toBeGreaterThan((await ink(false)) * 1.15);
  });

  test.each([
    ['no font', () => Buffer.from('not a font at all')],
    ['cut short', () => readFileSync(noto('Thai')).subarray(0, 9000)],
    ['damaged inside', () => readFileSync(noto('Thai')).fill(0xff, 400)],
  ])('that are %s fail their render, by name, and no other', async (_, bytes) => {
    const path = file('bad.ttf', bytes());
    const [bad, good] = [
      failure(render([{ a: 'ก' }], 'pdf', { fonts: { fallback: [path] } })),
      render([{ a: 'ก' }], 'pdf', call),
    ];
    expect(await bad).toMatchObject({ code: 'INVALID_FONT', message: expect.stringContaining(path) });
    expect(await linesOf(await good)).toEqual(['a', 'ก']);
  });
});
