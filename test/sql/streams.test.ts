import { render } from 'tallypress';
import { describe, expect, test, vi } from 'vitest';
import { range, warnings } from '../support/calls.ts';
import { connected, DIALECTS, freshDatabase, freshUrl } from '../support/databases.js';
import { endless, newMark, runningOn, series, slow } from './series.js';

const one = async (db) => (await db.query('select 1 as n')).rows[0].n;

describe.each(DIALECTS)('%s', (dialect) => {
  async function numbers(context, count = 5000) {
    const url = await freshUrl(context, dialect);
    const db = await connected(url);
    await db.execute(`create table t (n bigint); insert into t select n from ${series(dialect, count)}`);
    return { db, url };
  }

  test('a stream runs only when read, and again each time', async (context) => {
    const db = await freshDatabase(context, dialect);
    const rows = db.stream('select n from later where n > ?', [0]);
    await db.execute(`create table later as select n from ${series(dialect, 3000)}`);
    expect(await rows.sum('n')).toBe(4_501_500);
    await db.execute('delete from later where n > 2');
    expect(await rows.sum('n')).toBe(3);
  });

  test('an early break frees the connection and its locks', async (context) => {
    const { db, url } = await numbers(context, 50_000);
    for (const _ of range(12)) for await (const _row of db.stream('select * from t')) break;
    await db.snapshot(async (view) => {
      for await (const _row of view.stream('select * from t')) break;
      expect(await view.stream('select * from t').slice(0, 2).toTable()).toHaveLength(2);
      expect((await view.query('select count(*) as n from t')).rows).toEqual([{ n: 50_000 }]);
    });
    await (await connected(url)).execute('drop table t', [], { timeout: 4000 });
    expect(await one(db)).toBe(1);
  });

  test('other statements run while streams are open, and no row is lost', async (context) => {
    const { db } = await numbers(context);
    const interleave = async (queries, between) => {
      const readers = range(12, () => queries.stream('select n from t order by n')[Symbol.asyncIterator]());
      for (const reader of readers) expect((await reader.next()).value).toEqual({ n: 1 });
      await between();
      for (const reader of readers) {
        const rest = [];
        for (let next = await reader.next(); !next.done; next = await reader.next()) rest.push(next.value.n);
        expect(rest).toEqual(range(4999, (at) => at + 2));
      }
    };
    await db.snapshot((view) => interleave(view, () => one(view)));
    await interleave(db, () => db.execute('insert into t values (0)'));
  });

  test('an error after the first rows is an error, not an end', async (context) => {
    const db = await freshDatabase(context, dialect);
    const count = dialect === 'duckdb' ? 900_000 : 5000;
    const overflow = dialect === 'sqlite' ? 'abs(-9223372036854775807 - n / n)' : '9223372036854775807 + n';
    const sql = `select case when n = ${count} then ${overflow} else n end as v from ${series(dialect, count)}`;
    await expect(db.stream(sql).sum('v')).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    await expect(db.snapshot((view) => view.stream(sql).sum('v'))).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    const reason = /overflow|out of range/i;
    await expect(db.query(sql)).rejects.toThrow(reason);
    await expect(db.snapshot((view) => view.query(sql))).rejects.toThrow(reason);
    await expect(db.stream('select nothing from nowhere').toTable()).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    expect(await one(db)).toBe(1);
  });

  test('a query stops at the limit on rows, and its connection and snapshot go on', async (context) => {
    const { db } = await numbers(context);
    const mark = newMark();
    const stopped = async (queries) => {
      const refused = queries.query(endless(dialect, mark), [], { limits: { rows: 2500 } });
      await expect(refused).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
      return (await queries.query('select n from t', [], { limits: { rows: 5000 } })).sum('n');
    };
    expect(await stopped(db)).toBe(12_502_500);
    const inSnapshot = await db.snapshot(async (view) => {
      // SQLite would make the write wait for the snapshot.
      if (dialect !== 'sqlite') await db.execute('delete from t');
      return [await stopped(view), await stopped(view)];
    });
    expect(inSnapshot).toEqual([12_502_500, 12_502_500]);
    if (dialect === 'postgres' || dialect === 'mysql') expect(await runningOn(db, mark)).toBe(0);
  });

  test('a late value that outgrows its column is refused, unless the rows are scanned', async (context) => {
    const { db } = await numbers(context);
    await db.execute('insert into t values (9007199254740993)');
    const sql = 'select n, case when n > 4000 then n end as late from t order by n';
    const options = { scan: false, onWarning: () => {} };
    await expect(db.stream(sql, [], options).toTable()).rejects.toThrow(
      /Row 5001 of column "n" holds "9007199254740993".*scan: true/,
    );
    const { columns, rows } = await db.query(sql);
    expect(rows.at(-1).n).toBe('9007199254740993');
    expect(await db.stream(sql, [], { scan: true }).toTable()).toMatchObject({ columns, rows });
    expect((await db.stream(sql, [], { defaultType: 'bigdecimal?' }).toTable()).rows).toEqual(rows);
  });

  test('computed columns stream as they load, whatever their first rows hold', async (context) => {
    const { db } = await numbers(context);
    for (const early of ['0', '1.5', 'null']) {
      const sql = `select case when n < 4000 then ${early} else n * 0.125 end as v from t order by n`;
      for (const options of [{}, { types: { v: 'decimal?' } }]) {
        expect(await render(db.stream(sql, [], options), 'csv')).toBe(
          await render(await db.query(sql, [], options), 'csv'),
        );
      }
    }
  });

  test('a signal or close() ends a paused stream with an error', async (context) => {
    const { db } = await numbers(context);
    const controller = new AbortController();
    const read = async (rows, meanwhile) => {
      for await (const { n } of rows) if (n === 1) await meanwhile();
    };
    const sql = 'select n from t order by n';
    const { signal } = controller;
    await expect(read(db.stream(sql, [], { signal }), () => controller.abort())).rejects.toMatchObject({
      code: 'ABORTED',
    });
    await expect(db.execute('delete from t', [], { signal })).rejects.toMatchObject({ code: 'ABORTED' });
    await expect(render(db.stream(sql), 'csv', { signal })).rejects.toMatchObject({ code: 'ABORTED' });
    await expect(read(db.stream(sql), () => db.close())).rejects.toMatchObject({ code: 'DATABASE_CLOSED' });
  });

  test('a timeout stops the statement', async (context) => {
    const db = await freshDatabase(context, dialect);
    const mark = newMark();
    // SQLite can be stopped only between rows.
    const sql = dialect === 'sqlite' ? `select n from ${series(dialect, 1e12)}` : slow(dialect, mark);
    const timedOut = { code: 'QUERY_TIMEOUT', message: expect.stringContaining('after 100 ms') };
    await expect(db.query(sql, [], { timeout: 100 })).rejects.toMatchObject(timedOut);
    await expect(db.stream(sql, [], { timeout: 100 }).summarize({ n: 'count' })).rejects.toMatchObject(timedOut);
    await expect(db.snapshot((view) => view.query(sql, [], { timeout: 100 }))).rejects.toMatchObject(timedOut);
    if (dialect !== 'sqlite') await expect(db.execute(sql, [], { timeout: 100 })).rejects.toMatchObject(timedOut);
    if (dialect === 'postgres' || dialect === 'mysql')
      await vi.waitFor(async () => expect(await runningOn(db, mark)).toBe(0), 5000);
    expect(await one(db)).toBe(1);
  });
});

