import { resolve } from 'node:path';
import { choices, quote } from '../../choices.js';
import { loadProject } from '../../config.js';
import { TallypressError } from '../../errors.js';
import type { DatabaseSource } from './database.js';
import { isKysely } from './database.js';
import type { Driver } from './driver.js';
import { duckdbDriver } from './drivers/duckdb.js';
import { kyselyDriver } from './drivers/kysely.js';
import { mysqlDriver } from './drivers/mysql.js';
import { postgresDriver } from './drivers/postgres.js';
import { sqliteDriver } from './drivers/sqlite.js';
import { ServerUrl } from './server-url.js';

const FORMS = 'postgres://…, mysql://…, mariadb://…, sqlite:FILE, sqlite::memory: or duckdb:FILE';

/** The driver for a URL, a name from the config file or a Kysely instance. */
export async function driverFor(source: DatabaseSource | undefined = 'default'): Promise<Driver> {
  if (isKysely(source)) return kyselyDriver(source);
  if (typeof source !== 'string' && !(source instanceof URL)) {
    throw new TallypressError(
      'INVALID_OPTIONS',
      `A database is a URL, a name or a Kysely instance, not ${quote(source)}.`,
    );
  }
  const text = String(source).trim();
  // Whatever is not plainly a name may hold a password, and is never repeated in a message.
  if (!/^[\p{L}\p{N}_./-]+$/u.test(text)) return driverAt(text, process.cwd());
  const { config, folder, file } = await loadProject();
  const databases = new Map(Object.entries(config.databases ?? {}));
  const url = databases.get(text);
  if (url) return driverAt(url.trim(), folder);
  if (text === 'default' && process.env.DATABASE_URL) return driverAt(process.env.DATABASE_URL.trim(), process.cwd());
  throw new TallypressError('UNKNOWN_DATABASE', unknownName(text, [...databases.keys()], file), { file });
}

function unknownName(name: string, known: readonly string[], file: string | undefined): string {
  if (name === 'default') {
    return 'There is no default database. Set DATABASE_URL, or name one "default" under `databases` in tallypress.config.ts.';
  }
  if (known.includes(name)) return `The database "${name}" has no URL in ${file}. Is an environment variable unset?`;
  if (/\.(db|sqlite3?)$/.test(name)) return `There is no database named "${name}". For a file, write sqlite:${name}.`;
  const remedy = file ? choices(name, known, 'databases') : `No tallypress.config.ts was found. A URL is ${FORMS}.`;
  return `There is no database named "${name}". ${remedy}`;
}

function driverAt(url: string, folder: string): Driver {
  const [, scheme = '', rest = ''] = /^(\w+):(.*)$/s.exec(url) ?? [];
  const file = () => {
    const path = rest.replace(/^\/\//, '');
    if (path === '')
      throw new TallypressError(
        'INVALID_OPTIONS',
        `Name a file, as in ${scheme}:shop.db, or write ${scheme}::memory:.`,
      );
    return path === ':memory:' ? undefined : resolve(folder, path);
  };
  switch (scheme.toLowerCase()) {
    case 'postgres':
    case 'postgresql':
      return postgresDriver(new ServerUrl(url));
    case 'mysql':
    case 'mariadb':
      return mysqlDriver(new ServerUrl(url));
    case 'sqlite':
      return sqliteDriver(file());
    case 'duckdb':
      return duckdbDriver(file());
    default:
      throw new TallypressError('INVALID_OPTIONS', `The database URL is of no known kind. Write ${FORMS}.`);
  }
}
