import { TallypressError } from '../../errors.js';
import type { Connection } from './driver.js';

/** The use of one connection, until `release`. */
export interface Lease {
  readonly connection: Connection;
  /** Names the way to make this lease end soon. It is called if others come to wait. */
  onDemand(giveWay: () => void): void;
  /** With `spoilt`, the connection is in an unknown state, and is closed. */
  release(spoilt?: boolean): void;
}

interface Supply {
  readonly limit: number;
  readonly borrows?: boolean | undefined;
  connect(): Promise<Connection>;
}

/**
 * Lends connections, at most `limit` at once. A stream keeps its own for as long as its reader
 * likes, and that reader may be the one who waits. So a stream gives way when none is left.
 */
export class Pool {
  readonly #idle: Connection[] = [];
  readonly #waiting: (() => void)[] = [];
  readonly #yielding = new Set<() => void>();
  #taken = 0;
  #connecting = 0;
  #closed = false;

  constructor(
    private readonly supply: Supply,
    private readonly closedMessage: string,
    /** False for the pool inside a snapshot, whose connection outlives it. */
    private readonly owns = true,
  ) {}

  async acquire(): Promise<Lease> {
    this.#assertOpen();
    if (this.#taken < this.supply.limit) this.#taken++;
    else {
      const turn = new Promise<void>((resolve) => this.#waiting.push(resolve));
      this.demand();
      await turn;
    }
    try {
      return this.#lease(await this.#connection());
    } catch (error) {
      this.#passOn();
      throw error;
    }
  }

  #assertOpen(): void {
    if (this.#closed) throw this.closedError();
  }

  closedError(): TallypressError {
    return new TallypressError('DATABASE_CLOSED', this.closedMessage);
  }

  /** Lends no more, and closes the connections that are idle. The others are closed as they come back. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(this.#idle.splice(0).map((connection) => this.#discard(connection)));
  }

  async #connection(): Promise<Connection> {
    this.#assertOpen();
    for (let idle = this.#idle.pop(); idle; idle = this.#idle.pop()) {
      if (idle.reusable) return idle;
      void this.#discard(idle);
    }
    if (this.supply.borrows) this.demand();
    this.#connecting++;
    try {
      return await this.supply.connect();
    } finally {
      this.#connecting--;
    }
  }

  #lease(connection: Connection): Lease {
    let giveWay: (() => void) | undefined;
    let released = false;
    connection.hold?.(false);
    return {
      connection,
      onDemand: (given) => {
        if (released) return;
        giveWay = given;
        this.#yielding.add(given);
        if (this.#waiting.length > 0 || (this.supply.borrows && this.#connecting > 0)) this.demand();
      },
      release: (spoilt = false) => {
        if (released) return;
        released = true;
        if (giveWay) this.#yielding.delete(giveWay);
        if (spoilt) void connection.close().catch(() => {});
        else if (this.#closed || this.supply.borrows || !connection.reusable) void this.#discard(connection);
        else this.#idle.push(connection);
        this.#passOn();
      },
    };
  }

  /** Asks the oldest stream to give way. */
  demand(): void {
    const [oldest] = this.#yielding;
    if (!oldest) return;
    this.#yielding.delete(oldest);
    oldest();
  }

  #passOn(): void {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#taken--;
  }

  async #discard(connection: Connection): Promise<void> {
    // A connection that cannot even be closed is gone, which is all that was wanted.
    if (this.owns) await connection.close().catch(() => {});
  }
}
