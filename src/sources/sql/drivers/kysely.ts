import type { CompiledQuery, DatabaseConnection, Kysely } from 'kysely';
import { messageOf, TallypressError } from '../../../errors.js';
import type { Dialect, KyselyInstance } from '../database.js';
import { beginOn, type Connection, type Driver, plain, type Statement } from '../driver.js';
import { type Access, accessTo } from './kysely-access.js';

type AnyKysely = Kysely<unknown>;

const LAST_ROWS_MS = 50;

/** Borrows a connection from the user's pool for each statement, and never closes one. */
export function kyselyDriver(instance: KyselyInstance): Driver {
  const kysely = instance as AnyKysely;
  const dialect = dialectOf(kysely);
  const label = `the Kysely instance (${dialect})`;
  return {
    dialect,
    label,
    limit: Number.POSITIVE_INFINITY,
    borrows: true,
    connect: () =>
      borrow(kysely, dialect).catch((thrown: unknown) => {
        if (thrown instanceof TallypressError) throw thrown;
        // The error itself is left out, since it may hold the pool's settings.
        const reason = messageOf(thrown instanceof AggregateError ? thrown.errors[0] : thrown);
        throw new TallypressError('CONNECTION_FAILED', `Cannot connect through ${label}: ${reason}`);
      }),
  };
}

/** By name, since the user's Kysely may be another copy than ours. Most dialects extend one of its adapters. */
function dialectOf(kysely: AnyKysely): Dialect {
  const { adapter } = kysely.getExecutor();
  for (let type = Object.getPrototypeOf(adapter); type; type = Object.getPrototypeOf(type)) {
    const name = /duckdb|postgres|mysql|sqlite/i.exec(type.constructor.name)?.[0];
    if (name) return name.toLowerCase() as Dialect;
  }
  const message = `Kysely's ${adapter.constructor.name} is not for PostgreSQL, MySQL, SQLite or DuckDB. Run the query yourself, and pass its rows to Table.from.`;
  throw new TallypressError('INVALID_OPTIONS', message);
}

async function borrow(kysely: AnyKysely, dialect: Dialect): Promise<Connection> {
  const { raw } = (await import('kysely')).CompiledQuery;
  const compile = ({ sql, parameters }: Statement): CompiledQuery => raw(sql, [...parameters]);
  const executor = kysely.getExecutor();
  const [lent, giveBack] = await new Promise<[DatabaseConnection, () => void]>((resolve, reject) => {
    executor.provideConnection((lent) => new Promise<void>((done) => resolve([lent, done]))).catch(reject);
  });
  let access: Access;
  let reusable = true;
  let endSnapshot: (() => Promise<unknown>) | undefined;
  let closeCursor: (() => Promise<void>) | undefined;
  const running = new Set<Promise<unknown>>();
  const track = <T>(work: Promise<T>) => {
    running.add(work);
    return work.finally(() => running.delete(work));
  };

  // Stopping takes a second connection. If that comes only when ours is back, there is nothing left to stop.
  const cancel = async () => {
    const [stop, victims] = [access.stop, [...running]];
    if (!stop) return;
    const stopping = executor.provideConnection(async (other) => {
      if (victims.some((work) => running.has(work))) await track(other.executeQuery(compile(plain(stop))));
    });
    await Promise.race([stopping.catch(() => {}), Promise.allSettled(victims)]);
    await Promise.allSettled(running);
  };
  // MySQL sends a result to its end, wanted or not. A long one is cut short.
  const leave = async (closing: Promise<void>) => {
    let stopping: Promise<void> | undefined;
    const stop = () => {
      stopping = cancel();
    };
    const timer = dialect === 'mysql' ? setTimeout(stop, LAST_ROWS_MS) : undefined;
    await closing.finally(() => clearTimeout(timer));
    await stopping;
  };
  try {
    access = await accessTo(lent, dialect, compile);
  } catch (error) {
    giveBack();
    throw error;
  }

  const connection: Connection = {
    get reusable() {
      return reusable;
    },
    open(statement) {
      const cursor = access.open(statement);
      let closing: Promise<void> | undefined;
      closeCursor = () => {
        closing ??= leave(track(cursor.close()));
        return closing;
      };
      return { fields: () => cursor.fields(), read: () => track(cursor.read()), close: closeCursor };
    },
    async execute(statement) {
      if (statement.script && dialect !== 'postgres') {
        throw new TallypressError('INVALID_QUERY', 'Kysely runs one statement at a time. Execute each by itself.');
      }
      return track(access.execute(statement));
    },
    async begin() {
      // The user's transaction is theirs to end, and is the view already.
      if (kysely.isTransaction) return async () => {};
      const rollBack = await beginOn(connection, dialect);
      const readOnly = async (on: boolean) =>
        dialect === 'sqlite' && connection.execute(plain(`pragma query_only = ${on}`));
      endSnapshot = async () => {
        endSnapshot = undefined;
        await readOnly(false);
        await rollBack();
      };
      await readOnly(true);
      return endSnapshot;
    },
    cancel,
    async close() {
      if (!reusable) return;
      reusable = false;
      // However long it takes, the pool gets it back only with nothing left running or open on it.
      await Promise.allSettled(running);
      await Promise.allSettled([closeCursor?.()]);
      await Promise.allSettled([endSnapshot?.()]);
      giveBack();
    },
  };
  return connection;
}
