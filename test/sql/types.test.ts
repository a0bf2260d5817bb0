import { render } from 'tallypress';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { warnings } from '../support/calls.ts';
import { connected, DIALECTS, freshDatabase } from '../support/databases.js';
import { folder } from '../support/folder.js';
import { readXlsx } from '../support/xlsx.ts';

const typesOf = (table) => table.columns.map(({ type, scale }) => (scale === undefined ? type : `${type} ${scale}`));
const cellsOf = (table) => table.rows.map((row) => Object.values(row));

describe.each(DIALECTS)('%s', (dialect) => {
  test('columns have the types of the database, with rows or none', async (context) => {
    const db = await freshDatabase(context, dialect);
    const stamp = dialect === 'mysql' ? 'datetime(6)' : 'timestamp';
    await db.execute(`create table t (id bigint, price numeric(10, 2), weight double precision, ok boolean,
      name varchar(9), day date, at_time ${stamp}, shift time)`);
    const expected = ['integer', 'decimal 2', 'float', 'boolean', 'text', 'date', 'datetime', 'duration'];
    expect(typesOf(await db.query('select * from t'))).toEqual(expected);
    expect(typesOf(await db.stream('select * from t').toTable())).toEqual(expected);
    await db.execute(`insert into t values (1, 10, 0.5, false, '00420', '2026-03-01', '2026-03-08 02:30:00.120000', '08:30:00'),
      (null, null, null, null, '2026-3-1', null, null, null)`);
    onTestFinished(() => vi.unstubAllEnvs());
    for (const zone of ['Pacific/Auckland', 'America/Los_Angeles']) {
      vi.stubEnv('TZ', zone);
      const table = await db.query('select * from t order by name');
      expect(typesOf(table)).toEqual(expected);
      expect(cellsOf(table)).toEqual([
        [1, 10, 0.5, false, '00420', '2026-03-01', '2026-03-08T02:30:00.12', 30_600],
        [null, null, null, null, '2026-3-1', null, null, null],
      ]);
    }
  });

  test('decimals add up, sort and reach a workbook as numbers', async (context) => {
    const db = await freshDatabase(context, dialect);
    await db.execute('create table t (amount numeric(8, 2)); insert into t values (10.10), (9.20)');
    const table = (await db.query('select * from t')).sortBy('amount');
    expect(await render(table, 'text', { totals: { amount: 'sum' } })).toMatch(/9\.20\s+10\.10[\s\S]+19\.30/);
    const [sheet] = readXlsx(await render(table, 'xlsx')).sheets;
    expect(sheet.rows.flat().filter((value) => typeof value === 'number')).toEqual([9.2, 10.1]);
    const computed = await db.query('select count(*) as n, sum(amount) as total from t');
    expect([computed.columns.map(({ type }) => type), cellsOf(computed)]).toEqual([
      ['integer', 'decimal'],
      [[2, 19.3]],
    ]);
  });

  test('long numbers keep every digit, going in and coming out', async (context) => {
    const db = await freshDatabase(context, dialect);
    await db.execute('create table t (id bigint)');
    await db.execute('insert into t values (1), (?), (?)', [9007199254740992n, 9007199254740993n]);
    const table = await db.query('select id from t order by id');
    expect([typesOf(table), cellsOf(table).flat()]).toEqual([
      ['bigdecimal 0'],
      ['1', '9007199254740992', '9007199254740993'],
    ]);
    expect(cellsOf(await db.query('select id from t where id = ?', [9007199254740993n]))).toEqual([
      ['9007199254740993'],
    ]);
    if (dialect === 'sqlite') return;
    const long = await db.query(
      "select cast('12345678901234567890.0100' as decimal(30, 4)) as a, cast('-0.05' as decimal(30, 4)) as b",
    );
    expect([typesOf(long), cellsOf(long)]).toEqual([
      ['bigdecimal 4', 'decimal 4'],
      [['12345678901234567890.0100', -0.05]],
    ]);
  });

  test('a Date and bytes come back as they went in', async (context) => {
    const db = await freshDatabase(context, dialect);
    onTestFinished(() => vi.unstubAllEnvs());
    vi.stubEnv('TZ', 'Asia/Kolkata');
    const instant = dialect === 'mysql' ? 'timestamp(3)' : 'timestamptz';
    await db.execute(`create table t (sent ${instant}, body ${dialect === 'postgres' ? 'bytea' : 'blob'})`);
    const sent = new Date('2026-03-01T23:30:00.250Z');
    await db.execute('insert into t values (?, ?)', [sent, new Uint8Array([0, 255, 16])]);
    expect(cellsOf(await db.query('select * from t where sent = ?', [sent]))).toEqual([
      ['2026-03-01T23:30:00.25Z', 'AP8Q'],
    ]);
  });

  test('repeated names keep their values', async (context) => {
    const db = await freshDatabase(context, dialect);
    const table = await db.query('select 1 as id, 2 as id, 3 as "constructor"');
    expect(Object.entries(table.rows[0])).toEqual([
      ['id', 1],
      ['id 2', 2],
      ['constructor', 3],
    ]);
  });

  test('declared types replace those of the database', async (context) => {
    const db = await freshDatabase(context, dialect);
    const sql = "select 7 as code, '1.005' as price, null as note";
    const table = await db.query(sql, [], { types: { code: 'text', price: { type: 'decimal', scale: 2 } } });
    expect(table.rows).toEqual([{ code: '7', price: 1.01, note: null }]);
    await expect(db.query(sql, [], { types: { note: 'text' } })).rejects.toThrow('is empty');
    await expect(db.query(sql, [], { types: { prize: 'text' } })).rejects.toThrow('Did you mean "price"');
  });
});

