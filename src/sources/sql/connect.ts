import type { Database, DatabaseSource } from './database.js';

/** @internal The drivers and sessions load with the first database, so that other work starts without them. */
export const loadSql = () => Promise.all([import('./locate.js'), import('./session.js')]);

/**
 * Opens a database. With no argument, it is the config file's `default`, or else `DATABASE_URL`.
 *
 * @example
 * const db = await connect('postgres://reports@localhost/shop');
 * const orders = await db.query('select * from orders where day >= ?', ['2026-01-01']);
 * await db.close();
 */
export async function connect(source?: DatabaseSource): Promise<Database> {
  const [{ driverFor }, { SqlDatabase }] = await loadSql();
  const db = new SqlDatabase(await driverFor(source));
  await db.reach();
  return db;
}
