import type { Socket } from 'node:net';
import type Mysql from 'mysql2';
import { messageOf, TallypressError } from '../../../errors.js';
import { lazyPackage } from '../../../lazy.js';
import { BATCH_ROWS } from '../../../table/reading.js';
import { beginOn, type Connection, type Cursor, type Driver, mend, type Statement, type Tuple } from '../driver.js';
import type { ServerUrl } from '../server-url.js';
import { MYSQL_RAW, type MysqlField, mysqlField, mysqlMender, mysqlValue } from './mysql-types.js';

export const mysql = lazyPackage<typeof Mysql>('mysql2');

export type MysqlClient = Mysql.Connection & { stream: Socket };

// A server gives up on a reader that pauses for `net_write_timeout`, by default a minute.
const SETTINGS = "set time_zone = '+00:00', net_write_timeout = 86400";

// Only a function overrides the `typeCast` of a pool.
const NO_CAST: Partial<Mysql.QueryOptions> = { typeCast: (_field, next) => next(), nestTables: false };

export function mysqlDriver(url: ServerUrl): Driver {
  return { dialect: 'mysql', label: url.label, limit: 10, connect: () => connect(url) };
}

async function login(url: ServerUrl): Promise<MysqlClient> {
  let client: MysqlClient | undefined;
  try {
    client = mysql().createConnection({
      uri: url.reveal(),
      // For scripts. Queries, and all SQL with parameters, are prepared, and so are always one statement.
      multipleStatements: true,
      maxPreparedStatements: 64,
      flags: ['-LOCAL_FILES'],
    }) as MysqlClient;
    // An error event that nobody hears ends the process.
    client.on('error', () => {});
    await client.promise().query(SETTINGS);
    return client;
  } catch (thrown) {
    client?.stream.destroy();
    throw url.failure(thrown);
  }
}

async function connect(url: ServerUrl): Promise<Connection> {
  const client = await login(url);
  let reusable = true;
  const lose = () => {
    reusable = false;
  };
  client.on('error', lose).on('end', lose);
  const noting = (error: unknown) => {
    const { fatal, errno } = error as { fatal?: boolean; errno?: number };
    // 1053 and 1927: the server is shutting down, or has killed the connection.
    if (fatal || errno === 1053 || errno === 1927) lose();
    return error;
  };
  const cancel = async () => {
    const other = (await login(url)).promise();
    await other.query(`kill query ${Number(client.threadId)}`).finally(() => other.end());
  };
  const connection: Connection = {
    get reusable() {
      return reusable;
    },
    open: (statement) => mysqlCursor(client, statement, { cancel, noting }),
    execute: (statement) => mysqlExecute(client, statement, false).catch((error) => Promise.reject(noting(error))),
    begin: () => beginOn(connection, 'mysql'),
    cancel,
    hold: (held) => void (held ? client.stream.ref() : client.stream.unref()),
    async close() {
      lose();
      client.end(() => {});
      // The goodbye goes out first, unless a statement that would not stop stands before it.
      client.stream.unref().destroySoon();
    },
  };
  return connection;
}

/** A borrowed session may be in any time zone, so there mysql2 writes a Date as its owner has set it to. */
function valuesOf({ parameters }: Statement, borrowed: boolean): never[] {
  return parameters.map((value) => (borrowed && value instanceof Date ? value : mysqlValue(value))) as never[];
}

export async function mysqlExecute(client: MysqlClient, statement: Statement, borrowed: boolean): Promise<number> {
  const [promised, values] = [client.promise(), valuesOf(statement, borrowed)];
  const [results] = await (values.length > 0 ? promised.execute(statement.sql, values) : promised.query(statement.sql));
  const changed = (result: unknown) => Number((result as Partial<Mysql.ResultSetHeader>).affectedRows ?? 0);
  return [results].flat().reduce((sum: number, result) => sum + changed(result), 0);
}

/** mysql2 drops the connection over a few column names, such as `__proto__`, so running the query again is no remedy. */
function explained(cause: unknown, { file }: Statement): unknown {
  const column = /^The field name \((\w+)\)/.exec(messageOf(cause))?.[1];
  if (column === undefined) return cause;
  const message = `The driver mysql2 cannot read a column named "${column}". Give it another name with "as".`;
  return new TallypressError('QUERY_FAILED', message, { file, column, cause });
}

interface Owner {
  /** The connection is from the user's pool, with its settings. */
  readonly borrowed?: boolean;
  cancel?(): Promise<void>;
  /** Sees each error on its way. */
  noting?(error: unknown): unknown;
}

/** The server pushes rows, so the socket is paused whenever a batch is waiting to be read. */
export function mysqlCursor(
  client: MysqlClient,
  statement: Statement,
  { borrowed = false, cancel, noting }: Owner,
): Cursor {
  let fields: readonly MysqlField[] | undefined;
  let rows: Tuple[] = [];
  let state: 'new' | 'running' | 'ended' = 'new';
  let unwanted = false;
  let failure: unknown;
  let wake = () => {};
  const end = (error?: unknown) => {
    if (error) failure ??= explained(noting?.(error) ?? error, statement);
    state = 'ended';
    client.off('error', end);
    client.resume();
    wake();
  };
  const start = () => {
    state = 'running';
    client.on('error', end);
    const command = client.execute(
      { sql: statement.sql, ...MYSQL_RAW, ...(borrowed && NO_CAST) },
      valuesOf(statement, borrowed),
    );
    command.on('error', end).on('end', () => state === 'ended' || end());
    command.on('fields', (given?: MysqlField[]) => {
      if (given && fields) {
        failure ??= new Error('it gives several sets of rows, and a query can have only one');
        unwanted = true;
      }
      fields ??= given;
    });
    command.on('result', (row: unknown) => {
      if (unwanted || !Array.isArray(row) || rows.push(row) < BATCH_ROWS) return;
      client.pause();
      wake();
    });
  };
  const more = () =>
    new Promise<void>((resolve) => {
      wake = resolve;
      client.resume();
    });
  return {
    fields: () => (fields ?? []).map((field) => ({ ...mysqlField(field), ...(borrowed && { instant: false }) })),
    async read() {
      if (state === 'new') start();
      if (state === 'running' && rows.length < BATCH_ROWS) await more();
      if (failure) throw failure;
      const batch = rows;
      rows = [];
      return mend(batch, (fields ?? []).map(mysqlMender));
    },
    async close() {
      if (state !== 'running') return;
      // The protocol has no way to leave a result: it is cut short, and what was on its way is dropped.
      unwanted = true;
      await cancel?.();
      if (state === 'running') await more();
    },
  };
}
