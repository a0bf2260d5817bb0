import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { connect } from 'tallypress';
import { onTestFinished } from 'vitest';
import { folder } from './folder.js';

export const DIALECTS = ['sqlite', 'duckdb', 'postgres', 'mysql'];

const VARIABLES = { postgres: 'TEST_POSTGRES_URL', mysql: 'TEST_MYSQL_URL' };
const announced = new Set();

/** Whether tests can use this kind of database. It says so once when they cannot, and in CI that is a failure. */
export function available(dialect) {
  const variable = VARIABLES[dialect];
  if (!variable || process.env[variable]) return true;
  if (process.env.CI) throw new Error(`${variable} is not set, and CI skips nothing`);
  if (!announced.has(dialect)) console.warn(`Skipped the tests on ${dialect}: ${variable} is not set.`);
  announced.add(dialect);
  return false;
}

/** An empty schema or database on a server, with a name of its own. */
async function onServer(dialect) {
  const name = `tallypress_${randomBytes(6).toString('hex')}`;
  const url = new URL(process.env[VARIABLES[dialect]]);
  const admin = await connect(url);
  await admin.execute(`create schema ${name}`);
  if (dialect === 'mysql') url.pathname = name;
  else url.searchParams.set('options', `-c search_path=${name}`);
  const remove = async () => {
    await admin.execute(`drop schema ${name}${dialect === 'postgres' ? ' cascade' : ''}`);
    await admin.close();
  };
  return { url: url.href, remove };
}

/** An empty database for several tests: call `drop` in `afterAll`. SQLite and DuckDB are in memory. */
export async function createDatabase(dialect) {
  const { url, remove } = VARIABLES[dialect] ? await onServer(dialect) : { url: `${dialect}::memory:` };
  const db = await connect(url);
  return { db, url, drop: () => db.close().then(remove) };
}

/** The URL of an empty database that lasts as long as the running test. SQLite and DuckDB are files. */
export async function freshUrl(context, dialect) {
  if (!available(dialect)) context.skip(`${VARIABLES[dialect]} is not set`);
  if (!VARIABLES[dialect]) return `${dialect}:${join(folder(), 'test.db')}`;
  const { url, remove } = await onServer(dialect);
  onTestFinished(remove);
  return url;
}

/** Connects for as long as the running test lasts. */
export async function connected(source) {
  const db = await connect(source);
  onTestFinished(() => db.close());
  return db;
}

/** An empty database that lasts as long as the running test. */
export async function freshDatabase(context, dialect) {
  return connected(await freshUrl(context, dialect));
}
