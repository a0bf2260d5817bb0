import { Readable } from 'node:stream';
import { render, Table, View } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure, warnings } from '../support/calls.ts';

class Plant {
  constructor(sku, name, price, stock) {
    Object.assign(this, { sku, name, price, stock, since: '2026-03-01' });
  }
  worth() {
    return this.price * this.stock;
  }
}

function shop(changes = {}) {
  const plants = [new Plant('007', 'Fern', 4.5, 10), new Plant('12', '=Moss', 2, 3), new Plant('13', '', 1.25, 0)];
  const calls = [];
  const view = new View({
    columns: { SKU: 'sku', Name: (plant) => plant.name, Price: 'price', Stock: 'stock', Since: 'since' },
    types: { Stock: 'integer' },
    steps: (table) => table.addColumn('Worth', (row) => row.Price * row.Stock).sortBy('Price'),
    identity: 'SKU',
    editable: ['Name', 'Price', 'Stock'],
    validate: (row) => row.Price < 0 && 'the price is negative.',
    update: async (plant, cells) => calls.push([plant.sku, cells]),
    create: (row) => calls.push(row),
    ...changes,
  });
  return { plants, calls, view, take: (text, options) => view.import({ text }, { items: plants, ...options }) };
}

test('a view is reusable, and its steps run in order', async () => {
  const view = new View({
    columns: { Kind: (plant) => (plant.price > 1.5 ? 'dear' : 'cheap'), Worth: 'worth' },
    steps: (table) => table.groupBy('Kind').summarize({ Worth: 'sum' }).sortBy('Worth'),
  });
  expect(view.table(shop().plants).rows).toEqual([
    { Kind: 'cheap', Worth: 0 },
    { Kind: 'dear', Worth: 51 },
  ]);
  expect(view.table([new Plant('1', 'a', 2, 2)]).rows).toEqual([{ Kind: 'dear', Worth: 4 }]);
});

test.each(['csv', 'xlsx', 'json'])('an exported %s that nobody edited changes nothing', async (format) => {
  const { view, plants, calls } = shop();
  const bytes = Buffer.from(await render(view.table(plants), format, { title: 'Plants', onWarning() {} }));
  expect([await view.import(Readable.from([bytes]), { items: plants, onWarning() {} }), calls]).toMatchObject([
    { changes: [], unchanged: 3 },
    [],
  ]);
});

const EDITED = 'SKU;Price;Stock\n007;4,75;10\n12;2,00;3\n99;1,00;5\n';

test('a dry run lists the changes and applies none', async () => {
  const { take, calls, plants } = shop();
  const result = await take(EDITED, { dryRun: true });
  expect([result, calls]).toMatchObject([
    {
      applied: false,
      unchanged: 1,
      changes: [
        { action: 'update', item: plants[0], before: { Price: 4.5 }, after: { Price: 4.75 } },
        { action: 'create', id: '99' },
      ],
    },
    [],
  ]);
  expect(await render(result.table, 'csv')).toBe(
    'action,id,column,before,after\nupdate,007,Price,4.50,4.75\ncreate,99,Price,,1.00\ncreate,99,Stock,,5\n',
  );
});

test('an import updates only the changed cells, and creates the new rows', async () => {
  const { take, calls } = shop();
  expect((await take(EDITED)).applied).toBe(true);
  expect(calls).toEqual([['007', { Price: 4.75 }], { SKU: '99', Price: 1, Stock: 5 }]);
});

test('find stands in for the items, and a table or a list for the file', async () => {
  const { view, calls, plants } = shop({
    types: { SKU: 'text' },
    find: async (sku) => plants.find((plant) => plant.sku === sku),
  });
  for (const sheet of [
    { text: 'SKU,Name\n12,Ivy\n' },
    [{ SKU: 12, Name: 'Ivy' }],
    Table.from([{ SKU: '12', Name: 'Ivy' }]),
  ])
    await view.import(sheet);
  expect(calls).toEqual(Array(3).fill(['12', { Name: 'Ivy' }]));
});

