// A small shop with awkward data, as plain rows, as Tables, and loaded into any database.
import { Cube, Table } from 'tallypress';

export const SEED = Number(process.env.SEED ?? 20260105);

export function dice(seed) {
  let state = seed >>> 0;
  const next = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
  const whole = (least, most) => least + Math.floor(next() * (most - least + 1));
  const pick = (items) => items[whole(0, items.length - 1)];
  const chance = (odds) => next() < odds;
  const some = (items, least, most) => {
    const left = [...items];
    return Array.from({ length: whole(least, most) }, () => left.splice(whole(0, left.length - 1), 1)[0]);
  };
  return { whole, pick, chance, some };
}

export const REGIONS = ['North', 'north', 'North ', 'Nörth', 'South', "O'Hare", '', '東京', 'Area 10', 'Area 9'];
export const TAGS = ['gift', 'Gift', 'rush', 'bulk'];
/** Berlin's and New York's clock changes, and the turn of a year. */
export const BUSY = ['2025-03-30T01:00Z', '2025-10-26T01:00Z', '2025-11-02T06:00Z', '2025-12-31T23:00Z'].map(
  Date.parse,
);

export function shopRows(seed = SEED, count = 160) {
  const { whole, pick, chance } = dice(seed);
  const mostly = (value) => (chance(0.08) ? null : value);
  const moment = () =>
    chance(0.6)
      ? pick(BUSY) + whole(-12, 12) * 900_000 - pick([0, 0, 1])
      : Date.UTC(2025, 0, whole(1, 420), whole(0, 23));
  const countries = ['Norway', 'Peru', 'Chad'].map((name, at) => ({ id: at + 1, name }));
  const customers = ['Ann', 'Ann', 'ann', 'Bo', 'Cy', null].map((name, at) => ({
    id: at + 1,
    name,
    country_id: mostly(whole(1, 3)),
  }));
  const orders = Array.from({ length: count }, (_, at) => ({
    id: at + 1,
    region: mostly(pick(REGIONS)),
    customer_id: mostly(whole(1, 7)),
    amount: mostly(pick([whole(-2000, 20_000), whole(-2, 20) * 1000, 10, 20]) / 100),
    qty: mostly(whole(-3, 12)),
    // Eighths add up exactly in any order.
    weight: mostly(whole(-8, 400) / 8),
    paid: mostly(chance(0.6)),
    day: mostly(new Date(moment()).toISOString().slice(0, 10)),
    placed: mostly(new Date(moment()).toISOString()),
    picked: mostly(new Date(moment()).toISOString().slice(0, -1)),
  }));
  const lines = orders
    .flatMap(({ id }) => Array.from({ length: whole(0, 3) }, () => id))
    .map((order_id, at) => ({
      id: at + 1,
      order_id,
      item: pick(['bolt', 'nut', null]),
      price: mostly(pick([110, 110, 7, 2999]) / 100),
    }));
  const tags = orders
    .flatMap(({ id }) => Array.from({ length: whole(0, 2) }, () => id))
    .map((order_id, at) => ({ id: at + 1, order_id, tag: pick(TAGS) }));
  return { countries, customers, orders, lines, tags };
}

const COLUMNS = {
  countries: { id: 'integer', name: 'text' },
  customers: { id: 'integer', name: 'text', country_id: 'integer' },
  orders: {
    id: 'integer',
    region: 'text',
    customer_id: 'integer',
    amount: 'money',
    qty: 'integer',
    weight: 'float',
    paid: 'boolean',
    day: 'date',
    placed: 'instant',
    picked: 'wall',
  },
  lines: { id: 'integer', order_id: 'integer', item: 'text', price: 'money' },
  tags: { id: 'integer', order_id: 'integer', tag: 'text' },
};

const TABLE_TYPES = { money: { type: 'decimal?', scale: 2 }, instant: 'datetime?', wall: 'datetime?' };

export function tableOf(columns, rows) {
  const types = Object.entries(columns).map(([name, kind]) => [name, TABLE_TYPES[kind] ?? `${kind}?`]);
  return Table.from(rows, { types: Object.fromEntries(types) });
}

export const shopTables = (rows) =>
  Object.fromEntries(Object.entries(COLUMNS).map(([name, columns]) => [name, tableOf(columns, rows[name])]));

function sqlType(kind, dialect) {
  const mysql = dialect === 'mysql';
  const types = {
    text: 'varchar(40)',
    money: 'decimal(12, 2)',
    float: 'double precision',
    instant: mysql ? 'timestamp(6) null' : 'timestamptz',
    wall: mysql ? 'datetime(6)' : 'timestamp',
  };
  return types[kind] ?? kind;
}

