import { TallypressError } from '../../errors.js';
import type { WarningHandler } from '../../warnings.js';
import { parseBookmark, type TakeTurn } from '../schedule/bookmark.js';
import { Claim } from './claim.js';
import { Connection } from './connection.js';

const WRITE = `
  if redis.call('GET', KEYS[1]) ~= ARGV[1] then return 0 end
  redis.call('SET', KEYS[2], ARGV[2])
  return 1`;

/** Lets schedulers on several machines share a report. Each turn has a connection of its own, as a day may lie between. */
export function redisTurn(queue: string, report: string, warn: WarningHandler): TakeTurn {
  return async () => {
    const connection = await Connection.open(queue, { warn });
    const key = connection.key('schedule', report, 'bookmark');
    let taken: Claim | undefined;
    try {
      taken = await Claim.take(connection, connection.key('schedule', report, 'claim'));
    } finally {
      if (!taken) connection.close();
    }
    const claim = taken;
    if (!claim) return undefined;
    return {
      async read() {
        const text = await connection.ask((redis) => redis.get(key));
        return text === null ? undefined : parseBookmark(text, key);
      },
      async write(bookmark) {
        if (await connection.script(WRITE, [claim.key, key], [claim.token, JSON.stringify(bookmark)])) return;
        throw new TallypressError('SCHEDULE_CONFLICT', `Another scheduler has taken over "${report}".`);
      },
      release: () => claim.release().finally(() => connection.close()),
    };
  };
}
