import { Cube, RowStream, Table } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { DIALECTS, freshDatabase } from '../support/databases.ts';
import { load, loadShop, Shop, shopRows, tableOf } from './shop.ts';

const cubeOf = (dimensions, measures = {}, more = {}) =>
  new Cube({ from: 'facts', dimensions, measures: { n: { type: 'count' }, ...measures }, ...more });
const cells = async (cube, source, query, options) =>
  (await cube.query(source, query, options)).table.rows.map(Object.values);
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

describe.for(['table', ...DIALECTS])('%s', (kind) => {
  async function sourceOf(context, tables) {
    const entries = Object.entries(tables);
    if (kind === 'table') return Object.fromEntries(entries.map(([name, table]) => [name, tableOf(...table)]));
    const db = await freshDatabase(context, kind);
    for (const [name, table] of entries) await load(db, name, ...table);
    return db;
  }
  const hourly = (from, count) => times(count, (at) => ({ at: new Date(Date.parse(from) + at * 36e5).toISOString() }));

  test('days have 23 and 25 hours, and a repeated hour is two bins', async (context) => {
    const rows = [...hourly('2025-03-28', 96), ...hourly('2025-10-24', 96), ...hourly('2018-11-03', 72)];
    const source = await sourceOf(context, { facts: [{ at: 'instant' }, rows] });
    const cube = cubeOf({ at: { type: 'time' } }, {}, { timeZone: 'Europe/Berlin' });
    const ask = (binWidth, min, max, timeZone) =>
      cells(cube, source, { by: [{ dimension: 'at', binWidth }], where: { at: { min, max } }, timeZone });
    expect(await ask('day', '2025-03-29', '2025-03-31')).toEqual([
      ['2025-03-29', 24],
      ['2025-03-30', 23],
    ]);
    expect(await ask('day', '2025-10-25', '2025-10-27')).toEqual([
      ['2025-10-25', 24],
      ['2025-10-26', 25],
    ]);
    expect(await ask('hour', '2025-03-30T01:00', '2025-03-30T04:00')).toEqual([
      ['2025-03-30 01:00', 1],
      ['2025-03-30 03:00', 1],
    ]);
    expect(await ask('hour', '2025-10-26T02:00', '2025-10-26T03:00')).toEqual([
      ['2025-10-26 02:00 +02:00', 1],
      ['2025-10-26 02:00 +01:00', 1],
    ]);
    expect(await ask('6 hours', '2025-10-26', '2025-10-26T12:00')).toEqual([
      ['2025-10-26 00:00', 7],
      ['2025-10-26 06:00', 6],
    ]);
    // This day had no midnight.
    expect(await ask('day', '2018-11-04', '2018-11-05', 'America/Sao_Paulo')).toEqual([['2018-11-04', 23]]);
  });

  test('a wall clock is not shifted, unless it is said to be in UTC', async (context) => {
    const source = await sourceOf(context, { facts: [{ at: 'wall' }, [{ at: '2025-12-31T23:59:59.999600' }]] });
    const cube = cubeOf(
      { at: { type: 'time' }, utc: { type: 'time', column: 'at', utc: true } },
      { last: { type: 'max', column: 'at' } },
    );
    const by = ['at', 'utc'].map((dimension) => ({ dimension, binWidth: 'year' }));
    expect(await cells(cube, source, { by, measures: ['last'], timeZone: 'Asia/Tokyo' })).toEqual([
      ['2025', '2026', '2025-12-31T23:59:59.999600'],
    ]);
  });

  test('thousands of bins of every kind', async (context) => {
    const rows = times(50, (at) => ({
      at: new Date(Date.UTC(2001, 0, 1 + at * 170, 23, 30)).toISOString(),
      x: at * 20.5,
    }));
    const source = await sourceOf(context, { facts: [{ at: 'instant', x: 'float' }, rows] });
    const cube = cubeOf({ at: { type: 'time' }, x: { type: 'number' } }, {}, { timeZone: 'Europe/Berlin' });
    const filled = async (grouper, where) =>
      (await cells(cube, source, { by: [grouper], where })).filter(([, n]) => n > 0);
    const day = new Intl.DateTimeFormat('sv-SE', { timeZone: 'Europe/Berlin' });
    expect(await filled({ dimension: 'at', binWidth: 'day' })).toEqual(
      rows.map(({ at }) => [day.format(new Date(at)), 1]),
    );
    expect(await filled({ dimension: 'at', binWidth: 'month' }, { at: { min: '1800', max: '2200' } })).toHaveLength(50);
    expect(await filled({ dimension: 'x', binWidth: 0.25 })).toEqual(
      rows.map(({ x }) => [`${x.toFixed(2)} – ${(x + 0.25).toFixed(2)}`, 1]),
    );
    expect(await filled({ dimension: 'x', bins: times(1100, (at) => ({ min: at - 1, max: at + 1 })) })).toHaveLength(
      100,
    );
    expect(await filled({ dimension: 'x', bins: times(1100, (at) => ({ min: at, max: at + 0.25 })) })).toHaveLength(25);
  });

  test('sums keep every digit, and a ratio of whole numbers is no whole number', async (context) => {
    const rows = times(999, () => ({ x: 9_999_999_999.99, y: 1 }));
    const source = await sourceOf(context, { facts: [{ x: 'money', y: 'integer' }, [...rows, { x: 0.1, y: 0 }]] });
    const measures = {
      x: { type: 'sum' },
      y: { type: 'sum' },
      huge: { type: 'sum', sql: 'x * 97', value: (row) => row.x * 97, scale: 2 },
      share: { type: 'ratio', of: 'y', to: 'n' },
    };
    const { table } = await cubeOf({}, measures).query(source, { measures: ['x', 'huge', 'share'] });
    expect(table.rows).toEqual([{ x: 9_989_999_999_990.11, huge: '969029999999040.67', share: 0.999 }]);
    expect(table.columns.map(({ type }) => type)).toEqual(['decimal', 'bigdecimal', 'decimal']);
  });

  test('values stay values, and names stay names', async (context) => {
    const odd = ["'; drop table facts; --", 'a\\', '?', '$1', '👩‍💻', '%'];
    const source = await sourceOf(context, {
      facts: [{ 'group by': 'text' }, odd.map((text) => ({ 'group by': text }))],
    });
    const cube = cubeOf({ order: { type: 'category', column: 'group by' } });
    for (const order of odd)
      expect(await cells(cube, source, { by: ['order'], where: { order } })).toEqual([[order, 1]]);
  });

  test('long texts that differ only at the end stay apart', async (context) => {
    const source = await sourceOf(context, { facts: [{ end: 'text' }, [{ end: 'a' }, { end: 'A' }, { end: 'a' }]] });
    const start = 'x'.repeat(3000);
    const sql = { mysql: `concat('${start}', facts.end)`, sqlite: `'${start}' || "end"` };
    const field = { sql: { ...sql, postgres: sql.sqlite, duckdb: sql.sqlite }, value: (row) => start + row.end };
    const cube = cubeOf({ text: { type: 'category', ...field } }, { texts: { type: 'countDistinct', ...field } });
    const { table } = await cube.query(source, { by: ['text'], measures: ['n', 'texts'] });
    expect([table.rows.map(({ n }) => n), table.totals.texts]).toEqual([[2, 1], 2]);
  });

  test('no facts', async (context) => {
    const source = await sourceOf(context, { facts: [{ at: 'wall', x: 'money' }, []] });
    const cube = cubeOf(
      { at: { type: 'time' }, x: { type: 'number' } },
      { sum: { type: 'sum', column: 'x' }, avg: { type: 'avg', column: 'x' } },
    );
    const { table } = await cube.query(source, { by: ['at', 'x'], measures: ['n', 'sum', 'avg'] });
    expect([table.rows, table.totals]).toEqual([[], { n: 0, sum: 0, avg: null }]);
  });

  test('a wrong column, a wrong type and a to-one join that is to-many are errors', async (context) => {
    const source = await sourceOf(context, {
      facts: [{ name: 'text', kind: 'integer' }, [{ name: 'a', kind: 1 }]],
      kinds: [{ id: 'integer' }, [{ id: 1 }, { id: 1 }]],
    });
    const dimensions = { nmae: { type: 'category' }, name: { type: 'time' }, id: { type: 'category', join: 'kinds' } };
    const cube = cubeOf(dimensions, {}, { joins: { kinds: { on: { kind: 'id' } } } });
    await expect(cube.query(source, { by: ['nmae'] })).rejects.toMatchObject({ code: 'UNKNOWN_COLUMN' });
    await expect(cube.query(source, { by: ['name'] })).rejects.toThrow(/needs times/);
    await expect(cube.query(source, { by: ['id'] })).rejects.toThrow(/would count facts twice/);
  });
});