/** Each case is SQL, the column's type and the cell. A fourth item is the warning. */
const OWN = {
  postgres: [
    ['1.50::numeric', 'decimal 2', 1.5],
    ['1200::numeric(4, -2)', 'decimal 0', 1200],
    ['1 / 3.0', 'bigdecimal 20', '0.33333333333333333333'],
    ["'NaN'::numeric", 'decimal 0', 'NaN', 'ODD_CELL'],
    ["'-Infinity'::float8", 'float', Number.NEGATIVE_INFINITY],
    ['1.1::real', 'float', 1.1],
    ["'infinity'::date", 'date', 'infinity', 'ODD_CELL'],
    ["'0044-03-15 BC'::date", 'date', '0044-03-15 BC', 'ODD_CELL'],
    ["'2026-03-01 01:00:00.123456+02'::timestamptz", 'datetime', '2026-02-28T23:00:00.123456Z'],
    ["'-1 day 02:00:00.5'::interval", 'duration', -79_199.5],
    ["'1 month'::interval", 'text', '1 mon'],
    ["'24:00'::time", 'duration', 86_400],
    ['\'{"n": 9007199254740993}\'::jsonb', 'text', '{"n": 9007199254740993}'],
    ["array['a,b', null, 'NULL', 'q\"\\', '']", 'text', JSON.stringify(['a,b', null, 'NULL', 'q"\\', ''])],
    ['array[[1.50, 2], [null, 4]]', 'text', '[[1.50,2],[null,4]]'],
    ["'00000000-0000-0000-0000-00000000000a'::uuid", 'text', '00000000-0000-0000-0000-00000000000a'],
  ],
  duckdb: [
    ['170141183460469231731687303715884105727::hugeint', 'bigdecimal 0', '170141183460469231731687303715884105727'],
    ['1.1::float', 'float', 1.1],
    ["'infinity'::date", 'date', 'infinity', 'ODD_CELL'],
    ["'-infinity'::timestamptz", 'datetime', '-infinity', 'ODD_CELL'],
    ["'1969-12-31 23:59:59.5'::timestamp", 'datetime', '1969-12-31T23:59:59.5'],
    ["'2026-03-01 01:00:00.123456789'::timestamp_ns", 'datetime', '2026-03-01T01:00:00.123456789'],
    ["interval '2 days 30 minutes'", 'duration', 174_600],
    ["interval '-90 seconds'", 'duration', -90],
    ["interval '1 month'", 'text', '1 month'],
    ["{a: [1.50, null], b: map {'k': date '2026-03-01'}}", 'text', '{"a":[1.50,null],"b":{"k":"2026-03-01"}}'],
    ["'b'::enum('a', 'b')", 'text', 'b'],
    ["'00000000-0000-0000-0000-00000000000a'::uuid", 'text', '00000000-0000-0000-0000-00000000000a'],
  ],
  mysql: [
    ['18446744073709551615', 'bigdecimal 0', '18446744073709551615'],
    ['10 / 4', 'decimal 4', 2.5],
    ['cast(1.1 as float)', 'float', 1.1],
    ["cast('-100:30:00.5' as time(1))", 'duration', -361_800.5],
    ["cast('2026-03-01' as datetime)", 'datetime', '2026-03-01T00:00:00'],
    ["json_object('n', 9007199254740993)", 'text', '{"n": 9007199254740993}'],
  ],
  sqlite: [
    ['0.1 + 0.2', 'decimal 1', 0.3],
    ['1 / 3.0', 'float', 1 / 3],
    ["date('2026-03-01', '+1 day')", 'date', '2026-03-02'],
    ['9223372036854775807', 'bigdecimal 0', '9223372036854775807'],
    ["x'00ff'", 'text', 'AP8='],
  ],
};