/** SQLite keeps whatever spelling it is given, so it gets many. */
function sqlValue(value, kind, dialect, row) {
  if (value === null || (kind !== 'instant' && kind !== 'wall')) return value;
  if (dialect === 'mysql') return value.replace('T', ' ').replace('Z', '');
  if (dialect !== 'sqlite') return value;
  const [offset, minutes] = [
    ['Z', 0],
    ['+01:00', 60],
    ['-0530', -330],
    ['+09', 540],
  ][row % 4];
  const text = kind === 'wall' ? value : new Date(Date.parse(value) + minutes * 60_000).toISOString().slice(0, -1);
  const short = row % 3 ? text.replace(/(:00)?\.000$/, '') : text;
  return (row % 5 < 2 ? short.replace('T', ' ') : short) + (kind === 'wall' ? '' : offset);
}

export async function load(db, table, columns, rows) {
  const kinds = Object.entries(columns);
  const quoted = (name) => (db.dialect === 'mysql' ? `\`${name}\`` : `"${name}"`);
  await db.execute(
    `create table ${quoted(table)} (${kinds.map(([name, kind]) => `${quoted(name)} ${sqlType(kind, db.dialect)}`)})`,
  );
  if (rows.length === 0) return;
  await db.execute(
    `insert into ${quoted(table)} values ${rows.map(() => `(${kinds.map(() => '?')})`)}`,
    rows.flatMap((row, at) => kinds.map(([name, kind]) => sqlValue(row[name], kind, db.dialect, at))),
  );
}

export async function loadShop(db, rows) {
  for (const [name, columns] of Object.entries(COLUMNS)) await load(db, name, columns, rows[name]);
}

export const Shop = new Cube({
  from: 'orders',
  joins: {
    customer: { table: 'customers', on: { customer_id: 'id' } },
    country: { table: 'countries', through: 'customer', on: { country_id: 'id' } },
    line: { table: 'lines', on: { id: 'order_id' }, many: true },
    tags: { on: { id: 'order_id' }, many: true },
  },
  dimensions: {
    region: { type: 'category' },
    paid: { type: 'category' },
    customer: { type: 'category', join: 'customer', column: 'name', id: 'id' },
    country: { type: 'category', join: 'country', column: 'name' },
    tag: { type: 'category', join: 'tags' },
    item: { type: 'category', join: 'line' },
    size: {
      type: 'category',
      sql: "case when orders.qty > 5 then 'large?' else 'small' end -- and the unknown",
      value: (row) => (row.qty > 5 ? 'large?' : 'small'),
    },
    amount: { type: 'number' },
    qty: { type: 'number' },
    weight: { type: 'number' },
    price: { type: 'number', join: 'line' },
    day: { type: 'time' },
    placed: { type: 'time' },
    picked: { type: 'time' },
  },
  hierarchies: { buyer: ['country', 'customer'] },
  measures: {
    orders: { type: 'count' },
    revenue: { type: 'sum', column: 'amount' },
    mean: { type: 'avg', column: 'amount' },
    meanQty: { type: 'avg', column: 'qty' },
    mass: { type: 'sum', column: 'weight' },
    least: { type: 'min', column: 'amount' },
    latest: { type: 'max', column: 'placed' },
    firstRegion: { type: 'min', column: 'region' },
    regions: { type: 'countDistinct', column: 'region' },
    moments: { type: 'countDistinct', column: 'picked' },
    quantities: { type: 'list', column: 'qty' },
    middle: { type: 'median', column: 'amount' },
    gross: {
      type: 'sum',
      sql: 'orders.amount * 1.195',
      value: (row) => (row.amount === null ? null : row.amount * 1.195),
      scale: 2,
    },
    lines: { type: 'count', join: 'line' },
    goods: { type: 'sum', join: 'line', column: 'price' },
    tagged: { type: 'count', join: 'tags' },
    perOrder: { type: 'ratio', of: 'goods', to: 'orders' },
  },
  filters: {
    settled: { where: { paid: true } },
    above: {
      parameter: 'decimal',
      sql: 'orders.qty > ?',
      test: (row, _, least) => row.qty !== null && row.qty > least,
    },
  },
  metrics: { monthly: { by: [{ dimension: 'day', binWidth: 'month' }], measures: ['revenue'], filters: ['settled'] } },
});
