import { once, setMaxListeners } from 'node:events';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { loadProject } from '../../config.js';
import type { Definition } from '../definition.js';
import { openMailer } from '../mail/mailer.js';
import { Connection } from './connection.js';
import { finishing } from './finishing.js';
import { LEFTOVERS_LAST, openWorker, presenceKey } from './jobs.js';
import { Station, type StationSettings, scratchFolder } from './station.js';

interface WorkSettings extends Pick<StationSettings, 'signal' | 'warn'> {
  readonly queue: string;
  /** For each report. By default its burst's, or else 8. */
  readonly concurrency?: number | undefined;
  listening(server: string): void;
  finished(name: string, ...what: Parameters<StationSettings['finished']>): void;
}

/** BullMQ's words for a job whose lock has lapsed. The station tells of that itself. */
const LOCK_LOST = /could not renew lock|missing lock|lock mismatch|missing key for job|not in the active state/i;

/** Does the parts of these reports until `signal` aborts. Messages in flight then finish, and other parts go back. */
export async function work(definitions: readonly Definition[], settings: WorkSettings): Promise<void> {
  const { signal, warn } = settings;
  setMaxListeners(0, signal);
  const project = await loadProject();
  // A worker with no mailer should fail now, and not at every part.
  const mailers = definitions.map(({ mail }) => mail && finishing(openMailer(mail.mailer, project)));
  const connection = await Connection.open(settings.queue, { warn, patient: true });
  const { redis, address } = connection;
  await sweep(scratchFolder(project));

  const stations: Station[] = [];
  const workers = definitions.map((definition, at) => {
    const finished: StationSettings['finished'] = (...what) => settings.finished(definition.name, ...what);
    const station = new Station({ connection, project, definition, mailer: mailers[at], signal, warn, finished });
    stations.push(station);
    const concurrency = settings.concurrency ?? definition.burst?.concurrency ?? 8;
    const tell = (error: Error) => {
      // A failed connection has a system's code, and is told once by the connection.
      if (redis.status === 'ready' && !LOCK_LOST.test(error.message) && !('syscall' in error))
        warn({ code: 'QUEUE_FAILED', message: connection.failure(error).message });
    };
    return openWorker(connection, definition.name, concurrency, (job) => station.take(job))
      .on('error', tell)
      .on('failed', (_, error) => tell(error));
  });
  const beat = async () => {
    if (redis.status !== 'ready') return;
    const keys = definitions.map(({ name }) => presenceKey(connection, name));
    await Promise.allSettled(keys.map((key) => redis.set(key, 1, 'PX', address.lease)));
  };
  const heart = setInterval(beat, address.lease / 4);
  try {
    await beat();
    settings.listening(address.server.label);
    if (!signal.aborted) await once(signal, 'abort');
    // With Redis out of reach, an orderly close would wait for it although there may be nothing to record.
    const idle = redis.status !== 'ready' && stations.every((station) => station.idle);
    await Promise.all(workers.map((worker) => worker.close(idle)));
  } finally {
    clearInterval(heart);
    await Promise.all(mailers.map((mailer) => mailer?.close()));
    connection.close();
  }
}

/** Removes the copies of attachments that killed workers have left. */
async function sweep(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const path = join(folder, name);
    const found = await stat(path).catch(() => undefined);
    if (found && Date.now() - found.mtimeMs > LEFTOVERS_LAST)
      await rm(path, { recursive: true, force: true }).catch(() => {});
  }
}