test('every bad row is reported, and the good ones are not applied', async () => {
  const { take, calls } = shop({ create: undefined });
  const sheet =
    'SKU,Price,Stock,Since,Colour\n007,9.00,1,2026-03-01,\n12,-1,3,2026-03-01,\n13,free,1.5,2026-04-01,\n007,1,,2026-03-01,\n99,1,1,2026-03-01,\nTotal,1,1,,\n';
  const { message } = await failure(take(sheet));
  const parts = [
    '"Colour" is unknown',
    'Row 2 (SKU "12"): the price is negative',
    'not "free"',
    '"Stock" must be a whole number',
    '"Since" cannot be changed',
    'row 1 has the same identity',
    '"Stock" is empty',
    'Row 5 (SKU "99"): no object',
    'looks like a total',
  ];
  for (const part of parts) expect(message).toContain(part);
  expect(calls).toEqual([]);
});

test('a callback that fails says how far the import got', async () => {
  expect((await failure(shop({ create: () => Promise.reject(new Error('full')) }).take(EDITED))).message).toBe(
    'The create of "99" failed: full. Of 2 changes, the 1 before it were applied.',
  );
});

test('a misspelt identity, or a sheet without it, is refused', async () => {
  expect((await failure(() => shop({ identity: 'Sku' }))).message).toContain('Did you mean "SKU"?');
  expect((await failure(shop().take('Name,Price\na,1\n'))).message).toContain('no column "SKU"');
});

describe('what the steps make', () => {
  const edited = async (steps, from, to) => {
    const { view, plants, take, calls } = shop({ steps });
    const text = (await render(view.table(plants), 'csv', { onWarning() {} })).replace(from, to);
    const { onWarning, codes } = warnings();
    await take(text, { onWarning });
    return [calls, codes()];
  };
  const gross = (table) => table.replaceColumn('Price', (row) => row.Price * 2, { scale: 2 });
  const renamed = (table) => table.renameColumns({ Price: 'Cost' });

  test.each([gross, renamed])('is no change, and leaves the other columns editable', async (steps) => {
    expect(await edited(steps, '', '')).toEqual([[], []]);
    expect(await edited(steps, 'Fern', 'Ivy')).toEqual([[['007', { Name: 'Ivy' }]], []]);
  });

  test('cannot be edited in silence', async () => {
    expect((await failure(edited(gross, '9.00', '9.50'))).message).toContain('"Price" comes from the view');
    expect((await failure(edited(renamed, '4.50', '5.00'))).message).toContain('"Cost" comes from the view');
    const worth = (table) => table.addColumn('Worth', (row) => row.Price * row.Stock);
    expect(await edited(worth, ',45', ',46')).toEqual([[], ['IGNORED_EDIT']]);
  });

  test('may not be the identity', async () => {
    const prefixed = (table) => table.replaceColumn('SKU', (row) => `P${row.SKU}`);
    expect((await failure(edited(prefixed, '', ''))).message).toContain('change the identity');
  });
});

describe('a trip through a file', () => {
  const viewOf = (more) =>
    new View({ columns: { id: 'id', a: 'a' }, identity: 'id', update() {}, create() {}, ...more });

  test('keeps an identity that looks like a formula', async () => {
    const items = [
      { id: '@ann', a: 'x' },
      { id: '-A', a: 'y' },
      { id: "'=b", a: 'z' },
    ];
    const text = await render(viewOf().table(items), 'csv', { onWarning() {} });
    const finding = viewOf({ find: (id) => items.find((item) => item.id === id) });
    expect((await viewOf().import({ text }, { items })).changes).toEqual([]);
    expect((await finding.import({ text: text.replace('x', "'=x") })).changes).toMatchObject([
      { action: 'update', id: '@ann', after: { a: '=x' } },
    ]);
  });

  test('may cut a number to 15 digits', async () => {
    const items = [
      { id: 1, a: 1 / 3 },
      { id: 2, a: 2 / 3 },
    ];
    const text = 'id,a\n1,0.333333333333333\n2,0.66666666666667\n';
    expect((await viewOf().import({ text }, { items })).changes).toMatchObject([{ id: 2 }]);
  });

  test('needs the time zone in which a workbook shows instants', async () => {
    const [items, timeZone] = [[{ id: 1, a: new Date('2026-07-01T10:00Z') }], 'Europe/Berlin'];
    const bytes = await render(viewOf().table(items), 'xlsx', { timeZone });
    expect((await viewOf().import(bytes, { items, timeZone })).changes).toEqual([]);
    expect((await failure(viewOf().import(bytes, { items }))).message).toContain('`timeZone`');
    expect((await viewOf().import({ text: 'id,a\n1,2026-07-01 13:00\n' }, { items, timeZone })).changes).toMatchObject([
      { after: { a: new Date('2026-07-01T11:00Z') } },
    ]);
  });
});