for (const dialect of DIALECTS) {
  test(`the types that are ${dialect}'s own`, async (context) => {
    const db = await freshDatabase(context, dialect);
    const found = [];
    for (const [sql] of OWN[dialect]) {
      const { codes, onWarning } = warnings();
      const table = await db.query(`select ${sql} as v`, [], { onWarning });
      found.push([sql, ...typesOf(table), table.rows[0].v, ...codes()]);
    }
    expect(found).toEqual(OWN[dialect]);
  });
}

test("MySQL's zero dates, bits and wide booleans lose nothing", async (context) => {
  const db = await freshDatabase(context, 'mysql');
  await db.execute(`set sql_mode = '';
    create table t (day date, at_time datetime, flag bit(1), mask bit(12), level boolean, size enum('s', 'm'), born year);
    insert into t values ('0000-00-00', '0000-00-00', 1, 2049, 3, 'm', 1999)`);
  const { codes, onWarning } = warnings();
  const table = await db.query('select * from t', [], { onWarning });
  expect(cellsOf(table)).toEqual([['0000-00-00', '0000-00-00 00:00:00', true, 2049, 3, 'm', 1999]]);
  expect(codes()).toEqual(['ODD_CELL', 'ODD_CELL']);
});

test("SQLite's values count for more than its declared types", async () => {
  const db = await connected('sqlite::memory:');
  await db.execute(`create table t (qty integer, price decimal(8, 2), seen datetime, day date, count integer, loose, cents numeric(18, 2));
    insert into t values (1, 1.005, 1772323200, '2026-03-01', 1, 1, 0.1 + 0.2),
      (1.5, 2, 1772323201, '2026-03-01 08:00:00', 'n/a', 'x', 12345678901234.56)`);
  const { codes, onWarning } = warnings();
  const table = await db.query('select * from t', [], { onWarning });
  expect(typesOf(table)).toEqual(['decimal 1', 'decimal 3', 'integer', 'datetime', 'integer', 'text', 'decimal 2']);
  expect(cellsOf(table)).toEqual([
    [1, 1.005, 1772323200, '2026-03-01T00:00:00', 1, '1', 0.3],
    [1.5, 2, 1772323201, '2026-03-01T08:00:00', 'n/a', 'x', 12345678901234.56],
  ]);
  expect(codes()).toEqual(['ODD_CELL', 'MIXED_TYPES']);
});

test('DuckDB reads Parquet', async () => {
  const path = `${folder()}/sales.parquet`;
  const db = await connected('duckdb::memory:');
  await db.execute(`copy (select 10.10::decimal(9, 2) as amount, date '2026-03-01' as day) to '${path}'`);
  const table = await db.query('select * from read_parquet(?)', [path]);
  expect([typesOf(table), cellsOf(table)]).toEqual([['decimal 2', 'date'], [[10.1, '2026-03-01']]]);
  expect((await (await connected(`duckdb:${path}`)).query('select * from sales')).rows).toEqual(table.rows);
});
