import { Cube, RowStream } from 'tallypress';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { available, createDatabase, DIALECTS } from '../support/databases.ts';
import { oracle } from './oracle.ts';
import { plainQuery, wildQuery } from './random-queries.ts';
import { dice, loadShop, SEED, Shop, shopRows, shopTables } from './shop.ts';

const RUNS = Number(process.env.RUNS ?? 100);
const rows = shopRows();
const tables = shopTables(rows);
const random = dice(SEED + 1);
const plain = Array.from({ length: RUNS }, () => plainQuery(random));
const queries = [...plain, ...Array.from({ length: RUNS }, () => wildQuery(random))];

const everything = (result, { by }) => ({
  table: { columns: result.table.columns, rows: result.table.rows, totals: result.table.totals },
  data: result.data,
  crossTab: by.length > 1 && { ...result.crossTab() },
});

let expected;
beforeAll(async () => {
  expected = [];
  for (const query of queries) expected.push(everything(await Shop.query(tables, query), query));
});

test('over Tables, random queries give what the oracle gives', () => {
  for (const [at, query] of plain.entries()) {
    const { rows: wanted, totals } = oracle(rows, query);
    expect(expected[at].table.rows, JSON.stringify(query)).toMatchObject(wanted);
    expect(expected[at].table.totals, JSON.stringify(query)).toEqual(totals);
  }
  expect(expected.filter(({ table }) => table.rows.length > 1).length).toBeGreaterThan(RUNS);
});

test("a cross-tab's totals are the oracle's answers to the coarser questions", async () => {
  for (const { by, where, filters, timeZone } of plain.filter(
    ({ by }) => by.length === 2 && !by.some(({ bins }) => bins),
  )) {
    const query = { by, where, filters, timeZone, measures: ['mean'] };
    const crossTab = (await Shop.query(tables, query)).crossTab();
    if (crossTab.length === 0 || crossTab.columns.length < 3) continue;
    const means = (grouper) => oracle(rows, { ...query, by: [grouper] }).rows.map(({ mean }) => mean);
    const across = crossTab.columns.filter(({ name }) => name in crossTab.totals).slice(0, -1);
    expect(crossTab.rows.map((row) => row.Total)).toEqual(means(by[0]));
    expect(across.map(({ name }) => crossTab.totals[name])).toEqual(means(by[1]));
  }
});

test('a stream that can be read only once gives the same', async () => {
  for (const [at, query] of queries.slice(-15).entries()) {
    const types = { amount: { type: 'decimal?', scale: 2 }, weight: 'float?' };
    const orders = RowStream.from(rows.orders.values(), { types });
    expect(everything(await Shop.query({ ...tables, orders }, query), query)).toEqual(expected.at(at - 15));
  }
});

// Each has more than 20 groups, so with that limit the leading ones must be picked as the groups pass by.
const Tight = new Cube({ ...Shop.definition, limits: { rows: 20 } });
const descending = (column) => [{ column, order: 'desc' }];
const tops = [
  { by: ['customer', 'region', 'tag'], measures: ['orders', 'mean'], sortBy: descending('revenue'), limit: 2 },
  { by: ['customer', 'region', 'item'], measures: ['goods', 'orders'], sortBy: ['orders'], limit: 1, offset: 1 },
  { by: ['customer', 'region', 'tag'], having: { orders: { gt: 1 } }, sortBy: descending('region'), limit: 2 },
  { by: ['customer', 'region', 'tag'], having: { mean: { gt: 1e6 } } },
  { by: ['customer', 'region', { dimension: 'day', binWidth: 'year' }], fill: 'none', limit: 3 },
];

async function expectSameTops(source) {
  for (const query of tops) {
    const { by, fill } = query;
    await expect(Tight.query(source, { by, fill })).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    const [tight, roomy] = [await Tight.query(source, query), await Shop.query(tables, query)];
    const seen = ({ table, data }) => [
      table.rows,
      table.totals,
      JSON.stringify(data, ['key', 'id', 'measures', 'values', ...(query.measures ?? ['orders'])]),
    ];
    expect(seen(tight), JSON.stringify(query)).toEqual(seen(roomy));
  }
}

test('over Tables, the first few of too many groups are those of them all', () => expectSameTops(tables));

test('a stream of many pages gives what its Table gives', async () => {
  const copies = Math.ceil(22_000 / rows.orders.length);
  const many = Array.from({ length: copies }, () => rows.orders).flat();
  const stream = () => RowStream.from(many, { types: { amount: { type: 'decimal?', scale: 2 }, weight: 'float?' } });
  const orders = await stream().toTable();
  for (const query of queries.slice(-6)) {
    const [streamed, loaded] = [
      await Shop.query({ ...tables, orders: stream() }, query),
      await Shop.query({ ...tables, orders }, query),
    ];
    expect(everything(streamed, query), JSON.stringify(query)).toEqual(everything(loaded, query));
  }
});

describe.each(DIALECTS.filter(available))('%s', (dialect) => {
  let database;
  beforeAll(async () => {
    database = await createDatabase(dialect);
    await loadShop(database.db, rows);
  });
  afterAll(() => database?.drop());

  test('the first few of too many groups are those of them all', () => expectSameTops(database.db));

  test('random queries give what they give over Tables', async () => {
    for (const [at, query] of queries.entries()) {
      expect(everything(await Shop.query(database.db, query), query), JSON.stringify(query)).toEqual(expected[at]);
    }
  });
});
