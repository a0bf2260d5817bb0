import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Report } from 'tallypress';
import { expect, test } from 'vitest';
import { node, root, tallypress } from '../support/calls.ts';
import { connected, DIALECTS, freshUrl } from '../support/databases.js';
import { file, folder } from '../support/folder.js';
import { csvRows } from '../support/formats.ts';
import { series } from './series.js';

async function sales(context, dialect) {
  const url = await freshUrl(context, dialect);
  const db = await connected(url);
  await db.execute(`create table sales (id integer, region varchar(9), amount numeric(8, 2));
    insert into sales values (1, 'North', 10.10), (2, 'North', 9.20), (3, 'South', 5)`);
  await db.close();
  return url;
}

test.for(DIALECTS)('render --db --sql on %s', async (dialect, context) => {
  const query = ['render', '--db', await sales(context, dialect), '--sql'];
  const summary = await tallypress([
    ...query,
    'select * from sales',
    '--group-by',
    'region',
    '--total',
    'amount',
    '--summarize',
  ]);
  expect(summary).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/North\s+19\.30[\s\S]*24\.30/),
  });
  const flags = ['--type', 'id=text', '--sort', 'amount', '--select', 'id', '--format', 'json'];
  const { stdout } = await tallypress([...query, file('all.sql', 'select * from sales;'), ...flags]);
  expect(JSON.parse(stdout)).toEqual([{ id: '3' }, { id: '2' }, { id: '1' }]);
});

test('render runs its query once for all outputs, on the default database', async (context) => {
  const [url, cwd] = [await sales(context, 'sqlite'), folder()];
  const sql = `insert into sales (id) select n from ${series('sqlite', 3000)} returning id, iif(id < 3000, 1, 1.25) as late`;
  const { status, stdout } = await tallypress(['render', '--sql', sql, '-o', 'a.csv', '-o', 'a.html', '-o', '-'], {
    cwd,
    env: { DATABASE_URL: url },
  });
  expect([status, csvRows(readFileSync(join(cwd, 'a.csv'))).at(-1), stdout.includes('1.25')]).toEqual([
    0,
    ['3000', '1.25'],
    true,
  ]);
  expect((await (await connected(url)).query('select count(*) as n from sales')).rows).toEqual([{ n: 3003 }]);
});

test.for([
  [['--db', 'sqlite::memory:'], 2, 'needs a query'],
  [['a.csv', '--sql', 'select 1'], 2, 'not both'],
  [['--sql', 'select 1', '--sheet', 'a'], 2, '--sheet is for reading files'],
  [['--db', 'sqlite::memory:', '--sql', 'select * from nowhere'], 1, 'no such table: nowhere'],
])('render %j is refused', async ([flags, status, message]) => {
  expect(await tallypress(['render', ...flags])).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test("a report's db is closed after the run, unless it was open before", async (context) => {
  const [url, save] = [await sales(context, 'sqlite'), join(folder(), 'sales.csv')];
  let given;
  const data = ({ db }) => {
    given = db;
    return db.stream('select amount from sales where id < ?', [3]);
  };
  expect(await new Report({ name: 'sales', database: url, data, save }).run()).toMatchObject({ rowCount: 2 });
  expect(csvRows(readFileSync(save))).toEqual([['amount'], ['10.10'], ['9.20']]);
  await expect(given.query('select 1')).rejects.toMatchObject({ code: 'DATABASE_CLOSED' });
  await new Report({ name: 'sales', database: await connected(url), data, save }).run();
  expect(await given.query('select 1')).toHaveLength(1);
  const unknown = { name: 'sales', database: 'nowhere', save };
  await expect(new Report({ ...unknown, data }).run()).rejects.toMatchObject({ code: 'UNKNOWN_DATABASE' });
  expect(await new Report({ ...unknown, data: () => [{ a: 1 }] }).run()).toMatchObject({ ok: true });
});

test("a run's signal stops its query", async () => {
  const data = ({ db }) => db.query('select sum(hash(i) % 2) from range(1000000000000) t(i)');
  const report = new Report({ name: 'slow', database: 'duckdb::memory:', data, save: join(folder(), 'a.csv') });
  await expect(report.run({ signal: AbortSignal.timeout(300) })).rejects.toMatchObject({ code: 'ABORTED' });
});

test('the cost-per-visitor example agrees with a count made from the log', async () => {
  const [cwd, example] = [folder(), (name) => root(`examples/cost-per-visitor/${name}`)];
  expect(await node([root('node_modules/jiti/lib/jiti-cli.mjs'), example('main.ts')], { cwd })).toMatchObject({
    status: 0,
    stderr: '',
  });
  const lines = readFileSync(example('access.log'), 'utf8').split('\n');
  const visits = lines.filter((line) => /=spring-search HTTP\/1.1" 200 .*Mozilla/.test(line));
  const visitors = new Set(visits.map((line) => line.split(' ')[0])).size;
  const rows = csvRows(readFileSync(join(cwd, 'out/cost-per-visitor.csv')));
  expect(rows).toContainEqual([
    'spring-search',
    '26.05',
    `${visits.length}`,
    `${visitors}`,
    (Math.round(2605 / visitors) / 100).toFixed(2),
  ]);
  expect(rows).toContainEqual(['banner', '18.00', '', '', '']);
});
