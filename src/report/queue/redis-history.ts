import type { WarningHandler } from '../../warnings.js';
import type { History, Listed } from '../history/journal.js';
import { pulseOf } from './claim.js';
import { Connection } from './connection.js';
import { RedisJournal, runKeys } from './redis-journal.js';

const REMOVE = `
  if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
  redis.call('UNLINK', KEYS[2], KEYS[3])
  redis.call('ZREM', KEYS[4], ARGV[2])
  return 1`;

/** The runs that went through a queue. */
export class RedisHistory implements History {
  constructor(private readonly connection: Connection) {}

  static async open(url: string, warn: WarningHandler): Promise<RedisHistory> {
    return new RedisHistory(await Connection.open(url, { warn }));
  }

  journal(report: string, id: string): RedisJournal {
    return new RedisJournal(this.connection, report, id);
  }

  /** Newest first. */
  async list(only?: string): Promise<Listed[]> {
    const key = this.connection.key('runs');
    const pairs = await this.connection.script<string[]>(
      `return redis.call('ZREVRANGE', KEYS[1], 0, -1, 'WITHSCORES')`,
      [key],
    );
    const runs: Listed[] = [];
    for (let at = 0; at < pairs.length; at += 2) {
      const [report, id] = JSON.parse(pairs[at] as string) as [string, string];
      if (only === undefined || report === only)
        runs.push({ report, id, began: new Date(Number(pairs[at + 1])).toISOString() });
    }
    return runs;
  }

  async isRunning(report: string, id: string): Promise<boolean> {
    const { claim } = runKeys(this.connection, report, id);
    return (await this.connection.ask((redis) => redis.exists(pulseOf(claim)))) === 1;
  }

  async follow(report: string, id: string): Promise<void> {
    await this.connection.ask((redis) => redis.sadd(this.connection.key('followed', report), JSON.stringify(id)));
  }

  async followed(report: string): Promise<string[]> {
    const ids = await this.connection.ask((redis) => redis.smembers(this.connection.key('followed', report)));
    return ids.map((id) => JSON.parse(id) as string);
  }

  async unfollow(report: string, id: string): Promise<void> {
    await this.connection.ask((redis) => redis.srem(this.connection.key('followed', report), JSON.stringify(id)));
  }

  async remove(report: string, id: string): Promise<void> {
    const { records, parts, runs } = runKeys(this.connection, report, id);
    const journal = this.journal(report, id);
    const claim = await journal.claim();
    try {
      const values = [claim.token, JSON.stringify([report, id])];
      if (!(await this.connection.script(REMOVE, [claim.key, records, parts, runs], values))) throw journal.lost();
      await this.unfollow(report, id);
    } finally {
      await claim.release();
    }
  }
}
