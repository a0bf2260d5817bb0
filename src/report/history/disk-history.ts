import { randomUUID } from 'node:crypto';
import { readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Project } from '../../config.js';
import { fileError, TallypressError } from '../../errors.js';
import { uniqueName } from '../safe-name.js';
import { DiskJournal, JOURNAL_FILE, readLines } from './disk-journal.js';
import type { History, Journal } from './journal.js';
import { liveHolder } from './lock.js';
import { foldRun } from './state.js';

export interface Listed {
  readonly report: string;
  readonly id: string;
  readonly began: string;
}

async function foldersIn(folder: string): Promise<string[]> {
  try {
    const entries = await readdir(folder, { withFileTypes: true });
    return entries
      .filter((entry) => entry.isDirectory() && entry.name[0] !== '.')
      .map(({ name }) => join(folder, name));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw fileError('read', folder, cause);
  }
}

/** A folder for each report, and in it one for each run. */
export class DiskHistory implements History {
  readonly folder: string;

  constructor({ config, folder }: Project) {
    const override = process.env.TALLYPRESS_HISTORY;
    this.folder = override ? resolve(override) : resolve(folder, config.history ?? '.tallypress/history');
  }

  folderOf(report: string, id: string): string {
    return join(this.folder, uniqueName(report), uniqueName(id));
  }

  dryRunFolder(report: string): string {
    return join(this.folder, 'dry-run', uniqueName(report));
  }

  journal(report: string, id: string): Journal {
    return new DiskJournal(this.folderOf(report, id), `The run "${id}" of "${report}"`);
  }

  async latest(report: string): Promise<string | undefined> {
    return (await this.list(report))[0]?.id;
  }

  /** Newest first. It reads only the first line of each journal. Without `onUnreadable`, a bad one is an error. */
  async list(report?: string, onUnreadable?: (error: TallypressError) => void): Promise<Listed[]> {
    const runs: Listed[] = [];
    for (const parent of report === undefined
      ? await foldersIn(this.folder)
      : [join(this.folder, uniqueName(report))]) {
      for (const folder of await foldersIn(parent)) {
        try {
          for await (const { record } of readLines(join(folder, JOURNAL_FILE))) {
            if (record.type === 'start') runs.push({ report: record.report, id: record.id, began: record.at });
            break;
          }
        } catch (error) {
          if (!onUnreadable || !(error instanceof TallypressError)) throw error;
          onUnreadable(error);
        }
      }
    }
    return runs.sort((a, b) => Date.parse(b.began) - Date.parse(a.began));
  }

  async isRunning(report: string, id: string): Promise<boolean> {
    return (await liveHolder(this.folderOf(report, id))) !== undefined;
  }

  /**
   * Notes that a run has begun, and gives the id of the one before it if its process died. A killed process can
   * tell nobody, so the next has to. The note spares each run a look at all the others.
   */
  async follow(report: string, id: string): Promise<string | undefined> {
    const note = join(this.folder, uniqueName(report), 'last-run');
    const before = await readFile(note, 'utf8').catch(() => '');
    await writeFile(note, id).catch(() => {});
    if (before === '' || before === id || (await this.isRunning(report, before).catch(() => false))) return undefined;
    const { start, ended } = foldRun(
      await this.journal(report, before)
        .read()
        .catch(() => []),
    );
    return start && !ended ? before : undefined;
  }

  /** Forgets a run, unless it is in progress. */
  async remove(report: string, id: string): Promise<void> {
    const [folder, claim] = [this.folderOf(report, id), await this.journal(report, id).claim()];
    // It leaves in one step, so that no process finds a journal without its locks.
    const doomed = join(folder, '..', `.removed-${randomUUID()}`);
    try {
      await rename(folder, doomed);
      await rm(doomed, { recursive: true });
    } catch (cause) {
      throw fileError('write', folder, cause);
    } finally {
      await claim.release();
    }
  }
}
