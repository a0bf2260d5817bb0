import { access, mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { loadProject } from '../../config.js';
import { TallypressError } from '../../errors.js';
import type { Dispatch } from '../attempt.js';
import { conduct } from '../conduct.js';
import type { Definition } from '../definition.js';
import { DiskHistory } from '../history/disk-history.js';
import type { History } from '../history/journal.js';
import { reviveOptions, storeOptions } from '../history/stored-options.js';
import type { RunResult } from '../result.js';
import { warnerOf } from '../run.js';
import { uniqueName } from '../safe-name.js';
import { checkSettings, type RunSettings } from '../settings.js';

// The history on disk and that in Redis know nothing of each other, so a run id that went from one to the other would
// mail everyone again. Each queued run leaves an empty file on disk for that reason.
const markOf = (disk: DiskHistory, report: string, id: string) =>
  join(disk.folder, '.queued', uniqueName(report), uniqueName(id));

const strayed = (id: string, began: string) =>
  new TallypressError(
    'RUN_MISMATCH',
    `The run "${id}" began ${began} a queue, and only that history knows who has been mailed. Go on ${began} --queue, or use a new run id.`,
  );

/** Runs a report through its `queue`, or else in this process. */
export async function route(definition: Definition, settings: RunSettings, local?: Dispatch): Promise<RunResult> {
  checkSettings(settings);
  const { queue, runId } = settings;
  const disk = new DiskHistory(await loadProject());
  if (queue === undefined) {
    const queued =
      runId !== undefined &&
      (await access(markOf(disk, definition.name, runId)).then(
        () => true,
        () => false,
      ));
    if (queued) throw strayed(runId, 'with');
    return conduct(definition, settings, local && { dispatch: local });
  }
  if (runId !== undefined && (await disk.journal(definition.name, runId).read()).length > 0)
    throw strayed(runId, 'without');
  if (!settings.dryRun) checkPassable(settings);
  return throughQueue(definition, settings, queue, disk);
}

/** A worker would use its own in place of these, and so mail what was not meant. */
function checkPassable({ mailer, options = {} }: RunSettings): void {
  const [lost] = reviveOptions(storeOptions(options)).lost;
  if (mailer === undefined && lost === undefined) return;
  const message =
    mailer === undefined
      ? `The option "${lost}" holds a function or an instance of a class, which cannot be passed to a worker. Put it in the report's own options.`
      : "A mailer cannot be given with a queue, since workers send through their own. Set the workers' SMTP_URL, or make a dry run.";
  throw new TallypressError('INVALID_OPTIONS', message);
}

async function throughQueue(definition: Definition, settings: RunSettings, queue: string, disk: DiskHistory) {
  const [{ Connection }, { RedisHistory }, { onWorkers }] = await Promise.all([
    import('./connection.js'),
    import('./redis-history.js'),
    import('./dispatch.js'),
  ]);
  const connection = await Connection.open(queue, { warn: warnerOf(definition, settings) }).catch(
    (error: Error) => error,
  );
  // The run fails in the usual way, and so with its alert.
  if (connection instanceof Error) return conduct(definition, settings, { history: outOfReach(connection) });
  const dispatch: Dispatch = async (work) => {
    const mark = markOf(disk, definition.name, work.run.start.id);
    // A disk that takes no mark takes no local run's history either.
    await mkdir(dirname(mark), { recursive: true, mode: 0o700 })
      .then(() => writeFile(mark, ''))
      .catch(() => {});
    await onWorkers(connection, work);
  };
  try {
    return await conduct(definition, settings, { history: new RedisHistory(connection), dispatch });
  } finally {
    connection.close();
  }
}

function outOfReach(error: Error): History {
  const fail = () => Promise.reject(error);
  const journal = {
    append: fail,
    read: fail,
    claim: fail,
    scan: () => ({ [Symbol.asyncIterator]: () => ({ next: fail }) }),
  };
  return {
    journal: () => journal,
    list: fail,
    isRunning: fail,
    remove: fail,
    follow: fail,
    followed: fail,
    unfollow: fail,
  };
}
