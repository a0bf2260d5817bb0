import { mkdir, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { fileError, TallypressError } from '../../errors.js';
import { takeLock } from '../history/lock.js';
import { uniqueName } from '../safe-name.js';
import { parseBookmark, type TakeTurn } from './bookmark.js';

/** Lets the schedulers that have one history folder share a report. */
export function diskTurn(history: string, report: string): TakeTurn {
  const folder = join(history, '.schedules', uniqueName(report));
  const file = join(folder, 'bookmark.json');
  const writing = <T>(action: () => Promise<T>) =>
    action().catch((cause: unknown) => {
      throw fileError('write', file, cause);
    });

  return async () => {
    const lock = await writing(async () => {
      await mkdir(folder, { recursive: true, mode: 0o700 });
      return takeLock(folder);
    });
    if ('pid' in lock) return undefined;
    return {
      async read() {
        try {
          return parseBookmark(await readFile(file, 'utf8'), file);
        } catch (cause) {
          if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
          throw fileError('read', file, cause);
        }
      },
      write: (bookmark) =>
        writing(async () => {
          if (lock.lost())
            throw new TallypressError('SCHEDULE_CONFLICT', `Another scheduler has taken over "${report}".`);
          const draft = await open(`${file}.new`, 'w');
          try {
            await draft.writeFile(JSON.stringify(bookmark));
            await draft.datasync();
          } finally {
            await draft.close();
          }
          await rename(`${file}.new`, file);
        }),
      async release() {
        await lock.release();
        await writing(() => removeOldLocks(folder));
      },
    };
  };
}

const LOCKS_KEPT = 50;

/** Each turn adds a numbered lock. The recent ones stay, so that a slow taker cannot create one of them again. */
async function removeOldLocks(folder: string): Promise<void> {
  const numbers = (await readdir(folder)).flatMap((name) => /^lock\.(\d+)$/.exec(name)?.[1] ?? []).map(Number);
  for (const number of numbers.sort((a, b) => a - b).slice(0, -LOCKS_KEPT))
    await rm(join(folder, `lock.${number}`), { force: true });
}
