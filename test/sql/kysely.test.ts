import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect, sql } from 'kysely';
import Sqlite from 'libsql';
import mysql from 'mysql2';
import pg from 'pg';
import { connect } from 'tallypress';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { connected, freshUrl } from '../support/databases.js';
import { endless, newMark, runningOn, series, slow } from './series.js';

const DIALECTS = {
  postgres: (url, max) => new PostgresDialect({ pool: new pg.Pool({ connectionString: url, max }) }),
  mysql: (url, max) =>
    new MysqlDialect({ pool: mysql.createPool({ uri: url, connectionLimit: max, decimalNumbers: true }) }),
  sqlite: (url) => new SqliteDialect({ database: new Sqlite(url.slice('sqlite:'.length)) }),
};

describe.each(Object.keys(DIALECTS))("the user's Kysely on %s", (dialect) => {
  /** By default its pool has one connection, so one that is not given back stops the test. */
  async function setUp(context, max = 1) {
    const [url, logged] = [await freshUrl(context, dialect), []];
    const kysely = new Kysely({
      dialect: DIALECTS[dialect](url, max),
      log: ({ query }) => void logged.push(query.sql),
    });
    onTestFinished(() => kysely.destroy());
    const db = await connected(kysely);
    await db.execute('create table t (id bigint, price numeric(10, 2), day date)');
    expect(await db.execute('insert into t values (?, ?, ?)', [1, '10.10', '2026-03-01'])).toEqual({ changed: 1 });
    return { url, kysely, db, logged };
  }

  test('takes text and built queries, and is never closed', async (context) => {
    const { kysely, db, logged } = await setUp(context);
    const rows = [{ id: 1, price: 10.1, day: '2026-03-01' }];
    expect(db.dialect).toBe(dialect);
    expect((await db.query('select * from t where id = ?', [1])).rows).toEqual(rows);
    expect((await db.query(kysely.selectFrom('t').selectAll().where('id', '=', 1))).rows).toEqual(rows);
    await expect(db.query('select nothing from t')).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    await db.close();
    expect(await kysely.selectFrom('t').select('id').execute()).toHaveLength(1);
    expect(logged.every((text) => typeof text === 'string')).toBe(true);
  });

  test('streams, with a query in the middle or a break', async (context) => {
    const { db } = await setUp(context);
    const rows = db.stream(`select n from ${series(dialect, 9000)}`);
    let total = 0;
    for await (const { n } of rows) {
      if (total === 0) await db.snapshot((view) => view.query('select 1'));
      total += n;
    }
    expect(total).toBe(40_504_500);
    for await (const _row of rows) break;
    expect((await db.query('select * from t')).length).toBe(1);
  });

  test('a query stops at the limit on rows, and may still change data', async (context) => {
    const { db } = await setUp(context, 2);
    const mark = newMark();
    const refused = db.query(endless(dialect, mark), [], { limits: { rows: 2500 } });
    await expect(refused).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
    if (dialect !== 'sqlite') await vi.waitFor(async () => expect(await runningOn(db, mark)).toBe(0), 5000);
    const insert = 'insert into t (id) select 2 from one';
    const one = 'with one as (select 1 as n)';
    await db.query(dialect === 'mysql' ? insert.replace('select', `${one} select`) : `${one} ${insert}`);
    await db.query('update t set id = id + 1');
    expect((await db.query('select id from t order by id')).rows).toEqual([{ id: 2 }, { id: 3 }]);
  });

  test('a snapshot is read-only, and leaves a transaction to its owner', async (context) => {
    const { kysely, db } = await setUp(context);
    await expect(db.snapshot((view) => view.query('delete from t'))).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    await kysely.transaction().execute(async (transaction) => {
      await sql`insert into t (id) values (2)`.execute(transaction);
      const inside = await connect(transaction);
      expect((await inside.snapshot((view) => view.query('select * from t'))).length).toBe(2);
    });
    expect((await db.query('select * from t')).length).toBe(2);
  });

  // Kysely's SQLite dialect tells no types, and has no server to stop a statement on.
  if (dialect === 'sqlite') return;

  test('has the types of the database, with no rows too', async (context) => {
    const { db } = await setUp(context);
    expect((await db.query('select id, price, day, price from t where id < 0')).columns).toEqual([
      { name: 'id', type: 'integer' },
      { name: 'price', type: 'decimal', scale: 2 },
      { name: 'day', type: 'date' },
      { name: 'price 2', type: 'decimal', scale: 2 },
    ]);
    expect((await db.query('select 12345678901234567.89 as v')).rows).toEqual([{ v: '12345678901234567.89' }]);
  });

  test('a timeout stops the statement on the server', async (context) => {
    const { db } = await setUp(context, 2);
    const mark = newMark();
    await expect(db.query(slow(dialect, mark), [], { timeout: 200 })).rejects.toMatchObject({ code: 'QUERY_TIMEOUT' });
    await vi.waitFor(async () => expect(await runningOn(db, mark)).toBe(0), 5000);
  });
});