test.for(DIALECTS)('%s: a cube is inferred from columns and foreign keys', async (dialect, context) => {
  const db = await freshDatabase(context, dialect);
  await db.execute('create table authors (id integer primary key, town varchar(9), name varchar(9))');
  await db.execute(`create table posts (id integer primary key, topic varchar(9), likes integer, day date,
    author_id integer, foreign key (author_id) references authors (id))`);
  await db.execute("insert into authors values (1, 'Oslo', 'Ann'), (2, 'Lima', 'Ann')");
  await db.execute(
    "insert into posts values (1, 'a', 3, '2026-01-01', 1), (2, 'a', 4, '2026-01-02', 2), (3, 'b', 5, null, 2)",
  );
  const cube = await Cube.infer(db, 'posts');
  const kinds = Object.entries(cube.definition.dimensions).map(([name, { type }]) => `${name} ${type}`);
  expect(kinds).toEqual(['topic category', 'likes number', 'day time', 'author category']);
  expect(await cells(cube, db, { by: ['author'], measures: ['count', 'likesAvg'] })).toEqual([
    ['Ann', 1, 1, 3],
    ['Ann', 2, 2, 4.5],
  ]);
});

test('a cube is inferred from a Table, with durations and long numbers', async () => {
  const rows = [
    { who: 'a', hours: '8:30', big: '90071992547409931' },
    { who: 'a', hours: '20:00', big: '90071992547409932' },
  ];
  const table = Table.from(rows, { types: { hours: 'duration', big: 'bigdecimal' } });
  const cube = await Cube.infer(table);
  expect(await cells(cube, table, { by: ['who'], measures: ['hoursSum', 'bigSum'] })).toEqual([
    ['a', 102_600, '180143985094819863'],
  ]);
  const by = [
    { dimension: 'hours', bins: [{ min: '8:30', max: '9:00' }] },
    { dimension: 'big', binWidth: 1 },
  ];
  expect(await cells(cube, table, { by })).toEqual([['8:30 – 9:00', '90071992547409931 – 90071992547409932', 1]]);
});

