import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Project } from '../../config.js';
import { fileError, TallypressError } from '../../errors.js';
import { uniqueName } from '../safe-name.js';
import { DiskJournal, JOURNAL_FILE, readLines } from './disk-journal.js';
import type { History, Journal, Listed } from './journal.js';
import { liveHolder } from './lock.js';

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

  async follow(report: string, id: string): Promise<void> {
    const notes = this.#notes(report);
    // As JSON and by a rename, so that any id reads back whole.
    const draft = join(notes, `.${randomUUID()}`);
    try {
      await mkdir(notes, { recursive: true, mode: 0o700 });
      await writeFile(draft, JSON.stringify(id));
      await rename(draft, join(notes, uniqueName(id)));
    } catch (cause) {
      throw fileError('write', notes, cause);
    }
  }

  async followed(report: string): Promise<string[]> {
    const notes = this.#notes(report);
    const ids: string[] = [];
    for (const name of await readdir(notes).catch(() => [])) {
      // Its run may have taken it away meanwhile.
      const id: unknown = await readFile(join(notes, name), 'utf8')
        .then(JSON.parse)
        .catch(() => undefined);
      if (typeof id === 'string' && name === uniqueName(id)) ids.push(id);
    }
    return ids;
  }

  async unfollow(report: string, id: string): Promise<void> {
    await rm(join(this.#notes(report), uniqueName(id)), { force: true });
  }

  #notes(report: string): string {
    return join(this.folder, uniqueName(report), '.followed');
  }

  async remove(report: string, id: string): Promise<void> {
    const [folder, claim] = [this.folderOf(report, id), await this.journal(report, id).claim()];
    // It leaves in one step, so that no process finds a journal without its locks.
    const doomed = join(folder, '..', `.removed-${randomUUID()}`);
    try {
      await this.unfollow(report, id);
      await rename(folder, doomed);
      await rm(doomed, { recursive: true });
    } catch (cause) {
      throw fileError('write', folder, cause);
    } finally {
      await claim.release();
    }
  }
}
