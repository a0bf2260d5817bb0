import type Pg from 'pg';
import type PgCursor from 'pg-cursor';
import { TallypressError } from '../../../errors.js';
import { lazyPackage } from '../../../lazy.js';
import { BATCH_ROWS } from '../../../table/reading.js';
import {
  beginOn,
  type Connection,
  type Cursor,
  type Driver,
  type Field,
  plain,
  type Statement,
  type Tuple,
} from '../driver.js';
import type { ServerUrl } from '../server-url.js';
import { postgresField, postgresParsers, postgresValue } from './postgres-types.js';

const pg = lazyPackage<typeof Pg>('pg');
const pgCursor = lazyPackage<typeof PgCursor>('pg-cursor');

const SETTINGS = `select pg_backend_pid() as pid, set_config('TimeZone', 'UTC', false), set_config('DateStyle', 'ISO', false),
  set_config('IntervalStyle', 'postgres', false), set_config('extra_float_digits', '3', false)`;
const RAW = { rowMode: 'array', types: postgresParsers as Pg.CustomTypesConfig } as const;

const configOf = ({ sql, parameters }: Statement) => ({ text: sql, values: parameters.map(postgresValue), ...RAW });

export function postgresDriver(url: ServerUrl): Driver {
  return { dialect: 'postgres', label: url.label, limit: 10, connect: () => connect(url) };
}

function loadPackages(): void {
  try {
    pg();
    pgCursor();
  } catch (cause) {
    const message = 'PostgreSQL needs the packages "pg" and "pg-cursor". Install them with: npm install pg pg-cursor';
    throw new TallypressError('MISSING_PACKAGE', message, { cause });
  }
}

async function login(url: ServerUrl) {
  loadPackages();
  let client: Pg.Client | undefined;
  try {
    client = new (pg().Client)({
      connectionString: url.reveal(),
      connectionTimeoutMillis: 10_000,
      keepAlive: true,
      fallback_application_name: 'tallypress',
    });
    // An error event that nobody hears ends the process.
    client.on('error', () => {});
    await client.connect();
    const { rows } = await client.query({ text: SETTINGS, ...RAW });
    return { client: client as Pg.Client & { ref(): void; unref(): void }, pid: rows[0]?.[0] as string };
  } catch (thrown) {
    client?.connection.stream.destroy();
    throw url.failure(thrown);
  }
}

async function connect(url: ServerUrl): Promise<Connection> {
  const { client, pid } = await login(url);
  let reusable = true;
  const lose = () => {
    reusable = false;
  };
  client.on('error', lose).on('end', lose);
  // The server sends a fatal error first, and hangs up a moment later.
  client.connection.on('errorMessage', ({ severity, code }) => (severity === 'FATAL' || /^57P/.test(code)) && lose());
  const run = (statement: Statement) => client.query(configOf(statement));
  const alive = () => reusable;
  let inSnapshot = false;
  const cancel = async () => {
    const { client: other } = await login(url);
    await other.query('select pg_cancel_backend($1)', [pid]).finally(() => other.end());
  };
  const abandon = async (ended: Promise<void>) => {
    await cancel();
    await ended;
    // Cancelling spoils a transaction, back to its last savepoint.
    if (inSnapshot) await run(plain('rollback to savepoint tallypress'));
  };
  const connection: Connection = {
    get reusable() {
      return reusable;
    },
    // PostgreSQL never runs a query in parallel for a cursor, so one is used only where it is needed.
    open: (statement, whole) =>
      whole
        ? pushedRows(client, statement, { alive, abandon })
        : postgresCursor(statement, (cursor) => client.query(cursor as PgCursor), alive),
    async execute(statement) {
      const results = [await run(statement)].flat();
      return results.reduce((sum, { command, rowCount }) => sum + (command === 'SELECT' ? 0 : (rowCount ?? 0)), 0);
    },
    async begin() {
      // A connection serves either snapshots or other statements, never both.
      inSnapshot = true;
      const end = await beginOn(connection, 'postgres');
      await run(plain('savepoint tallypress'));
      return end;
    },
    cancel,
    hold: (held) => (held ? client.ref() : client.unref()),
    async close() {
      lose();
      // The goodbye is sent at once, and a server that has gone quiet is not waited for.
      client.unref();
      void client.end();
    },
  };
  return connection;
}

interface Session {
  alive(): boolean;
  /** Stops the running statement. `ended` settles when the server has given it up. */
  abandon(ended: Promise<void>): Promise<void>;
}

/** A plain query, in one round trip. The server pushes its rows, so the socket is paused while a batch waits. */
function pushedRows(client: Pg.Client, statement: Statement, { alive, abandon }: Session): Cursor {
  const socket = client.connection.stream;
  let result: Pg.ResultBuilder<Tuple> | undefined;
  let ending: Promise<void> | undefined;
  let [running, unwanted] = [false, false];
  let failure: unknown;
  let wake = () => {};
  const start = (ended: () => void) => {
    running = true;
    const query = new (pg().Query)(configOf(statement), (error, last) => {
      [running, failure] = [false, error];
      result ??= last;
      socket.resume();
      wake();
      ended();
    });
    query.on('row', (_row, growing) => {
      result = growing as Pg.ResultBuilder<Tuple>;
      if (unwanted) result.rows.length = 0;
      if (result.rows.length < BATCH_ROWS) return;
      socket.pause();
      wake();
    });
    client.query(query);
  };
  return {
    fields: () => result?.fields.map(postgresField) ?? [],
    async read() {
      ending ??= new Promise(start);
      if (running && (result?.rows.length ?? 0) < BATCH_ROWS) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          socket.resume();
        });
      }
      if (failure) throw failure;
      return result?.rows.splice(0) ?? [];
    },
    async close() {
      if (!running || !alive()) return;
      // The protocol has no way to leave such a result: it is cut short, and what was on its way is dropped.
      unwanted = true;
      socket.resume();
      await abandon(ending as Promise<void>);
    },
  };
}

/** `submit` hands the cursor to a client of `pg`. */
export function postgresCursor(statement: Statement, submit: (cursor: object) => unknown, alive = () => true): Cursor {
  let cursor: PgCursor<Tuple> | undefined;
  let fields: Field[] | undefined;
  let ended = false;
  return {
    fields: () => fields ?? [],
    async read() {
      if (ended) return [];
      ended = true;
      if (!cursor) {
        cursor = new (pgCursor())<Tuple>(statement.sql, statement.parameters.map(postgresValue), RAW);
        await submit(cursor);
      }
      const rows = await new Promise<Tuple[]>((resolve, reject) => {
        cursor?.read(BATCH_ROWS, (error, batch, result) => {
          if (error) return reject(error);
          fields ??= result.fields.map(postgresField);
          resolve(batch);
        });
      });
      ended = rows.length < BATCH_ROWS;
      return rows;
    },
    async close() {
      // A cursor that has failed or run out has closed itself, and would wait for an answer that never comes.
      if (!ended && alive()) await cursor?.close();
    },
  };
}
