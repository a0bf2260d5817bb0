import { Controller, render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, failure, range } from '../support/calls.ts';
import { openPdf, overlaps, readPdf } from '../support/pdf.ts';

const drawn = async (hook, call) => readPdf(await draw('pdf', hook, call));
const rows = (count) => range(count, (at) => ({ a: `row ${at}` }));

test('size, orientation and margins come from the template, and can change on the way', async () => {
  const pages = await drawn(
    (f) => {
      f.text('one');
      f.newPage({ layout: 'landscape', margins: { left: 100 } });
      f.text('two');
      f.pageBreak();
      f.text('three');
      f.newPage({ size: [200, 300], layout: 'portrait' });
      f.text('four');
    },
    { page: { size: 'letter', margins: 30 } },
  );
  expect(pages.map(({ width, height, items }) => [width, height, items[0].x])).toEqual([
    [612, 792, 30],
    [792, 612, 100],
    [792, 612, 100],
    [200, 300, 100],
  ]);
});

test("the template's running lines are filled in, and a title's braces are left alone", async () => {
  const [page] = await readPdf(
    await render(rows(1), 'pdf', { title: 'A {pages}', page: { header: { center: '{title}: {page}/{pages}' } } }),
  );
  expect([page.lines[0], page.lines.at(-1)]).toEqual(['A {pages}: 1/1', 'A {pages} Page 1 of 1']);
  const count = page.items.at(-1);
  expect(count.x + count.width).toBeCloseTo(page.width - 40, 1);
});

test('a header sizes itself, and may differ on the first page', async () => {
  const pages = await drawn((f) => {
    f.pageHeader((page) =>
      f.text(page.first ? range(8, (at) => `head ${at}`).join('\n') : `${page.number} of ${page.count}`),
    );
    return f.table(rows(50));
  });
  expect(pages.map(({ lines }) => lines.slice(0, lines.indexOf('a')))).toEqual([
    range(8, (at) => `head ${at}`),
    ['2 of 2'],
  ]);
  expect(pages.flatMap(overlaps)).toEqual([]);
});

test('with a 6-line footer and 1 to 80 rows, a pinned block stands once, whole, at the foot of the last page', async () => {
  const footer = range(6, (at) => `foot ${at}`);
  const places = new Set();
  for (let count = 1; count <= 80; count++) {
    const pages = await drawn(async (f) => {
      f.pinToFoot(() => f.box(() => f.text('pay 0\npay 1\npay 2')));
      f.pageFooter(() => f.text(footer.join('\n')));
      await f.table(rows(count));
    });
    expect(pages.flatMap(overlaps)).toEqual([]);
    expect(pages.map(({ lines }) => lines.slice(-6))).toEqual(pages.map(() => footer));
    expect(pages.at(-1).lines.slice(-9, -6)).toEqual(['pay 0', 'pay 1', 'pay 2']);
    expect(pages.flatMap(({ lines }) => lines).filter((line) => /^(pay|row)/.test(line))).toHaveLength(count + 3);
    places.add(
      pages
        .at(-1)
        .items.find(({ text }) => text === 'pay 0')
        .y.toFixed(1),
    );
  }
  expect(places.size).toBe(1);
});

test('a footer set late still reaches its page; an async one is an error', async () => {
  const [page] = await drawn((f) => [f.text('body'), f.pageFooter((page) => f.text(`own ${page.label}`))]);
  expect(page.lines).toEqual(['body', 'own Page 1 of 1']);
  expect((await failure(drawn((f) => [f.pageHeader(async () => {}), f.text('a')]))).code).toBe('NOT_AWAITED');
});

test('documents in one file number their own pages, and keep their own titles, footers and pinned blocks', async () => {
  const Letter = new Controller({ stages: ['body'], options: { title: 'text' } }).formatter('pdf', {
    async body(f) {
      f.pinToFoot(() => f.text(`end ${f.options.title}`));
      await f.table(rows(f.data));
    },
  });
  const pages = await drawn(async (f) => {
    await f.render(Letter, { data: 60, options: { title: 'A' }, separate: true });
    await f.render(Letter, { data: 100, options: { title: 'B' }, separate: true, page: { size: 'Letter' } });
  });
  expect(pages.map(({ lines }) => lines.at(-1))).toEqual([
    'A Page 1 of 2',
    'A Page 2 of 2',
    'B Page 1 of 3',
    'B Page 2 of 3',
    'B Page 3 of 3',
  ]);
  expect(pages.map(({ text, width }) => `${/end \w/.exec(text)} ${Math.round(width)}`)).toEqual([
    'null 595',
    'end A 595',
    'null 612',
    'null 612',
    'end B 612',
  ]);
});

