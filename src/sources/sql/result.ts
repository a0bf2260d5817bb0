import { pacer } from '../../pace.js';
import type { Cursor, Field, Tuple } from './driver.js';
import type { Run } from './run.js';
import { TupleSpool } from './tuple-spool.js';

/** The rows of a running statement. It lets go of the connection as soon as the last has come. */
export class Result {
  #done = false;
  #turn: Promise<unknown> = Promise.resolve();
  #parked: { spool: TupleSpool; batches: AsyncIterator<Tuple[], undefined> } | undefined;
  #failure: unknown;
  readonly #pace = pacer();

  constructor(
    private readonly cursor: Cursor,
    private readonly run: Run,
  ) {
    run.tidy = () => cursor.close();
  }

  get fields(): readonly Field[] {
    return this.cursor.fields();
  }

  /** The next rows, or none at the end. */
  read(): Promise<Tuple[]> {
    return this.#inTurn(async () => {
      if (this.#failure) throw this.#failure;
      return this.#parked ? ((await this.#parked.batches.next()).value ?? []) : this.#fetch();
    });
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Tuple[]> {
    for (let rows = await this.read(); rows.length > 0; rows = await this.read()) yield rows;
  }

  /** Frees the connection for another statement, by moving the unread rows into a temporary file. */
  park(): void {
    this.#inTurn(async () => {
      if (this.#done) return;
      const spool = new TupleSpool();
      this.#parked = { spool, batches: spool.batches() };
      for (let rows = await this.#fetch(); rows.length > 0; rows = await this.#fetch()) await spool.append(rows);
    }).catch((failure: unknown) => {
      this.#failure = failure;
      return this.run.end();
    });
  }

  async close(): Promise<void> {
    this.#done = true;
    await this.run.end();
    await this.#turn;
    this.#parked?.spool.close();
    this.#parked = undefined;
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  async #fetch(): Promise<Tuple[]> {
    await this.#pace();
    if (this.#done) return [];
    this.run.checkTime();
    const rows = await this.run.step(() => this.cursor.read());
    this.#done ||= rows.length === 0;
    if (this.#done) await this.run.end();
    return rows;
  }
}
