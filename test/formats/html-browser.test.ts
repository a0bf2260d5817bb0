import { render, Table } from 'tallypress';
import { expect, test } from 'vitest';
import { computed, show } from '../support/browser.ts';
import { draw, range } from '../support/calls.ts';
import { readPdf } from '../support/pdf.ts';

const orders = Table.from(
  range(120, (at) => ({ region: at < 60 ? 'North' : 'South', 'order no.': `A-${at}`, amount: at - 2.5 })),
);
const styled = {
  title: 'Orders',
  totals: { amount: 'sum' },
  stripeFill: '#f0f0f0',
  styles: [
    { column: 'amount', when: (amount) => amount < 0, directives: 'BI_c[red.yellow]' },
    { place: 'total', ruleAfter: 'double' },
  ],
  rowStyles: { late: { indent: 3, spaceAfter: 1 } },
  stylist: (_row, at) => at === 4 && 'late',
};
const box = (tab, selector) => tab.locator(selector).first().boundingBox();

test('a screen reader finds the table by name, with its headers', async (context) => {
  const tab = await show(context, await render(orders.groupBy('region'), 'html', styled));
  const table = tab.getByRole('table', { name: 'Orders' });
  expect(await table.getByRole('columnheader').allTextContents()).toEqual(['order no.', 'amount']);
  expect(await table.getByRole('rowheader', { name: /total/i }).allTextContents()).toEqual([
    'North total',
    'South total',
    'Total',
  ]);
  expect(await table.getByRole('row').count()).toBe(1 + 2 + 120 + 3);
  expect((await box(tab, 'caption')).width).toBeLessThanOrEqual(1);
});

test('styles reach the cells, and classes name columns and row styles', async (context) => {
  const html = { css: '.tallypress .row-late .col-order-no- { color: rgb(1, 2, 3); }' };
  const tab = await show(context, await render(orders.groupBy('region'), 'html', { ...styled, html }));
  const look = ['color', 'background-color', 'font-weight', 'font-style', 'text-decoration-line', 'text-align'];
  expect(await computed(tab, 'td.col-amount', ...look)).toEqual([
    'rgb(255, 0, 0)',
    'rgb(255, 255, 0)',
    '600',
    'italic',
    'underline',
    'right',
  ]);
  expect(await computed(tab, '.row-late td', 'color')).toEqual(['rgb(1, 2, 3)']);
  expect(await computed(tab, 'tfoot td', 'border-bottom-style')).toEqual(['double']);
  const [late, next] = [await box(tab, '.row-late'), await box(tab, 'tr:has-text("A-5")')];
  expect(next.y - late.y - late.height).toBeGreaterThan(12);
});

test('the header stays in view', async (context) => {
  const tab = await show(context, await render(orders, 'html', styled));
  await tab.evaluate(() => scrollTo(0, 1500));
  expect((await box(tab, 'thead th')).y).toBe(0);
  expect(await computed(tab, 'thead th', 'background-color')).toEqual(['rgb(255, 255, 255)']);
});

test('on a phone a wide table scrolls in its own box, with its header in view', async (context) => {
  const wide = range(80, (at) => Object.fromEntries(range(14, (column) => [`day ${column}`, at * 1000.25])));
  const html = await draw('html', async (f) => {
    f.heading('x'.repeat(80));
    f.fields({ Address: 'y'.repeat(90) });
    await f.table(wide);
  });
  const tab = await show(context, html, { width: 360, height: 640 });
  expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await tab.$eval('.table', (element) => element.scrollTo(300, 600));
  expect((await box(tab, 'thead th')).y).toBeCloseTo((await box(tab, '.table')).y, 0);
  expect((await box(tab, 'thead th')).x).toBeLessThan(0);
});

test('widths in percent and by *, and a line limit', async (context) => {
  const columns = { a: { width: '40%' }, c: { width: '*', maxLines: 2 } };
  const tab = await show(
    context,
    await render([{ a: 'a', b: 'two words', c: 'many words '.repeat(80) }], 'html', { columns }),
  );
  const [table, a, b, c] = await Promise.all(
    ['table', 'td.col-a', 'td.col-b', 'td.col-c'].map((each) => box(tab, each)),
  );
  expect(a.width / table.width).toBeCloseTo(0.4, 2);
  expect(b.width).toBeLessThan(120);
  expect(c.height).toBeLessThan(55);
});

test('printed, it takes the template’s paper, repeats the header and shows the total once', async (context) => {
  const tab = await show(context, await render(orders, 'html', { ...styled, page: { size: 'A5' } }));
  const pages = await readPdf(await tab.pdf({ preferCSSPageSize: true }));
  expect(pages.length).toBeGreaterThan(2);
  expect(Math.abs(pages[0].width - 420)).toBeLessThan(2);
  for (const { text } of pages) expect(text).toMatch(/region\s+order no\.\s+amount/);
  expect(pages.flatMap(({ text }) => text.match(/A-\d+|Total/g))).toEqual([...range(120, (at) => `A-${at}`), 'Total']);
});

test('the variant for mail looks the same with no style sheet', async (context) => {
  const page = (inlineStyles) =>
    draw(
      'html',
      async (f) => {
        f.heading('Orders {{', { subtitle: 'March' });
        f.markdown('Some **words**, and a [link](https://example.com).\n\n| a | b |\n|--|--:|\n| 1 | 2 |');
        f.fields({ Due: 5 }, { align: 'right' });
        await f.table(orders.slice(0, 6).groupBy('region'), { ...styled, headerFill: '#123456', headerColor: '#fff' });
        await f.table([{ a: '}} JUICE_CODE_BLOCK_0_', b: 1 }], {
          title: 'More',
          spanningHeaders: { Both: ['a', 'b'] },
        });
      },
      { html: { inlineStyles, css: '.tallypress .col-b { color: green; }' } },
    );
  const mail = await page(true);
  expect(mail).not.toMatch(/<style|var\(/);
  const looks = async (html) =>
    (await show(context, html)).$$eval('main *', (elements) =>
      elements.map((element) => {
        const style = getComputedStyle(element);
        const names = [
          'color',
          'background-color',
          'font',
          'text-align',
          'padding',
          'border-top',
          'border-bottom',
          'vertical-align',
          'white-space',
        ];
        return [
          element.tagName,
          element.textContent.slice(0, 30),
          ...names.map((name) => style.getPropertyValue(name)),
        ].join(' | ');
      }),
    );
  expect(await looks(mail)).toEqual(await looks(await page(false)));
});

test("a chart's labels show whole where the reader's font is wider than the one measured", async (context) => {
  const shops = Table.from([{ shop: 'Harbour Road', takings: 12 }]);
  const tab = await show(
    context,
    await draw('html', (f) => f.chart(shops, { x: 'shop', y: 'takings', horizontal: true })),
  );
  await tab.addStyleTag({ content: 'svg text { letter-spacing: 0.15em; }' });
  const [chart, label] = [await box(tab, 'svg'), await box(tab, 'text:text-is("Harbour Road")')];
  expect(label.x + 2).toBeLessThan(chart.x);
  const point = [label.x + 2, label.y + label.height / 2];
  expect(await tab.evaluate(([x, y]) => document.elementFromPoint(x, y).localName, point)).toBe('text');
});
