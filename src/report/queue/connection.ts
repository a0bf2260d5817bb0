import type { Redis } from 'ioredis';
import { TallypressError } from '../../errors.js';
import type { WarningHandler } from '../../warnings.js';
import { type QueueAddress, queueAddress } from './address.js';
import { ioredis, loadPackages } from './packages.js';

interface ConnectionSettings {
  warn: WarningHandler;
  /** Waits for a lost server for good, as a worker does. Others give up after six leases. */
  patient?: boolean;
}

type Argument = string | number | Buffer;

/**
 * A connection to Redis. It reconnects, and then sends again each command whose answer it has not seen:
 * so every command that goes through it must be harmless when it runs twice.
 */
export class Connection {
  readonly address: QueueAddress;
  readonly redis: Redis;
  #lastError: unknown;
  #closed = false;

  private constructor(address: QueueAddress, { warn, patient }: ConnectionSettings) {
    const { server, lease } = address;
    let connected = false;
    let lostAt: number | undefined;
    this.address = address;
    this.redis = new (ioredis().Redis)(server.reveal(), {
      lazyConnect: true,
      maxRetriesPerRequest: null,
      // Finds a line that is dead but not closed. It is longer than BullMQ's longest blocking read.
      socketTimeout: 20_000,
      retryStrategy: (attempt) => {
        const hopeless = !patient && lostAt !== undefined && performance.now() - lostAt > 6 * lease;
        return !connected || hopeless || this.#closed ? null : Math.min(attempt * 50, 1000);
      },
    });
    this.redis.on('error', (error) => {
      this.#lastError = error;
    });
    this.redis.on('ready', () => {
      connected = true;
      lostAt = undefined;
      this.#lastError = undefined;
    });
    this.redis.on('reconnecting', () => {
      if (lostAt !== undefined) return;
      lostAt = performance.now();
      warn({ code: 'QUEUE_DISCONNECTED', message: `Lost the connection to ${server.label}. Trying to reconnect.` });
    });
  }

  static async open(url: string, settings: ConnectionSettings): Promise<Connection> {
    const address = queueAddress(url);
    loadPackages();
    const connection = new Connection(address, settings);
    try {
      await connection.ask((redis) => redis.connect());
      // ioredis would carry on in database 0 if it cannot select the one that was asked for.
      await connection.ask((redis) => redis.select(redis.options.db ?? 0));
      await connection.#refuseEviction();
    } catch (error) {
      connection.close();
      throw error;
    }
    return connection;
  }

  /** A key of ours. Each name is escaped, so that two lists of names never give one key. */
  key(...names: string[]): string {
    return [this.address.prefix, ...names.map(escaped)].join(':');
  }

  async ask<Answer>(command: (redis: Redis) => Promise<Answer>): Promise<Answer> {
    try {
      return await command(this.redis);
    } catch (thrown) {
      throw this.failure(thrown);
    }
  }

  /** Runs Lua, which Redis does as one step. */
  script<Answer>(lua: string, keys: readonly string[], values: readonly Argument[] = []): Promise<Answer> {
    return this.ask((redis) => redis.eval(lua, keys.length, ...keys, ...values) as Promise<Answer>);
  }

  /** An error of ioredis holds the command, which may be the login. Only its message is passed on. */
  failure(thrown: unknown): TallypressError {
    const { server } = this.address;
    if (thrown instanceof TallypressError) return thrown;
    if (this.redis.status !== 'ready') return server.failure(this.#lastError ?? thrown);
    const { cause } = server.failure(thrown) as { cause: Error };
    return new TallypressError('QUEUE_FAILED', `${server.label} refused a command: ${cause.message}`, { cause });
  }

  close(): void {
    this.#closed = true;
    if (this.redis.status !== 'end') this.redis.disconnect();
  }

  /** A server that drops keys to make room would forget who has been mailed. */
  async #refuseEviction(): Promise<void> {
    const info = await this.ask((redis) => redis.info('memory'));
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1] ?? 'noeviction';
    if (policy === 'noeviction' || /^maxmemory:0\s/m.test(info)) return;
    throw new TallypressError(
      'QUEUE_FAILED',
      `${this.address.server.label} drops keys when it is full (${policy}), and so could forget who has been mailed. Set its maxmemory-policy to noeviction.`,
    );
  }
}

export const escaped = (name: string) =>
  name.replace(/[^\w.-]/g, (unit) => `%${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