test('expressions over a long stream take their types from all of its rows', async () => {
  const rows = times(25_000, (n) => ({ n }));
  const late = (early, last) => (row) => (row.n < 24_000 ? early : last);
  class Money {
    toString = () => '0.125';
  }
  const measures = {
    places: { type: 'sum', value: late(1, 0.25) },
    thirds: { type: 'max', value: late(0.25, 1 / 3) },
    empty: { type: 'sum', value: late(null, 2) },
    money: { type: 'sum', valueType: 'decimal', value: late(1, new Money()) },
    time: { type: 'min', value: late('2026-03-01', '2026-03-01T08:00:00') },
    wrong: { type: 'sum', valueType: 'integer', value: late(1, 'x') },
  };
  const [cube, query] = [cubeOf({}, measures), { measures: Object.keys(measures).slice(0, -1) }];
  const { columns, rows: figures } = (await cube.query(RowStream.from(rows), query)).table;
  expect(figures).toEqual([{ places: 24_250, thirds: 1 / 3, empty: 2000, money: 24_125, time: '2026-03-01T00:00:00' }]);
  expect(columns).toEqual((await cube.query(Table.from(rows), query)).table.columns);
  await expect(cube.query(RowStream.from(rows), { measures: ['wrong'] })).rejects.toThrow('Row 24001 ');
});

