import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { inspect } from 'node:util';
import { connect, defineConfig } from 'tallypress';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure, node, root } from '../support/calls.ts';
import { connected, DIALECTS, freshUrl } from '../support/databases.js';
import { folder } from '../support/folder.js';
import { proxyFor } from './proxy.js';
import { series, slow } from './series.js';

const everything = (value) => inspect(value, { depth: 20, showHidden: true });
const script = (code, options) =>
  node(
    ['--input-type=module', '-e', `import { connect } from ${JSON.stringify(root('dist/index.js'))}; ${code}`],
    options,
  );

describe.each(['postgres', 'mysql'])('%s', (dialect) => {
  async function proxied(context) {
    const proxy = await proxyFor(await freshUrl(context, dialect));
    return { proxy, db: await connected(proxy.url) };
  }
  const wide = `select n, repeat('x', 1000) as pad from ${series(dialect, 100_000)}`;
  const lost = { code: 'CONNECTION_FAILED' };

  test('a paused reader pauses the server', async (context) => {
    const { db, proxy } = await proxied(context);
    for await (const _row of db.stream(wide)) {
      await setTimeout(700);
      expect(proxy.received()).toBeLessThan(30e6);
      break;
    }
    await db.close();
    await vi.waitFor(() => expect(proxy.open()).toBe(0), 5000);
  });

  test('a lost connection fails what was using it, and the next query gets a new one', async (context) => {
    const { db, proxy } = await proxied(context);
    const works = async () => expect((await db.query('select 1 as n')).rows).toEqual([{ n: 1 }]);
    proxy.cut();
    await setTimeout(100);
    await works();
    const brief = slow(dialect).replace('60', '1');
    for (const start of [() => db.query(brief), () => db.execute(brief), () => db.stream(brief).toTable()]) {
      await expect(Promise.all([start(), setTimeout(100).then(proxy.cut)])).rejects.toMatchObject(lost);
      await works();
    }
    const reading = async () => {
      for await (const _row of db.stream(wide)) proxy.cut();
    };
    await expect(reading()).rejects.toMatchObject(lost);
    const inSnapshot = db.snapshot(async (view) => {
      proxy.cut();
      await setTimeout(100);
      return view.query('select 1');
    });
    await expect(inSnapshot).rejects.toMatchObject(lost);
    await works();
  });

  test('a timeout ends the wait for a server that has gone quiet', async (context) => {
    const { db, proxy } = await proxied(context);
    proxy.silence();
    await expect(db.query('select 1', [], { timeout: 50 })).rejects.toMatchObject({ code: 'QUERY_TIMEOUT' });
    expect((await db.query('select 1')).length).toBe(1);
  });

  test('no password is shown', async (context) => {
    const proxy = await proxyFor(await freshUrl(context, dialect));
    const url = Object.assign(new URL(proxy.url), { username: 'no_such_user', password: 'hunter%402' });
    const refused = await failure(connect(url));
    proxy.stop();
    const unreached = await failure(connect(`${url}${url.search ? '&' : '?'}password=hunter3`));
    for (const error of [refused, unreached]) {
      expect(error).toMatchObject({ ...lost, message: expect.stringContaining(`no_such_user@${url.host}`) });
      expect(everything(error)).not.toContain('hunter');
    }
    const db = await connected(await freshUrl(context, dialect));
    expect(everything(db)).toMatch(/^Database <\w+:\/\/[^:]*@[^?]*>$/);
    expect(JSON.stringify(db)).toBe('{}');
  });
});

test.for([
  'postgres://ada:hunter#2@127.0.0.1/shop',
  'postgres://ada:12/hunter@127.0.0.1/shop',
  'mysql://ada:12?hunter@127.0.0.1/shop',
  'mysql://ada:hunter%zz@127.0.0.1/shop',
  'postgres://ada:hunter@127.0.0.1:port/shop',
  'postgres:ada:hunter@127.0.0.1',
  'oracle://ada:hunter@127.0.0.1/shop',
  'ada:hunter@127.0.0.1/shop',
  'host=127.0.0.1 password=hunter',
  { password: 'hunter' },
])('a malformed source is refused and not repeated: %s', async (source) => {
  const error = await failure(connect(source));
  expect(error.code).toBe('INVALID_OPTIONS');
  expect(everything(error)).not.toContain('hunter');
});

