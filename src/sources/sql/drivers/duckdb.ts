import { existsSync } from 'node:fs';
import type * as Duck from '@duckdb/node-api';
import { messageOf, TallypressError } from '../../../errors.js';
import { beginOn, type Connection, type Cursor, type Driver, type Field, mend, type Statement } from '../driver.js';
import { bound, duck, fieldType, mender } from './duckdb-types.js';

/** `file` is an absolute path, or undefined for a database in memory. */
export function duckdbDriver(file: string | undefined): Driver {
  const label = `duckdb:${file ?? ':memory:'}`;
  let opening: Promise<Duck.DuckDBInstance> | undefined;
  let created = false;
  const open = async () => {
    const { DuckDBInstance } = duck();
    // Left to itself, DuckDB downloads any extension that a query calls for.
    const settings = { autoinstall_known_extensions: 'false' };
    created = file !== undefined && !existsSync(file);
    try {
      // Two instances on one file would overwrite each other's changes.
      return await (file ? DuckDBInstance.fromCache(file, settings) : DuckDBInstance.create(':memory:', settings));
    } catch (cause) {
      opening = undefined;
      throw new TallypressError('CONNECTION_FAILED', `Cannot open ${label}: ${messageOf(cause)}`, { file, cause });
    }
  };
  const explain = async (error: unknown, client: Duck.DuckDBConnection): Promise<never> => {
    if (!created || !/Table with name/.test(messageOf(error))) throw error;
    const tables = await client.runAndReadAll('select 1 from duckdb_tables() limit 1').catch(() => undefined);
    const hint = 'The file did not exist, and was created empty. Check its path.';
    throw tables?.currentRowCount ? error : Object.assign(error as Error, { hint });
  };
  return {
    dialect: 'duckdb',
    label,
    // Each running statement takes one of Node's four worker threads, which files need too.
    limit: 3,
    async connect() {
      opening ??= open();
      const client = await (await opening).connect();
      await client.run("set TimeZone = 'UTC'");
      return duckdbConnection(client, (error) => explain(error, client));
    },
    close: async () => (await opening?.catch(() => undefined))?.closeSync(),
  };
}

function duckdbConnection(client: Duck.DuckDBConnection, explain: (error: unknown) => Promise<never>): Connection {
  let reusable = true;
  let inSnapshot = false;
  let running: Promise<unknown> | undefined;
  const track = <T>(work: Promise<T>) => {
    const explained = work.catch(explain);
    running = explained
      .catch(() => {})
      .then(() => {
        running = undefined;
      });
    return explained;
  };
  // Only a statement that is run in one go tells why it fails.
  const failAgain = async (statement: Statement) => {
    if (!inSnapshot) return client.run(statement.sql, ...bound(statement));
    // The failure has spoilt the snapshot. What takes its place must end spoilt too, since it is another view.
    await client.run('rollback; begin transaction read only');
    try {
      return await client.run(statement.sql, ...bound(statement));
    } finally {
      await client.run("select error('spoilt')").catch(() => {});
    }
  };
  const connection: Connection = {
    get reusable() {
      return reusable;
    },
    open(statement, whole) {
      const cursor = duckdbCursor(client, statement, whole ? () => failAgain(statement) : undefined);
      return { ...cursor, read: () => track(cursor.read()) };
    },
    execute: (statement) => track(duckdbExecute(client, statement)),
    begin() {
      // A connection serves either snapshots or other statements, never both.
      inSnapshot = true;
      return beginOn(connection, 'duckdb');
    },
    async cancel() {
      // An interruption is forgotten if it comes while the statement is still being prepared.
      const timer = setInterval(() => client.interrupt(), 10);
      await running;
      clearInterval(timer);
    },
    async close() {
      if (!reusable) return;
      reusable = false;
      if (running) await running;
      client.closeSync();
    },
  };
  return connection;
}

/** The driver would count only what the last statement of a script changes. */
async function duckdbExecute(client: Duck.DuckDBConnection, statement: Statement): Promise<number> {
  if (!statement.script) return (await client.run(statement.sql, ...bound(statement))).rowsChanged;
  const statements = await client.extractStatements(statement.sql);
  let changed = 0;
  for (let at = 0; at < statements.count; at++) {
    const prepared = await statements.prepare(at);
    changed += (await prepared.run().finally(() => prepared.destroySync())).rowsChanged;
  }
  return changed;
}

/** Rows are made as they are read, so a result that is given up is never made whole. */
function duckdbCursor(
  client: Duck.DuckDBConnection,
  statement: Statement,
  findReason?: () => Promise<unknown>,
): Cursor {
  let result: Duck.DuckDBResult | undefined;
  let fields: Field[] = [];
  let menders: (((cell: never) => unknown) | undefined)[] = [];
  let unfinished = false;
  let selects = false;
  return {
    fields: () => fields,
    async read() {
      if (!result) {
        const opened = await client.stream(statement.sql, ...bound(statement));
        fields = opened.columnTypes().map((type, at) => ({ name: opened.columnName(at), ...fieldType(type) }));
        menders = opened.columnTypes().map(mender);
        selects = opened.statementType === duck().StatementType.SELECT;
        [result, unfinished] = [opened, true];
      }
      const chunk = await result.fetchChunk();
      // The driver's rows have spare room, which would be most of the memory that a long result takes.
      if (chunk && chunk.rowCount > 0)
        return mend(
          chunk.getRows().map((row) => row.slice()),
          menders,
        );
      unfinished = false;
      // When a statement fails part-way, the driver just ends the rows. This is the only sign.
      if (result.returnType !== duck().ResultReturnType.INVALID) return [];
      if (selects) await findReason?.();
      throw new Error(`it broke off before its last row.${findReason ? '' : ' Run it with query() to see why.'}`);
    },
    async close() {
      // Only the next statement makes DuckDB let go of one that is half read.
      if (unfinished) await client.run('select 1');
    },
  };
}
