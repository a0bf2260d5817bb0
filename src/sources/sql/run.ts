import { messageOf, TallypressError, throwIfAborted } from '../../errors.js';
import type { Connection, Statement } from './driver.js';
import type { Lease, Pool } from './pool.js';

/** How long a database gets to stop a statement, before its connection is dropped. */
const GRACE_MS = 2000;

/** Whether `work` ends, well or badly, in time. */
async function endsInTime(work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => {
    timer = setTimeout(resolve, GRACE_MS, false);
  });
  const ended = () => true;
  return Promise.race([work.then(ended, ended), late]).finally(() => clearTimeout(timer));
}

export interface Limits {
  readonly timeout?: number | undefined;
  readonly signals: readonly (AbortSignal | undefined)[];
}

/** One statement's use of a connection, under its time limit and its signals. */
export class Run {
  readonly #stop = new AbortController();
  readonly #signal: AbortSignal;
  readonly #onAbort = () => void this.stop(this.#signal.reason);
  #left: number;
  #lease: Lease | undefined;
  #pending: Promise<unknown> | undefined;
  #ending: Promise<void> | undefined;
  /** What must be done before the connection can serve another statement. */
  tidy: (() => Promise<unknown>) | undefined;

  constructor(
    private readonly label: string,
    private readonly limits: Limits,
    private readonly statement: Statement | undefined,
    private readonly onEnd: () => void,
  ) {
    this.#left = limits.timeout ?? Number.POSITIVE_INFINITY;
    // One derived signal, so that many statements put no listeners on the caller's.
    this.#signal = AbortSignal.any(limits.signals.filter((signal) => signal !== undefined));
    if (this.#signal.aborted) this.#stop.abort(this.#signal.reason);
    this.#signal.addEventListener('abort', this.#onAbort);
  }

  async start(pool: Pool): Promise<Lease> {
    throwIfAborted(this.#stop.signal);
    const acquiring = pool.acquire().then((lease) => {
      if (this.#stop.signal.aborted) lease.release();
      else this.#lease = lease;
      return lease;
    });
    return this.#watch(() => acquiring);
  }

  /** Waits for the database. Only this time counts against the timeout, so a slow reader does not use it up. */
  async step<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    throwIfAborted(this.#stop.signal);
    const { connection } = this.#lease as Lease;
    connection.hold?.(true);
    try {
      return await this.#watch(async () => {
        this.#pending = work(connection);
        return this.#pending.finally(() => {
          this.#pending = undefined;
        }) as Promise<Result>;
      });
    } catch (thrown) {
      const error = this.#failure(thrown, connection);
      await this.end();
      throw error;
    } finally {
      if (!this.#ending) connection.hold?.(false);
    }
  }

  /** Ends the run even if nobody is waiting for it, as when the reader of a stream has paused. */
  stop(reason: unknown): Promise<void> {
    this.#stop.abort(reason);
    return this.end();
  }

  /** Never rejects. */
  end(): Promise<void> {
    this.#ending ??= this.#end().finally(this.onEnd);
    return this.#ending;
  }

  async #end(): Promise<void> {
    this.#signal.removeEventListener('abort', this.#onAbort);
    const lease = this.#lease;
    if (!lease) return;
    const { connection } = lease;
    let clean = false;
    const windUp = async () => {
      const pending = this.#pending?.catch(() => {});
      if (pending) await connection.cancel?.();
      await pending;
      await this.tidy?.();
      clean = true;
    };
    await endsInTime(windUp());
    connection.hold?.(false);
    lease.release(!clean);
  }

  async #watch<Result>(work: () => Promise<Result>): Promise<Result> {
    const { signal } = this.#stop;
    const started = performance.now();
    const timer = Number.isFinite(this.#left) ? setTimeout(() => this.#timeOut(), this.#left) : undefined;
    let onStop = () => {};
    try {
      const result = await new Promise<Result | undefined>((resolve, reject) => {
        onStop = () => resolve(undefined);
        signal.addEventListener('abort', onStop);
        work().then(resolve, reject);
      });
      throwIfAborted(signal);
      return result as Result;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', onStop);
      this.#left -= performance.now() - started;
    }
  }

  /** No timer fires while SQLite works, so its queries are checked between batches. */
  checkTime(): void {
    if (this.#left <= 0) this.#timeOut();
    throwIfAborted(this.#stop.signal);
  }

  #timeOut(): void {
    const message = `The query on ${this.label} was stopped after ${this.limits.timeout} ms. Narrow it, or raise \`timeout\`.`;
    void this.stop(new TallypressError('QUERY_TIMEOUT', message, { file: this.statement?.file }));
  }

  #failure(cause: unknown, connection: Connection): TallypressError {
    if (cause instanceof TallypressError) return cause;
    if (!connection.reusable) {
      const message = `The connection to ${this.label} was lost: ${messageOf(cause)}. Run the query again.`;
      return new TallypressError('CONNECTION_FAILED', message.replace('.. ', '. '), { cause });
    }
    const { file, sql = '' } = this.statement ?? {};
    const { position, hint } = cause as { position?: string; hint?: string };
    const line = position
      ? [...sql]
          .slice(0, Number(position) - 1)
          .join('')
          .split('\n').length
      : undefined;
    const where = `${file ? ` in ${file}` : ''}${line && sql.includes('\n') ? `, line ${line},` : ''}`;
    const message = `The query${where} failed on ${this.label}: ${messageOf(cause)}${hint ? `. ${hint}` : ''}`;
    return new TallypressError('QUERY_FAILED', message, { file, line, cause });
  }
}