test.for(DIALECTS)('a forgotten close() does not keep the process alive on %s', async (dialect, context) => {
  const code = `const db = await connect(); await db.snapshot((view) => view.query('select 1'));
    await db.stream(process.env.SQL)[Symbol.asyncIterator]().next();
    console.log((await db.query('select 2 as n')).rows[0].n);`;
  const env = { DATABASE_URL: await freshUrl(context, dialect), SQL: `select n from ${series(dialect, 100_000)}` };
  expect(await script(code, { env, cwd: folder() })).toMatchObject({ status: 0, stdout: '2\n', stderr: '' });
});

test('a misspelt path is named as the cause', async () => {
  const path = join(folder(), 'shpo.db');
  const db = await connected(`sqlite:${path}`);
  for (const queries of [
    db.query('select * from orders'),
    db.snapshot((view) => view.query('select * from orders')),
  ].map(failure)) {
    expect(await queries).toMatchObject({ code: 'FILE_NOT_FOUND', file: path });
  }
  expect(existsSync(path)).toBe(false);
  await db.execute('create table orders (id integer)');
  expect((await db.snapshot((view) => view.query('select * from orders'))).columns).toHaveLength(1);
  await expect((await connected(`duckdb:${path}x`)).query('select * from orders')).rejects.toThrow('did not exist');
  await expect((await connected(`sqlite:${path}x/a.db`)).execute('select 1')).rejects.toThrow('Cannot open');
});

test('names come from the config file, and its paths count from its folder', async () => {
  const project = folder({
    'tallypress.config.mjs':
      "export default { databases: { default: 'sqlite:data/a.db', archive: 'sqlite:b.db', live: undefined } };",
  });
  mkdirSync(join(project, 'data'));
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('TALLYPRESS_CONFIG', join(project, 'tallypress.config.mjs'));
  vi.stubEnv('DATABASE_URL', 'duckdb::memory:');
  for (const name of [undefined, 'archive']) await (await connected(name)).execute('create table t (a)');
  expect(['data/a.db', 'b.db'].map((name) => existsSync(join(project, name)))).toEqual([true, true]);
  await expect(connect('archiv')).rejects.toMatchObject({
    code: 'UNKNOWN_DATABASE',
    message: expect.stringContaining('"archive"'),
  });
  await expect(connect('live')).rejects.toThrow('environment variable');
  await expect(connect('shop.db')).rejects.toThrow('write sqlite:shop.db');
  vi.stubEnv('TALLYPRESS_CONFIG', '');
  expect((await connected()).dialect).toBe('duckdb');
  vi.stubEnv('DATABASE_URL', '');
  await expect(connect()).rejects.toThrow('Set DATABASE_URL');
  expect(everything(await failure(() => defineConfig({ databases: 'mysql://a:hunter@b/c' })))).not.toContain('hunter');
});

test('a driver loads on first use, and a missing one gives the install command', async () => {
  const code = `const { createRequire, Module } = await import('node:module');
    console.log(Object.keys(createRequire(process.execPath).cache).filter((path) => /pg|mysql2|libsql|duckdb/.test(path.split('node_modules')[1])));
    Module._resolveFilename = () => { throw new Error('not installed'); };
    for (const url of ['postgres://127.0.0.1/a', 'mysql://127.0.0.1/a', 'sqlite::memory:', 'duckdb::memory:'])
      await connect(url).catch((error) => console.log(error.code, error.message.split(': ').at(-1)));`;
  const installs = ['pg pg-cursor', 'mysql2', 'libsql', '@duckdb/node-api'].map(
    (name) => `MISSING_PACKAGE npm install ${name}`,
  );
  expect((await script(code)).stdout.trim().split('\n')).toEqual(['[]', ...installs]);
});
