import fc from 'fast-check';
import initSqlJs from 'sql.js';
import { RowStream, Table } from 'tallypress';
import { expect, test } from 'vitest';

const SQL = await initSqlJs({ useOldExtensionFunctions: false });

const small = fc.option(fc.integer({ min: 0, max: 3 }), { freq: 5 });
const rowsOf = (third) =>
  fc.array(
    fc.record({ k: small, t: fc.option(fc.constantFrom('a', 'b', '1')), [third]: small }, { noNullPrototype: true }),
    { maxLength: 12 },
  );
const tableOf = (rows, third) => Table.from(rows, { types: { k: 'integer?', t: 'text?', [third]: 'integer?' } });
const bag = (rows) => rows.map((row) => JSON.stringify(Object.values(row))).sort();

function query(sql, tables) {
  const db = new SQL.Database();
  for (const [name, { columns, rows }] of Object.entries(tables)) {
    db.run(`create table ${name} (${columns.map((column) => column.name)})`);
    for (const row of rows) db.run(`insert into ${name} values (${columns.map(() => '?')})`, Object.values(row));
  }
  const result = db.exec(sql)[0]?.values ?? [];
  db.close();
  return result;
}

/** Checks an operation of two tables, on a table and on a stream. */
function agrees(third, operate, sql) {
  return fc.assert(
    fc.asyncProperty(rowsOf('x'), rowsOf(third), async (left, right) => {
      const [a, b] = [tableOf(left, 'x'), tableOf(right, third)];
      const expected = bag(query(sql, { a, b }));
      expect(bag(operate(a, b).rows)).toEqual(expected);
      expect(
        bag(
          (await operate(RowStream.from(left, { types: { k: 'integer?', t: 'text?', x: 'integer?' } }), b).toTable())
            .rows,
        ),
      ).toEqual(expected);
    }),
    { numRuns: 60 },
  );
}

test.each(['inner', 'left', 'right', 'full'])(
  '%s joins: natural, by key, by differently named keys, and by predicate',
  async (type) => {
    await agrees('y', (a, b) => a.join(b, { type }), `select k, t, x, y from a natural ${type} join b`);
    await agrees(
      'y',
      (a, b) => a.join(b, { type, on: 'k' }),
      `select k, a.t, x, b.t, y from a ${type} join b using (k)`,
    );
    await agrees('y', (a, b) => a.join(b, { type, on: { x: 'y' } }), `select * from a ${type} join b on x = y`);
    await agrees(
      'y',
      (a, b) => a.join(b, { type, on: ({ x }, { y }) => x !== null && y !== null && x < y }),
      `select * from a ${type} join b on x < y`,
    );
  },
);

test('cross joins', () => agrees('y', (a, b) => a.join(b, { type: 'cross' }), 'select * from a cross join b'));

test.each(['union', 'intersect', 'except'])('%s, without and with duplicates', async (operation) => {
  await agrees('x', (a, b) => a[operation](b.reorderColumns('x')), `select * from a ${operation} select * from b`);
  // SQLite has ALL only for unions. Numbering each row's copies gives it for the others.
  const numbered = (name) => `select *, row_number() over (partition by k, t, x) from ${name}`;
  const sql = `select k, t, x from (${numbered('a')} ${operation === 'union' ? 'union all' : operation} ${numbered('b')})`;
  await agrees('x', (a, b) => a[operation](b, { keepDuplicates: true }), sql);
});

test('sorting', () =>
  fc.assert(
    fc.property(rowsOf('x'), (rows) => {
      const a = tableOf(rows, 'x');
      expect(a.sortBy({ column: 'k', order: 'desc' }, 't').rows.map(Object.values)).toEqual(
        query('select * from a order by k desc nulls last, t nulls last, rowid', { a }),
      );
    }),
  ));

test('aggregates by group', () => {
  const spread = (divisor) => `(sum(x * x) - sum(x) * sum(x) * 1.0 / count(x)) / (${divisor})`;
  const oracle = {
    sum: 'total(x)',
    count: 'count(x)',
    countDistinct: 'count(distinct x)',
    avg: 'round(avg(x), 2)',
    min: 'min(x)',
    max: 'max(x)',
    variance: spread('count(x) - 1'),
    variancePopulation: spread('count(x)'),
    deviation: `sqrt(${spread('count(x) - 1')})`,
    deviationPopulation: `sqrt(${spread('count(x)')})`,
    median:
      '(select avg(x) from (select x, row_number() over (order by x) n, count(*) over () c from a i where i.t is a.t and x not null) where n in ((c + 1) / 2, c / 2 + 1))',
  };
  const summary = Object.fromEntries(Object.keys(oracle).map((aggregate) => [aggregate, { column: 'x', aggregate }]));
  fc.assert(
    fc.property(rowsOf('x'), (rows) => {
      const a = tableOf(rows, 'x');
      const expected = query(`select t, ${Object.values(oracle)} from a group by t order by min(rowid)`, { a });
      expect(a.groupBy('t').summarize(summary).rows.map(Object.values)).toEqual(
        expected.map((row) => row.map((value) => (typeof value === 'number' ? expect.closeTo(value, 9) : value))),
      );
    }),
  );
});
