import type { Socket } from 'node:net';
import type Mysql from 'mysql2';
import { lazyPackage } from '../../../lazy.js';
import { BATCH_ROWS } from '../../../table/reading.js';
import { beginOn, type Connection, type Cursor, type Driver, mend, type Statement, type Tuple } from '../driver.js';
import type { ServerUrl } from '../server-url.js';
import { MYSQL_RAW, type MysqlField, mysqlField, mysqlMender, mysqlValue } from './mysql-types.js';

const mysql = lazyPackage<typeof Mysql>('mysql2');

type Client = Mysql.Connection & { stream: Socket };

// A server gives up on a reader that pauses for `net_write_timeout`, by default a minute.
const SETTINGS = "set time_zone = '+00:00', net_write_timeout = 86400";

export function mysqlDriver(url: ServerUrl): Driver {
  return { dialect: 'mysql', label: url.label, limit: 10, connect: () => connect(url) };
}

async function login(url: ServerUrl): Promise<Client> {
  let client: Client | undefined;
  try {
    client = mysql().createConnection({
      uri: url.reveal(),
      ...MYSQL_RAW,
      // For scripts. Queries, and all SQL with parameters, are prepared, and so are always one statement.
      multipleStatements: true,
      maxPreparedStatements: 64,
      flags: ['-LOCAL_FILES'],
    }) as Client;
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
    open: (statement) => mysqlCursor(client, statement, cancel, noting),
    async execute({ sql, parameters }) {
      const promised = client.promise();
      const running = parameters.length > 0 ? promised.execute(sql, values(parameters)) : promised.query(sql);
      const [results] = await running.catch((error: unknown) => Promise.reject(noting(error)));
      return [results]
        .flat()
        .reduce((sum: number, each) => sum + Number((each as Mysql.ResultSetHeader).affectedRows ?? 0), 0);
    },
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

const values = (parameters: readonly unknown[]) => parameters.map(mysqlValue) as never[];

/** The server pushes rows, so the socket is paused whenever a batch is waiting to be read. */
function mysqlCursor(
  client: Client,
  statement: Statement,
  cancel: () => Promise<void>,
  noting: (error: unknown) => unknown,
): Cursor {
  let fields: readonly MysqlField[] | undefined;
  let rows: Tuple[] = [];
  let state: 'new' | 'running' | 'ended' = 'new';
  let unwanted = false;
  let failure: unknown;
  let wake = () => {};
  const end = (error?: unknown) => {
    if (error) failure ??= noting(error);
    state = 'ended';
    client.off('error', end);
    client.resume();
    wake();
  };
  const start = () => {
    state = 'running';
    client.on('error', end);
    const command = client.execute(statement.sql, values(statement.parameters));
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
    get fields() {
      return (fields ?? []).map(mysqlField);
    },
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
      await cancel();
      if (state === 'running') await more();
    },
  };
}
