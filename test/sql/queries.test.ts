import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { connected, DIALECTS, freshDatabase, freshUrl } from '../support/databases.js';
import { file, folder } from '../support/folder.js';

const ids = (table) => table.rows.map((row) => row.id);

async function fill(db) {
  await db.execute(`create table parts (id integer primary key, name varchar(80), added date, sold boolean);
    insert into parts values (1, 'bolt', '2026-01-31', true), (2, 'nut?', '2026-02-01', false), (3, null, null, null);`);
  return db;
}

describe.each(DIALECTS)('%s', (dialect) => {
  const parts = async (context) => fill(await freshDatabase(context, dialect));

  test('executes and queries with bound values', async (context) => {
    const db = await parts(context);
    const name = "x'); drop table parts; -- \\ ? $1 東京 😀";
    const insert = 'insert into parts values (?, ?, ?, ?)';
    expect(await db.execute(insert, [4n, name, '2026-03-01', true])).toEqual({ changed: 1 });
    const table = await db.query('select * from parts where added >= ? and sold = ? limit ?', ['2026-02-01', true, 5]);
    expect(table.rows).toEqual([{ id: 4, name, added: '2026-03-01', sold: true }]);
    expect(await db.execute('update parts set name = ? where id < ?', [null, 3])).toEqual({ changed: 2 });
    expect(await db.execute('create table other (id integer)')).toEqual({ changed: 0 });
    expect(db.dialect).toBe(dialect);
  });

  test('a transaction counts all that it changes, and one that fails is rolled back', async (context) => {
    const db = await parts(context);
    const failing = db.execute('begin; delete from parts; select * from nowhere; commit');
    await expect(failing).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    await expect(failing).rejects.not.toThrow('created empty');
    expect(ids(await db.query('select id from parts order by id'))).toEqual([1, 2, 3]);
    const script = 'begin; delete from parts where id = 1; update parts set sold = true; commit';
    expect(await db.execute(script)).toEqual({ changed: 3 });
    expect(ids(await db.snapshot((view) => view.query('select id from parts order by id')))).toEqual([2, 3]);
  });

  test('"? is null" makes a filter optional', async (context) => {
    const db = await parts(context);
    const sql = 'select id from parts where (? is null or id = ?) and ? is not null order by id';
    expect(ids(await db.query(sql, [null, null, new Date()]))).toEqual([1, 2, 3]);
    expect(ids(await db.query(sql, [2, 2, Buffer.from([0, 255])]))).toEqual([2]);
  });

  test('finds no ? in strings, names or comments', async (context) => {
    const db = await parts(context);
    const own = {
      sqlite: 'id as [a?], id as `b?`',
      mysql: "'\\'?' as `a?`, \"?\" as b # ?\n",
      postgres: "E'\\'?' as a, $x$ $$ ? $x$ as b, '\\' as c$d$ /* /* ? */ ? */, '{\"k\":1}'::jsonb ?? 'k' as e",
      duckdb: "E'\\'?' as a, $$?$$ as b /* /* ? */ ? */",
    }[dialect];
    const sql = `select id, 'it''s ?;' as "why?", ${own} -- what's this?\n from parts /* ?; */ where name = 'nut?' and id=?;`;
    expect((await db.query(sql, [2])).rows).toMatchObject([{ id: 2, 'why?': "it's ?;" }]);
  });

  test('spreads a list over "in (?)", even an empty one', async (context) => {
    const db = await parts(context);
    const where = async (condition, ...values) =>
      ids(await db.query(`select id from parts where ${condition} order by id`, values));
    expect(await where('id in (?) and id > ?', [1, 2, 9], 1)).toEqual([2]);
    expect(await where('name IN ( ? )', ['bolt'])).toEqual([1]);
    expect(await where('id in (?)', [])).toEqual([]);
    expect(await where('name not in (?)', [])).toEqual([1, 2, 3]);
    const any = where('id = any(?)', [1, 3]);
    if (dialect === 'postgres' || dialect === 'duckdb') expect(await any).toEqual([1, 3]);
    else await expect(any).rejects.toThrow('only for the ? of "in (?)"');
  });

  test('refuses what cannot be bound or run', async (context) => {
    const db = await freshDatabase(context, dialect);
    for (const [sql, values, message] of [
      ['select ?, ?', [1], 'has 2 ? for parameters, but the list of values has 1'],
      ['select 1', [1], 'has 0 ?'],
      ['select ?', [undefined], 'Parameter 1 is undefined'],
      ['select ?, ?', [1, Number.NaN], 'Parameter 2 is NaN'],
      ['select ?', [new Date('')], 'an invalid Date'],
      ['select ?', [{ a: 1 }], 'JSON.stringify'],
      ['select ?1', [1], 'as ?, not ?1'],
      ['select 1', { timeout: 5 }, 'must be a list'],
      ['select 1; select 2', [], 'holds several'],
      [' -- nothing\n;', [], 'is empty'],
      [undefined, [], 'must be SQL'],
    ]) {
      await expect(db.query(sql, values)).rejects.toMatchObject({
        code: 'INVALID_QUERY',
        message: expect.stringContaining(message),
      });
    }
    await expect(db.query('select 1', [], { timeOut: 1 })).rejects.toThrow('Did you mean "timeout"');
    await expect(db.query('selec 1')).rejects.toMatchObject({ code: 'QUERY_FAILED' });
    expect((await db.query({ sql: 'select 1 as id', parameters: [] })).rows).toEqual([{ id: 1 }]);
  });

  test('reads SQL from a file', async (context) => {
    const db = await parts(context);
    const path = file('one part.sql', '\ufeff-- One part\nselect id from parts where id = ?;\n');
    for (const sql of [path, pathToFileURL(path), pathToFileURL(path).href])
      expect(ids(await db.query(sql, [2]))).toEqual([2]);
    await expect(db.query(join(folder(), 'none.sql'))).rejects.toMatchObject({ code: 'FILE_NOT_FOUND' });
    const bad = file('bad.sql', 'select id,\n  nmae\nfrom parts');
    await expect(db.query(bad)).rejects.toMatchObject({
      code: 'QUERY_FAILED',
      file: bad,
      ...(dialect === 'postgres' && { line: 2 }),
    });
  });

  test('a snapshot sees no later write, and makes none', async (context) => {
    const db = await parts(context);
    if (dialect === 'sqlite') await db.execute('pragma journal_mode = wal');
    const all = 'select id from parts order by id';
    const ended = await db.snapshot(async (view) => {
      await db.execute('delete from parts where id = 1');
      const seen = await Promise.all([
        view.query(all),
        view.stream(all).toTable(),
        view.snapshot((same) => same.query(all)),
      ]);
      expect(seen.map(ids)).toEqual([
        [1, 2, 3],
        [1, 2, 3],
        [1, 2, 3],
      ]);
      expect(ids(await db.query(all))).toEqual([2, 3]);
      await expect(view.query('delete from parts')).rejects.toMatchObject({ code: 'QUERY_FAILED' });
      return view;
    });
    await expect(ended.query(all)).rejects.toThrow('The snapshot has ended');
    await expect(db.snapshot(() => Promise.reject(new Error('mine')))).rejects.toThrow('mine');
    expect(ids(await db.snapshot((view) => view.query(all)))).toEqual([2, 3]);
  });

  test('serves many queries and snapshots at once', async (context) => {
    const db = await parts(context);
    const one = (queries, n) => queries.query('select id from parts where id = ?', [(n % 3) + 1]);
    const numbers = Array.from({ length: 60 }, (_, n) => n);
    const tables = await Promise.all(numbers.map((n) => (n % 2 ? one(db, n) : db.snapshot((view) => one(view, n)))));
    expect(tables.flatMap(ids)).toEqual(numbers.map((n) => (n % 3) + 1));
  });

  test('keeps its data after close, and takes no more queries', async (context) => {
    const url = await freshUrl(context, dialect);
    const db = await fill(await connected(url));
    await db.close();
    await db.close();
    await expect(db.query('select 1')).rejects.toMatchObject({ code: 'DATABASE_CLOSED' });
    expect((await (await connected(url)).query('select * from parts')).length).toBe(3);
  });
});

test('a write to SQLite in memory waits for a snapshot to end', async () => {
  const db = await fill(await connected('sqlite::memory:'));
  let write;
  await db.snapshot(async (view) => {
    write = db.execute('delete from parts');
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect((await view.query('select * from parts')).length).toBe(3);
  });
  expect(await write).toEqual({ changed: 3 });
  await expect((await connected('sqlite::memory:')).query('select * from parts')).rejects.toThrow('no such table');
  await expect(db.query('select * from parts where id = :id')).rejects.toThrow('as ?, not :id');
});

test('a column name that mysql2 refuses is named, with the remedy', async (context) => {
  const db = await freshDatabase(context, 'mysql');
  const refusal = { code: 'QUERY_FAILED', column: '__proto__', message: expect.stringContaining('another name') };
  await expect(db.query('select 1 as __proto__')).rejects.toMatchObject(refusal);
  expect(ids(await db.query('select 1 as id'))).toEqual([1]);
});
