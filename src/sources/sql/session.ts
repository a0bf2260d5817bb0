import { inspect } from 'node:util';
import { TallypressError } from '../../errors.js';
import { limitsShape } from '../../limits.js';
import { assertShape, shape } from '../../shape.js';
import type { Opener } from '../../table/reading.js';
import { collect, RowStream } from '../../table/row-stream.js';
import type { Table } from '../../table/table.js';
import { typeSpecShape } from '../../values/declared.js';
import type { Database, Dialect, Queries, QueryOptions, Sql, StreamOptions } from './database.js';
import { type Driver, plain, type Statement } from './driver.js';
import { Pool } from './pool.js';
import { readResult } from './reading.js';
import { Result } from './result.js';
import { type Limits, Run } from './run.js';
import { toStatement } from './statement.js';

const queryKeys = {
  types: shape.record(typeSpecShape),
  defaultType: typeSpecShape,
  timeout: shape.whole(1, 2 ** 31 - 1),
  limits: limitsShape,
  signal: shape.signal,
  onWarning: shape.function,
};
const optionsShape = shape.object(queryKeys);
const streamShape = shape.object({ ...queryKeys, scan: shape.boolean });

/** Queries over a pool. A snapshot is one of these, over a pool of its one connection. */
class Session implements Queries {
  readonly #driver: Driver;
  readonly #pool: Pool;
  readonly #signal: AbortSignal | undefined;
  readonly #runs = new Set<Run>();

  constructor(driver: Driver, pool: Pool, signal: AbortSignal | undefined) {
    this.#signal = signal;
    this.#driver = driver;
    this.#pool = pool;
  }

  get dialect(): Dialect {
    return this.#driver.dialect;
  }

  async query<Row extends object>(sql: Sql, parameters: readonly unknown[] = [], options: QueryOptions = {}) {
    return collect(this.#opener(sql, parameters, options, true)) as Promise<Table<Row>>;
  }

  stream<Row extends object>(sql: Sql, parameters: readonly unknown[] = [], options: StreamOptions = {}) {
    return RowStream.of<Row>(this.#opener(sql, parameters, options, false));
  }

  async snapshot<Outcome>(use: (queries: Queries) => Promise<Outcome>): Promise<Outcome> {
    return use(this);
  }

  [inspect.custom](): string {
    return `Database <${this.#driver.label}>`;
  }

  /** Stops whatever is still running. */
  async end(): Promise<void> {
    const closing = this.#pool.close();
    await Promise.all([closing, ...[...this.#runs].map((run) => run.stop(this.#pool.closedError()))]);
  }

  protected limits({ timeout, signal }: QueryOptions, reader?: AbortSignal): Limits {
    return { timeout, signals: [signal, reader, this.#signal] };
  }

  protected async start(pool: Pool, limits: Limits, statement?: Statement) {
    const run = new Run(this.#driver.label, limits, statement, () => this.#runs.delete(run));
    this.#runs.add(run);
    try {
      return { run, lease: await run.start(pool) };
    } catch (error) {
      await run.end();
      throw error;
    }
  }

  #opener(sql: Sql, parameters: readonly unknown[], options: StreamOptions, whole: boolean): Opener {
    assertShape(whole ? optionsShape : streamShape, options, 'options for a query');
    // A stream runs later, and the caller may have reused the list by then.
    const values = Array.isArray(parameters) ? [...parameters] : parameters;
    return async (context) => {
      const statement = await toStatement(sql, values, this.dialect);
      if (statement.script) {
        const message = 'A query is one statement, and this SQL holds several. Run the others with execute().';
        throw new TallypressError('INVALID_QUERY', message, { file: statement.file });
      }
      const { run, lease } = await this.start(this.#pool, this.limits(options, context.signal), statement);
      const result = new Result(lease.connection.open(statement, whole), run);
      const reading = await readResult(result, whole, options, options.onWarning ?? context.warn);
      lease.onDemand(() => result.park());
      return { ...reading, limits: options.limits };
    };
  }
}

const ENDED = 'The snapshot has ended. Finish its queries and streams inside the function given to snapshot().';

export class SqlDatabase extends Session implements Database {
  readonly #driver: Driver;
  readonly #pool: Pool;
  /** Snapshots have connections of their own, so a plain query inside one never waits for it. */
  readonly #snapshotPool: Pool;
  readonly #snapshots = new Set<Session>();
  readonly #signal: AbortSignal | undefined;
  #closing: Promise<void> | undefined;

  /** `signal` stops every statement. */
  constructor(driver: Driver, signal?: AbortSignal) {
    const closed = `The database ${driver.label} has been closed. Finish its queries and streams before close().`;
    const connect = () => driver.connect();
    const pool = new Pool({ limit: driver.limit, borrows: driver.borrows, connect }, closed);
    super(driver, pool, signal);
    this.#signal = signal;
    this.#driver = driver;
    this.#pool = pool;
    this.#snapshotPool = new Pool({ limit: 10, borrows: driver.borrows, connect }, closed);
  }

  /** Finds out now whether the database can be reached. */
  async reach(): Promise<void> {
    (await this.#pool.acquire()).release();
  }

  async execute(sql: Sql, parameters: readonly unknown[] = [], options: QueryOptions = {}) {
    assertShape(optionsShape, options, 'options for a query');
    const statement = await toStatement(sql, parameters, this.dialect);
    const { run, lease } = await this.start(this.#pool, this.limits(options), statement);
    // A script that fails never gets to its commit, and the connection's next user must not inherit its transaction.
    if (statement.begins) run.tidy = () => lease.connection.execute(plain('rollback')).catch(() => {});
    try {
      const changed = await run.step((connection) => connection.execute(statement));
      run.tidy = undefined;
      return { changed };
    } finally {
      await run.end();
    }
  }

  override async snapshot<Outcome>(use: (queries: Queries) => Promise<Outcome>): Promise<Outcome> {
    assertShape(shape.function, use ?? null, 'argument of snapshot');
    if (this.#driver.borrows) this.#pool.demand();
    // A signal stops the statements inside. The connection is given back only after them.
    const { run, lease } = await this.start(this.#snapshotPool, { signals: [] });
    const connect = async () => {
      if (lease.connection.reusable) return lease.connection;
      const message = `The connection to ${this.#driver.label} was lost, and the snapshot with it. Take another.`;
      throw new TallypressError('CONNECTION_FAILED', message);
    };
    const session = new Session(this.#driver, new Pool({ limit: 1, connect }, ENDED, false), this.#signal);
    this.#snapshots.add(session);
    try {
      run.tidy = await run.step((connection) => connection.begin());
      return await use(session);
    } finally {
      await session.end();
      this.#snapshots.delete(session);
      await run.end();
    }
  }

  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    const closing = [this.#pool.close(), this.#snapshotPool.close()];
    await Promise.all([...this.#snapshots].map((session) => session.end()));
    await Promise.all([...closing, this.end()]);
    await this.#driver.close?.();
  }
}
