import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, failure } from '../support/calls.ts';
import { file } from '../support/folder.ts';
import { attributeOf, elements, htmlRows, textOf } from '../support/html.ts';
import { png, svg } from '../support/images.ts';

const HOSTILE = '</title></style></td><script>alert(1)</script>{{title}}&amp;"';

test('a page is whole, semantic and needs no other file', async () => {
  const html = await draw(
    'html',
    async (f) => {
      f.heading('Sales');
      f.image(png(2, 2), { alt: 'Logo' });
      await f.table([{ a: 'x', n: 1 }], { title: 'Lines', totals: { n: 'sum' } });
    },
    { locale: 'de-DE' },
  );
  expect(html).toMatch(/^<!doctype html>\n<html lang="de-DE">.*<\/html>\n$/s);
  expect(elements(html, 'title', 'caption', 'thead', 'tbody', 'tfoot').map((node) => textOf(node).trim())).toEqual([
    'Sales',
    'Lines',
    'an',
    'x1',
    'Total1',
  ]);
  expect(elements(html, 'th').map((node) => attributeOf(node, 'scope'))).toEqual(['col', 'col', 'row']);
  expect(attributeOf(elements(html, 'img')[0], 'src')).toMatch(/^data:image\/png;base64,/);
  expect(html).not.toMatch(/https?:|<link|@import/);
});

test('a fragment has no page around it', async () => {
  const html = await render([{ a: 1 }], 'html', { html: { fragment: true } });
  expect(html).toMatch(/^<div class="tallypress"/);
  expect([html.includes('<html'), htmlRows(html)]).toEqual([false, [['a'], ['1']]]);
});

test('markup in any data stays text', async () => {
  const html = await render(Table.from([{ g: HOSTILE, [HOSTILE]: HOSTILE }]).groupBy('g'), 'html', {
    title: HOSTILE,
    subtitle: HOSTILE,
    page: { watermark: HOSTILE },
  });
  expect(elements(html, 'script')).toEqual([]);
  expect([...elements(html, 'title', 'h1').map(textOf), ...htmlRows(html).flat()]).toEqual(Array(5).fill(HOSTILE));
});

test('Markdown and SVG can run nothing and fetch nothing', async () => {
  const html = await draw('html', (f) => {
    f.markdown(
      '**b** [ok](https://example.com) [no](javascript:alert(1)) ![pic](https://example.com/a.png)\n\n<script>x</script><b onclick="x">c</b><iframe src=x>',
    );
    f.image(svg('<script>alert(1)</script>'));
  });
  expect(elements(html, 'script', 'iframe', 'svg')).toEqual([]);
  expect(elements(html, 'a').map((link) => attributeOf(link, 'href'))).toEqual(['https://example.com', undefined]);
  expect([elements(html, 'img').length, elements(html, 'b')[0].attrs, elements(html, 'strong').map(textOf)]).toEqual([
    1,
    [],
    ['b'],
  ]);
});

test('Handlebars sees getters, escapes values, and names a typo with its file and line', async () => {
  class Order {
    get total() {
      return '<5>';
    }
  }
  expect(await draw('html', (f) => f.handlebars('<i>{{total}}</i>', new Order()))).toContain('<i>&lt;5&gt;</i>');
  const page = file('order.hbs', '<p>\n{{totl}}</p>');
  expect(await failure(draw('html', (f) => f.handlebars({ file: page }, new Order())))).toMatchObject({
    code: 'INVALID_TEMPLATE',
    file: page,
    line: 2,
    message: expect.stringContaining('"totl"'),
  });
});

test("a page of the user's own takes the body once", async () => {
  const withPage = (source) => render([{ a: 1 }], 'html', { title: 'T', html: { page: file('page.hbs', source) } });
  expect(await withPage('<header>{{title}}</header>{{{body}}}<footer>')).toMatch(
    /^<header>T<\/header><h1>T.*<footer>$/s,
  );
  expect((await failure(withPage('<p>'))).message).toContain('{{{body}}}');
});

test('a page of your own has partials, helpers and data', async () => {
  const html = {
    page: file('page.hbs', '<html><body>{{> masthead}}{{{body}}}{{> foot year=2026}}</body></html>'),
    partials: {
      masthead: { file: file('masthead.hbs', '<h2>{{shout firm}}</h2>') },
      foot: '<p>{{title}}, {{year}}</p>',
    },
    helpers: { shout: (text) => `${text.toUpperCase()}!` },
    data: { firm: 'a<b' },
  };
  const page = await draw(
    'html',
    (f) => f.handlebars('<p>{{shout (twice n)}}</p>', { n: 'x' }, { helpers: { twice: (n) => n + n } }),
    { html },
  );
  expect(elements(page, 'h2', 'p').map(textOf)).toEqual(['A<B!', 'XX!', 'Report, 2026']);
});

test('a fault in a partial names that partial and its line', async () => {
  const partial = file('line.hbs', 'fine\n\n{{totl}}');
  const error = await failure(
    draw('html', (f) => f.handlebars('{{> line}}', { total: 1 }), { html: { partials: { line: { file: partial } } } }),
  );
  expect(error).toMatchObject({ code: 'INVALID_TEMPLATE', file: partial, line: 3 });
});
