// Kysely hands over rows as objects with no types. This file alone reaches past it, to the driver beneath.
import type { CompiledQuery, DatabaseConnection, QueryResult } from 'kysely';
import { BATCH_ROWS } from '../../../table/reading.js';
import type { Dialect } from '../database.js';
import { type Cursor, plain, type Statement } from '../driver.js';
import { tokenize } from '../lexer.js';
import { type MysqlClient, mysql, mysqlCursor, mysqlExecute } from './mysql.js';
import { postgresCursor } from './postgres.js';
import { postgresValue } from './postgres-types.js';
import { sqliteValue } from './sqlite.js';

export interface Access {
  open(statement: Statement): Cursor;
  execute(statement: Statement): Promise<number>;
  /** The SQL that stops this connection's statement from another. */
  readonly stop?: string;
}

type Compile = (statement: Statement) => CompiledQuery;
type Row = Record<string, unknown>;

const known = new WeakMap<DatabaseConnection, Access>();

export async function accessTo(lent: DatabaseConnection, dialect: Dialect, compile: Compile): Promise<Access> {
  const kind = lent.constructor.name;
  const access =
    known.get(lent) ??
    (kind === 'PostgresConnection' ? await throughPg(lent, compile) : undefined) ??
    (kind === 'MysqlConnection' ? await throughMysql2(lent, compile) : undefined) ??
    throughKysely(lent, dialect, compile);
  known.set(lent, access);
  return access;
}

/** Kysely passes a query's `sql` to its driver at once and unread, and both drivers take a command object there. */
function submit(lent: DatabaseConnection, query: CompiledQuery, command: object): Promise<unknown> {
  const carrier = { ...query, sql: command as unknown as string };
  const result = lent.executeQuery(carrier);
  // The user's log, written later, gets the text.
  carrier.sql = query.sql;
  return result;
}

async function throughPg(lent: DatabaseConnection, compile: Compile): Promise<Access> {
  const { rows } = await lent.executeQuery<{ pid: number }>(compile(plain('select pg_backend_pid() as pid')));
  return {
    open: (statement) => postgresCursor(statement, (cursor) => submit(lent, compile(statement), cursor)),
    execute: throughKysely(lent, 'postgres', compile).execute,
    stop: `select pg_cancel_backend(${Number(rows[0]?.pid)})`,
  };
}

/** A command that has run knows its connection. Gives nothing if the pool is from another copy of mysql2. */
async function throughMysql2(lent: DatabaseConnection, compile: Compile): Promise<Access | undefined> {
  const { createQuery } = mysql() as unknown as {
    createQuery(sql: string, done: () => void): { _connection?: MysqlClient };
  };
  let probe: ReturnType<typeof createQuery> | undefined;
  await new Promise<unknown>((resolve, reject) => {
    probe = createQuery('do 0', () => resolve(undefined));
    submit(lent, compile(plain('do 0')), probe).then(resolve, reject);
  });
  const client = probe?._connection;
  if (!client) return undefined;
  return {
    open: (statement) => mysqlCursor(client, statement, { borrowed: true }),
    execute: (statement) => mysqlExecute(client, statement, true),
    stop: `kill query ${Number(client.threadId)}`,
  };
}

function throughKysely(lent: DatabaseConnection, dialect: Dialect, compile: Compile): Access {
  const value = dialect === 'sqlite' ? sqliteValue : dialect === 'postgres' ? postgresValue : (given: unknown) => given;
  const query = ({ sql, parameters }: Statement) => compile({ sql, parameters: parameters.map(value) });
  async function* results(statement: Statement): AsyncGenerator<QueryResult<Row>> {
    // Only Kysely's own SQLite dialect is sure to stream, and only what it takes for a SELECT.
    if (lent.constructor.name !== 'SqliteConnection' || !selects(statement))
      yield await lent.executeQuery<Row>(query(statement));
    else yield* lent.streamQuery<Row>({ ...query(statement), query: { kind: 'SelectQueryNode' } }, BATCH_ROWS);
  }
  return {
    open: (statement) => objectCursor(results(statement)),
    execute: async (statement) => Number((await lent.executeQuery(query(statement))).numAffectedRows ?? 0),
  };
}

/** SQLite's drivers refuse to iterate over a statement that gives no rows. */
function selects({ sql }: Statement): boolean {
  const words = tokenize(sql, 'sqlite').flatMap(({ kind, text }) => (kind === 'comment' ? [] : text.toLowerCase()));
  const changes = (word: string, at: number) =>
    /^(insert|update|delete)$/.test(word) || (word === 'into' && words.slice(0, at).includes('replace'));
  return /^(select|values|with)$/.test(words.find((word) => word.trim() !== '') ?? '') && !words.some(changes);
}

function objectCursor(results: AsyncGenerator<QueryResult<Row>>): Cursor {
  let names: string[] | undefined;
  return {
    fields: () => (names ?? []).map((name) => ({ name })),
    async read() {
      const rows: Row[] = [];
      while (rows.length < BATCH_ROWS) {
        const next = await results.next();
        if (next.done) break;
        for (const row of next.value.rows) rows.push(row);
      }
      names ??= Object.keys(rows[0] ?? {});
      return rows.map((row) => (names as string[]).map((name) => row[name]));
    },
    close: async () => void (await results.return(undefined)),
  };
}