test('the database gets bound values and only the joins that are needed, and sends only groups', async (context) => {
  const db = await freshDatabase(context, 'sqlite');
  await loadShop(db, shopRows());
  const seen = [];
  const watch = (queries) => ({
    dialect: queries.dialect,
    async query(compiled, ...rest) {
      const table = await queries.query(compiled, ...rest);
      seen.push({ sql: compiled.sql, rows: table.length });
      return table;
    },
  });
  const watched = { snapshot: (use) => db.snapshot((queries) => use(watch(queries))) };
  await Shop.query(watched, {
    by: ['country'],
    measures: ['mean'],
    where: { region: { not: 'Atlantis' }, amount: { max: 987.65 } },
  });
  expect(seen.map(({ sql }) => sql).join()).not.toMatch(/Atlantis|987|"lines"|"tags"/);
  expect(Math.max(...seen.map(({ rows }) => rows))).toBeLessThanOrEqual(4);
});

test('SQLite: untyped columns go by their values, odd cells warn, and mixed clocks are an error', async (context) => {
  const db = await freshDatabase(context, 'sqlite');
  await db.execute(`create table facts (day text, x numeric, at text);
    insert into facts values ('2026-01-01', 0.1, '2026-01-01 10:00'), ('2026-01-02', 0.25, '2026-01-01T10:00Z'), ('soon', '', null)`);
  const cube = cubeOf({ day: { type: 'time' }, at: { type: 'time' } }, { x: { type: 'avg' } });
  const warnings = [];
  const onWarning = ({ code, column }) => warnings.push([code, column]);
  expect(
    await cells(cube, db, { by: [{ dimension: 'day', binWidth: 'year' }], measures: ['x'] }, { onWarning }),
  ).toEqual([
    ['2026', 0.18],
    [null, null],
  ]);
  expect(warnings).toEqual([
    ['ODD_CELL', 'day'],
    ['ODD_CELL', 'x'],
  ]);
  await expect(cube.query(db, { by: ['at'] })).rejects.toThrow(/utc: true/);
  await expect(cube.query(await db.query('select * from facts limit 2'), { by: ['at'] })).rejects.toThrow(/utc: true/);
});

test.for(['postgres', 'duckdb', 'mysql'])(
  '%s: expressions, long numbers, durations and short floats',
  async (dialect, context) => {
    const db = await freshDatabase(context, dialect);
    await db.execute(`create table facts (big decimal(30, 2), x decimal(8, 2), span time, f float4, flag boolean)`);
    await db.execute(
      `insert into facts values (12345678901234567890.01, 1.15, '08:30:00', 0.7, true), (0.02, 2, '20:00:00', 0.1, false)`,
    );
    const measures = {
      big: { type: 'sum' },
      part: { type: 'sum', sql: 'x * 0.7' },
      span: { type: 'sum' },
      flags: { type: 'sum', column: 'flag', valueType: 'integer' },
      tenths: { type: 'sum', column: 'f', scale: 1 },
    };
    const cube = cubeOf({ f: { type: 'number' }, long: { type: 'category', column: 'big' } }, measures);
    expect(await cells(cube, db, { measures: Object.keys(measures) })).toEqual([
      ['12345678901234567890.03', 2.205, 102_600, 1, 0.8],
    ]);
    expect(await cells(cube, db, { by: ['long'], where: { f: { min: 0.7 } } })).toEqual([
      ['12345678901234567890.01', 1],
    ]);
  },
);
