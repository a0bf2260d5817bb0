import { createReadStream } from 'node:fs';
import { type FileHandle, mkdir, open, truncate } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError, TallypressError } from '../../errors.js';
import { assertReadable, type Claim, type Journal } from './journal.js';
import { type Lock, takeLock } from './lock.js';
import type { JournalRecord } from './records.js';

export const JOURNAL_FILE = 'journal.jsonl';

interface Line {
  readonly record: JournalRecord;
  readonly start: number;
  readonly end: number;
}

function parse(bytes: Buffer): JournalRecord | undefined {
  try {
    const found = JSON.parse(bytes.toString()) as JournalRecord | null;
    return typeof found?.type === 'string' ? found : undefined;
  } catch {
    return undefined;
  }
}

/** The last line may be torn: its act had not begun, or now counts as uncertain. Damage before it is an error. */
export async function* readLines(file: string): AsyncGenerator<Line> {
  let [rest, start, line, torn] = [Buffer.alloc(0), 0, 0, false];
  try {
    for await (const chunk of createReadStream(file)) {
      rest = Buffer.concat([rest, chunk as Buffer]);
      for (let at = rest.indexOf(10); at >= 0 || (torn && rest.length > 0); at = rest.indexOf(10)) {
        if (torn) {
          const message = `Line ${line} of the history "${file}" is damaged, so what was sent is not known. Restore the file, or use a new run id.`;
          throw new TallypressError('INVALID_HISTORY', message, { file, line });
        }
        const record = parse(rest.subarray(0, at));
        line++;
        torn = !record;
        if (record) {
          assertReadable(record, file);
          yield { record, start, end: start + at + 1 };
        }
        start += at + 1;
        rest = rest.subarray(at + 1);
      }
    }
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ENOENT') throw fileError('read', file, cause);
  }
}

/** A new file survives a power cut only once its folder is synced. Windows can neither do that nor needs it. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, 'r').catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** JSON Lines in a folder of the run's own. */
export class DiskJournal implements Journal {
  readonly #file: string;
  #held: { handle: FileHandle; lock: Lock } | undefined;
  /** Where each part's lines are, so that reading one part costs the same in a run of any size. */
  readonly #places = new Map<string, [start: number, end: number][]>();
  #size = 0;
  #waiting: JournalRecord[] = [];
  #next: Promise<void> | undefined;
  #last: Promise<void> = Promise.resolve();

  constructor(
    private readonly folder: string,
    private readonly title: string,
  ) {
    this.#file = join(folder, JOURNAL_FILE);
  }

  async claim(): Promise<Claim> {
    const lock = await this.#writing(async () => {
      await mkdir(this.folder, { recursive: true, mode: 0o700 });
      return takeLock(this.folder);
    });
    if ('pid' in lock) {
      const message = `${this.title} is in progress, in process ${lock.pid} on ${lock.host}. Wait for it to end.`;
      throw new TallypressError('RUN_IN_PROGRESS', message);
    }
    const release = async () => {
      await this.#last.catch(() => {});
      await this.#held?.handle.close().catch(() => {});
      this.#held = undefined;
      await lock.release();
    };
    try {
      await this.#writing(() => this.#open(lock));
    } catch (error) {
      await release();
      throw error;
    }
    return { release };
  }

  /** Records that come while the disk is busy share the next sync. After one failure, all later ones fail. */
  append(records: readonly JournalRecord[]): Promise<void> {
    for (const each of records) this.#waiting.push(each);
    this.#next ??= this.#last.then(() => {
      this.#next = undefined;
      return this.#writing(() => this.#flush(this.#waiting.splice(0)));
    });
    this.#last = this.#next;
    return this.#next;
  }

  async read(part?: string): Promise<JournalRecord[]> {
    const records: JournalRecord[] = [];
    if (part !== undefined && this.#held) {
      for (const [start, end] of this.#places.get(part) ?? []) {
        const { buffer } = await this.#held.handle.read(Buffer.alloc(end - start), 0, end - start, start);
        records.push(JSON.parse(buffer.toString()) as JournalRecord);
      }
    } else {
      for await (const { record } of readLines(this.#file))
        if (part === undefined || ('part' in record && record.part === part)) records.push(record);
    }
    return records;
  }

  async *scan(): AsyncGenerator<JournalRecord> {
    for await (const { record } of readLines(this.#file)) yield record;
  }

  async #open(lock: Lock): Promise<void> {
    this.#places.clear();
    this.#size = 0;
    this.#next = undefined;
    this.#waiting = [];
    this.#last = Promise.resolve();
    for await (const { record, start, end } of readLines(this.#file)) this.#note(record, end - start);
    const handle = await open(this.#file, 'a+', 0o600);
    this.#held = { handle, lock };
    if ((await handle.stat()).size > this.#size) await truncate(this.#file, this.#size);
    for (let [folder, level] = [this.folder, 0]; level < 5; folder = dirname(folder), level++) await syncFolder(folder);
  }

  async #flush(records: readonly JournalRecord[]): Promise<void> {
    const lines = records.map((each) => Buffer.from(`${JSON.stringify(each)}\n`));
    const handle = this.#stillHeld();
    await handle.appendFile(Buffer.concat(lines));
    await handle.datasync();
    // A taker locks and then reads; this writes and then looks. So it has seen the record, or this does not act on it.
    this.#stillHeld();
    for (const [at, each] of records.entries()) this.#note(each, (lines[at] as Buffer).length);
  }

  #stillHeld(): FileHandle {
    if (this.#held && !this.#held.lock.lost()) return this.#held.handle;
    throw new TallypressError('RUN_IN_PROGRESS', `${this.title} has passed to another process, so this one stops.`);
  }

  #note(record: JournalRecord, length: number): void {
    const start = this.#size;
    this.#size += length;
    if ('part' in record)
      this.#places.set(record.part, [...(this.#places.get(record.part) ?? []), [start, this.#size]]);
  }

  #writing<T>(action: () => Promise<T>): Promise<T> {
    return action().catch((cause: unknown) => {
      throw fileError('write', this.#file, cause);
    });
  }
}