test.for(['postgres', 'mysql'])('%s stops a statement when its signal fires', async (dialect, context) => {
  const db = await freshDatabase(context, dialect);
  const [mark, controller] = [newMark(), new AbortController()];
  const outcome = db.query(slow(dialect, mark), [], { signal: controller.signal }).catch((error) => error.code);
  await vi.waitFor(async () => expect(await runningOn(db, mark)).toBe(1), 5000);
  controller.abort();
  expect(await outcome).toBe('ABORTED');
  await vi.waitFor(async () => expect(await runningOn(db, mark)).toBe(0), 5000);
});

test('more decimal places late in a stream are never rounded away', async (context) => {
  const db = await freshDatabase(context, 'postgres');
  const sql = `select case when n < 3000 then 1.5 else 1.125 end as v from ${series('postgres', 3000)}`;
  await expect(db.stream(sql, [], { scan: false }).sum('v')).rejects.toThrow('decimal with 1 decimal place.');
  expect(await db.stream(sql).sum('v')).toBe(4499.625);
});

test('a scan types the loose columns of SQLite as a query does', async () => {
  const db = await connected('sqlite::memory:');
  const late = (early, last) => `case when n < 4000 then ${early} else ${last} end`;
  const sql = `select ${late('n', '0.125')} as a, ${late('0.5', '1 / 3.0')} as b, ${late('n', "'x'")} as c,
    ${late("'2026-03-01'", "'2026-03-01T08:00:00'")} as d, ${late("'1.5'", "'1.25'")} as e from ${series('sqlite', 4000)}`;
  const [loaded, scanned] = [warnings(), warnings()];
  const types = { e: 'decimal' };
  const { columns, rows } = await db.query(sql, [], { types, onWarning: loaded.onWarning });
  expect(await db.stream(sql, [], { types, scan: true, onWarning: scanned.onWarning }).toTable()).toMatchObject({
    columns,
    rows,
  });
  expect([loaded.codes(), scanned.codes()]).toEqual([['MIXED_TYPES'], ['MIXED_TYPES']]);
});
