import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Connection } from './connection.js';

// A claim is two keys. The holder's token stays until another takes over, so a holder that was only
// paused or cut off carries on if nobody has. The pulse expires, by the server's clock and not by ours.
const TAKE = `
  if redis.call('GET', KEYS[1]) ~= ARGV[1] and redis.call('EXISTS', KEYS[2]) == 1 then return 0 end
  redis.call('SET', KEYS[1], ARGV[1])
  redis.call('SET', KEYS[2], 1, 'PX', ARGV[2])
  return 1`;
const RENEW = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('SET', KEYS[2], 1, 'PX', ARGV[2]) end`;
const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1], KEYS[2]) end`;

/** A write is allowed only while `key` holds `token`. Redis checks that in the same step as the write. */
export interface Fence {
  readonly key: string;
  readonly token: string;
}

export const pulseOf = (key: string) => `${key}:pulse`;

/** The sole right to something, among all machines. */
export class Claim implements Fence {
  readonly token = randomUUID();
  readonly key: string;
  readonly #connection: Connection;
  #renewal: NodeJS.Timeout | undefined;

  private constructor(connection: Connection, key: string) {
    this.#connection = connection;
    this.key = key;
  }

  /** Gives nothing if another holds it. With `outwait`, it waits for as long as a dead holder's claim could last. */
  static async take(connection: Connection, key: string, { outwait = false } = {}): Promise<Claim | undefined> {
    const claim = new Claim(connection, key);
    const left = outwait ? await connection.ask((redis) => redis.pttl(pulseOf(key))) : 0;
    const until = performance.now() + (left > 0 ? left + 100 : 0);
    while (!(await claim.#run(TAKE))) {
      if (performance.now() >= until) return undefined;
      await setTimeout(100);
    }
    // A renewal that fails needs no answer: the fence stops the next write.
    claim.#renewal = setInterval(() => claim.#run(RENEW).catch(() => {}), connection.address.lease / 4).unref();
    return claim;
  }

  async release(): Promise<void> {
    clearInterval(this.#renewal);
    // If Redis is out of reach, the claim lapses.
    await this.#run(RELEASE).catch(() => {});
  }

  #run(lua: string): Promise<number | null> {
    return this.#connection.script(lua, [this.key, pulseOf(this.key)], [this.token, this.#connection.address.lease]);
  }
}
