import fc from 'fast-check';
import stringWidth from 'fast-string-width';
import { marked } from 'marked';
import { render, stream, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { draw, range, root } from '../support/calls.ts';
import { elements } from '../support/html.ts';

const html = (markdown) => marked.parse(markdown);
const tagsOf = (markdown) => [...new Set(Array.from(html(markdown).matchAll(/<(\w+)/g), ([, tag]) => tag))];
const shown = (node) => (node.tagName === 'br' ? '\n' : (node.value ?? node.childNodes.map(shown).join('')));
const texts = (markdown, ...tags) => elements(html(markdown), ...tags).map(shown);
const rowsOf = (markdown) => elements(html(markdown), 'tr').map((row) => elements(row, 'th', 'td').map(shown));

const sales = Table.from([
  { region: 'East', item: '東京', qty: 1 },
  { region: 'East', item: '👩‍💻', qty: 20 },
  { region: 'West', item: 'oar_pair', qty: 300 },
]);

test('the source lines up by display width', async () => {
  const markdown = await render(sales.groupBy('region'), 'markdown', { title: 'Sales', totals: { qty: 'sum' } });
  expect(markdown.split('\n').slice(0, 6)).toEqual([
    '# Sales',
    '',
    '| item           |     qty |',
    '| :------------- | ------: |',
    '| **East**       |         |',
    '| 東京           |       1 |',
  ]);
  expect(
    new Set(
      markdown
        .trim()
        .split('\n')
        .slice(2)
        .map((line) => stringWidth(line)),
    ).size,
  ).toBe(1);
  expect(rowsOf(markdown).slice(-3)).toEqual([
    ['oar_pair', '300'],
    ['West total', '300'],
    ['Total', '321'],
  ]);
});

test('any text stays text, wherever it stands', async () => {
  const pieces = [
    ...'|\\`*_~[]()<>&#-+=:!$. a1\n',
    ...['<b>', '&amp;', 'http://x.org', 'www.x.org', 'a@b.org', '[a](b)', '1. ', '---', '```', '**', '<!--', '\u00a0'],
  ];
  const text = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }).map((list) => list.join(''));
  await fc.assert(
    fc.asyncProperty(text, async (given) => {
      fc.pre(given.trim() !== '');
      const markdown = await draw('markdown', async (f) => {
        f.heading(given);
        f.text(given);
        const table = Table.from([{ g: given, a: given }], { types: { g: 'text', a: 'text' } });
        await f.table(table.groupBy('g'), { title: given, columns: { a: { title: given } } });
      });
      expect(texts(markdown, 'h1', 'p', 'th', 'td')).toEqual(range(6, () => given));
      expect(tagsOf(markdown).filter((tag) => !/^(h1|p|br|strong|t[a-z]+)$/.test(tag))).toEqual([]);
    }),
    { numRuns: 500 },
  );
});

test('styles: emphasis, indent, alignment, space, line limit, spanning headers and footers', async () => {
  const markdown = await render(
    [
      { a: 'one\ntwo\nthree', b: 1 },
      { a: 'x', b: -2 },
    ],
    'markdown',
    {
      columns: { a: { maxLines: 2 }, b: { align: 'center' } },
      spanningHeaders: { Both: ['a', 'b'] },
      stylist: ({ b }) => b < 0 && { italic: true, underline: true, indent: 2, spaceBefore: 1 },
      totals: { b: 'sum' },
      footers: [{ label: 'Top', totals: { b: 'max' } }],
    },
  );
  expect(rowsOf(markdown)).toEqual([
    ['Both\na', 'Both\nb'],
    ['one\ntwo…', '1'],
    ['', ''],
    ['\u00a0\u00a0x', '-2'],
    ['Total', '-1'],
    ['Top', '1'],
  ]);
  expect(html(markdown)).toContain('<td align="center"><ins><em>-2</em></ins></td>');
});

test('inline groups are tables of their own, and a table with no header is still a table', async () => {
  const inline = await render(sales.groupBy('region'), 'markdown', { grouping: { style: 'inline' } });
  expect([texts(inline, 'p'), texts(inline, 'table').length]).toEqual([['East', 'West'], 2]);
  expect(rowsOf(await render([{ a: 1 }], 'markdown', { showHeader: false }))).toEqual([[''], ['1']]);
});

test('the whole vocabulary', async () => {
  const markdown = await draw('markdown', (f) => {
    f.pageBreak();
    f.heading('Title', { level: 2, subtitle: 'Sub' });
    f.text('Street', { tight: true });
    f.text('Town', { link: 'https://example.org/a_(b)?c&d' });
    f.fields({ Due: '2026-03-01', Sum: 1200.5 });
    f.rule();
    f.pageBreak();
    f.markdown('- *one*');
    f.image(root('examples/invoice/logo.svg'), { alt: 'Logo [1]' });
    f.write('\n<kbd>raw</kbd>\n');
  });
  expect(tagsOf(markdown)).toEqual(['h2', 'p', 'br', 'a', 'hr', 'div', 'ul', 'li', 'em', 'img', 'kbd']);
  expect(texts(markdown, 'p').slice(0, 3)).toEqual(['Sub', 'Street\nTown', 'Due: 2026-03-01\nSum: 1,200.5']);
  expect(html(markdown)).toContain('href="https://example.org/a_(b)?c&amp;d"');
  expect(html(markdown)).toMatch(/src="data:image\/svg\+xml;base64,[^"]+" alt="Logo \[1\]"/);
});

test.each(['markdown', 'org', 'latex'])('%s streams an endless source', async (format) => {
  let count = 0;
  function* rows() {
    for (;;) yield { n: count++, text: 'some words in a row' };
  }
  for await (const chunk of stream(rows(), format)) if (String(chunk).includes('some words')) break;
  expect(count).toBeLessThan(50_000);
});
