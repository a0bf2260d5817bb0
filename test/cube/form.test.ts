import { once } from 'node:events';
import { createServer } from 'node:http';
import fc from 'fast-check';
import { Cube } from 'tallypress';
import { expect, test } from 'vitest';
import { openTab } from '../support/browser.ts';
import { attributeOf, elements } from '../support/html.ts';
import { wildQuery } from './random-queries.ts';
import { dice, SEED, Shop, shopRows, shopTables } from './shop.ts';

const has = (node, name) => attributeOf(node, name) !== undefined;

/** What a browser sends for a form that nobody has touched. */
function sent(html) {
  const pairs = elements(html, 'input', 'select').flatMap((control) => {
    if (attributeOf(control, 'type') === 'checkbox' && !has(control, 'checked')) return [];
    const holder = elements(control, 'option').find((option) => has(option, 'selected')) ?? control;
    return [[attributeOf(control, 'name'), (attributeOf(holder, 'value') ?? '').replace(/[\r\n]/g, '')]];
  });
  return new URLSearchParams(pairs);
}

test('any query comes back from its form and its query string with the same answer', async () => {
  const [random, tables] = [dice(SEED), shopTables(shopRows(SEED, 40))];
  for (let run = 0; run < 80; run++) {
    const query = wildQuery(random);
    const parsed = Shop.parse(sent(Shop.form(query)));
    expect(Shop.parse(`?${Shop.queryString(query)}`)).toEqual(parsed);
    expect(Shop.parse(sent(Shop.form(parsed)))).toEqual(parsed);
    expect((await Shop.query(tables, parsed)).data, JSON.stringify(query)).toEqual(
      (await Shop.query(tables, query)).data,
    );
  }
});

test('any text comes back as it was, and never becomes markup', () => {
  const awkward = fc.constantFrom('', ' ', '(blank)', '(none)', '"a"', '"', 'a\r\nb', '1..2', '"><script>x</script>');
  const text = fc.oneof(
    awkward,
    fc.string({ unit: 'binary' }).filter((each) => !each.includes('\0')),
  );
  fc.assert(
    fc.property(text, text, (a, b) => {
      const query = {
        by: [{ dimension: 'amount', bins: [{ min: 1, label: a }, null] }],
        where: { region: [a, b, null], tag: { not: b } },
      };
      const html = Shop.form(query, { action: a });
      expect(Shop.parse(sent(html))).toEqual(query);
      expect(elements(html, 'script')).toEqual([]);
    }),
  );
});

test("a query string can change a metric's bins and turn off its filter", () => {
  const query = { metric: 'monthly', by: [{ dimension: 'day', binWidth: 'year' }], filters: { settled: false } };
  expect(Shop.parse('metric=monthly&bins.day.width=year&bins.qty.count=3&filters.settled=(none)')).toEqual(query);
  expect(Shop.parse(sent(Shop.form(query)))).toEqual(query);
});

test.each([
  ['by=password', 'INVALID_OPTIONS'],
  ['where.__proto__=1', 'INVALID_OPTIONS'],
  ['page=2', 'INVALID_OPTIONS'],
  ['limit=-1', 'INVALID_OPTIONS'],
  ['where.amount.min=ten', 'INVALID_VALUE'],
  ['by=amount&bins.amount=5', 'INVALID_VALUE'],
  ['filters.settled=perhaps', 'INVALID_VALUE'],
  ['by=amount&bins.amount.count=5000000', 'LIMIT_EXCEEDED'],
])('%s is refused', (search, code) => {
  expect(() => Shop.parse(search)).toThrow(expect.objectContaining({ code }));
});

test("a page's own parameters can be passed over", () => {
  expect(Shop.parse('page=2&by=tag', { ignore: ['page'] })).toEqual({ by: ['tag'] });
});

test('in Chromium every control has a name, and what is filled in arrives', async (context) => {
  const tab = await openTab(context);
  const tag = { type: 'category', join: 'tags', title: '<Tag>', values: ['gift', 'a & <b>'] };
  const cube = new Cube({
    ...Shop.definition,
    dimensions: { ...Shop.definition.dimensions, tag },
    labels: { submit: 'Los' },
  });
  const query = {
    by: [{ dimension: 'day', binWidth: 'week' }],
    where: { region: ['Nörth ', 'a\nb'], tag: 'gift' },
    timeZone: 'Asia/Tokyo',
  };
  const server = createServer((_, response) =>
    response.setHeader('content-type', 'text/html; charset=utf-8').end(cube.form(query)),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  context.onTestFinished(() => server.close().closeAllConnections());
  await tab.goto(`http://127.0.0.1:${server.address().port}/`);
  const unnamed = (controls) => controls.filter((each) => !each.labels[0]?.querySelector('span').textContent).length;
  expect(await tab.$$eval('select, input:not([type=hidden])', unnamed)).toBe(0);

  await tab.getByRole('group', { name: 'Group by' }).getByLabel('Then by').selectOption({ label: '<Tag>' });
  await tab.getByRole('checkbox', { name: 'Revenue' }).check();
  await tab.getByRole('checkbox', { name: 'a & <b>' }).check();
  await tab.getByRole('textbox', { name: 'From' }).fill('2025-03');
  await Promise.all([tab.waitForURL(/by=/), tab.getByRole('button', { name: 'Los' }).click()]);
  expect(cube.parse(new URL(tab.url()).searchParams)).toEqual({
    ...query,
    by: [...query.by, 'tag'],
    measures: ['revenue'],
    where: { ...query.where, tag: ['gift', 'a & <b>'], day: { min: '2025-03' } },
  });
});