test('a watermark is on every page until it is taken off', async () => {
  const pages = await drawn(
    async (f) => {
      await f.table(rows(50));
      f.newPage({ watermark: null });
      f.text('clean');
    },
    { page: { watermark: 'Draft' } },
  );
  expect(pages.map(({ text }) => text.includes('Draft'))).toEqual([true, true, false]);
});

test('a table of contents takes the pages that it needs, and its numbers and links are right', async () => {
  const bytes = await draw('pdf', (f) => {
    f.heading('Manual');
    f.contents();
    for (let at = 0; at < 60; at++) {
      f.heading(`Chapter ${at}.`, { level: 2 });
      f.text(range(1 + (at % 9)).join('\n'));
    }
  });
  const [pages, pdf] = [await readPdf(bytes), await openPdf(bytes)];
  const found = range(60, (at) => pages.findIndex(({ lines }) => lines.includes(`Chapter ${at}.`)));
  expect(found[0]).toBe(2);
  expect(pages.slice(0, 2).flatMap(({ lines }) => lines.filter((line) => line.startsWith('Chapter')))).toEqual(
    found.map((page, at) => `Chapter ${at}. ${page + 1}`),
  );
  expect(pages.map(({ lines }) => lines.at(-1))).toEqual(
    pages.map((_, at) => `Manual Page ${at + 1} of ${pages.length}`),
  );
  const links = (await Promise.all([1, 2].map(async (number) => (await pdf.getPage(number)).getAnnotations()))).flat();
  expect(await Promise.all(links.map(({ dest }) => pdf.getPageIndex(dest[0])))).toEqual(found);
});

test('bookmarks follow headings and groups', async () => {
  const pdf = await openPdf(
    await draw('pdf', async (f) => {
      f.heading('Sales');
      await f.table(Table.from(range(100, (at) => ({ g: at < 60 ? 'North' : 'Süd', at }))).groupBy('g'), {
        title: 'Ledger',
      });
      f.bookmark('Own');
      f.text('end');
    }),
  );
  const tree = (items) =>
    Promise.all(
      items.map(async ({ title, dest, items }) => [title, await pdf.getPageIndex(dest[0]), ...(await tree(items))]),
    );
  expect(await tree(await pdf.getOutline())).toEqual([
    ['Sales', 0, ['Ledger', 0, ['North', 0], ['Süd', 1]]],
    ['Own', 2],
  ]);
});

test('a link lies over its text, also inside a block that was moved', async () => {
  const bytes = await draw('pdf', (f) => {
    f.markdown('[no](javascript:alert(1))');
    f.pinToFoot(() => f.box(() => f.markdown('[the site](https://example.com/ä)')));
  });
  const [{ items, height }] = await readPdf(bytes);
  const links = await (await (await openPdf(bytes)).getPage(1)).getAnnotations();
  expect(links.map(({ url }) => url)).toEqual(['https://example.com/%C3%A4']);
  const [{ x, y, width }, [left, bottom, right, top]] = [items.find(({ text }) => text === 'the site'), links[0].rect];
  expect([left - x, right - x - width].map(Math.round).map(Math.abs)).toEqual([0, 0]);
  expect(height - y).toSatisfy((line) => line > bottom && line < top);
});

test('metadata', async () => {
  const metadata = { author: 'Åsa', subject: 'S', keywords: ['a', 'b'] };
  const { info } = await (
    await openPdf(await draw('pdf', (f) => f.heading('From the heading'), { metadata, locale: 'sv-SE' }))
  ).getMetadata();
  expect(info).toMatchObject({
    Title: 'From the heading',
    Author: 'Åsa',
    Subject: 'S',
    Keywords: 'a, b',
    Language: 'sv-SE',
  });
});
