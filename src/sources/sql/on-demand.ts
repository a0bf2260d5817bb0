import { loadSql } from './connect.js';
import type { Database, DatabaseSource } from './database.js';

export function isDatabase(value: unknown): value is Database {
  return ['query', 'stream', 'snapshot', 'execute'].every((name) => typeof Object(value)[name] === 'function');
}

/**
 * A database for work that may never use one. It connects at its first statement, and a wrong
 * source is an error only then. `release` closes it, and `signal` stops its statements, unless it was open before.
 */
export async function databaseOnDemand(source: Database | DatabaseSource | undefined, signal?: AbortSignal) {
  if (isDatabase(source)) return { db: source, release: async () => {} };
  const [{ driverFor }, { SqlDatabase }] = await loadSql();
  const driver = await driverFor(source).catch((error: unknown) => ({
    get dialect(): never {
      throw error;
    },
    label: 'none',
    limit: 1,
    connect: () => Promise.reject(error),
  }));
  const db: Database = new SqlDatabase(driver, signal);
  return { db, release: () => db.close() };
}
