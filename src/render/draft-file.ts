import { type FileHandle, mkdir, open, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError } from '../errors.js';
import { clearDeadDrafts, draftName } from './draft-names.js';

/** A file written under a temporary name, so that it appears whole or not at all. */
export class DraftFile {
  readonly path: string;
  #opening: Promise<FileHandle> | undefined;
  #names: { draft: string; final: string } | undefined;

  constructor(path: string) {
    this.path = path;
  }

  write(chunk: Uint8Array): Promise<void> {
    return this.#attempt(async () => (await this.#handle()).writeFile(chunk));
  }

  /** Puts everything on the disk, still under the temporary name. */
  finish(): Promise<void> {
    return this.#attempt(async () => {
      const handle = await this.#handle();
      if (this.#names) await handle.sync();
      await handle.close();
    });
  }

  /** Gives the finished file its name, in place of any earlier one. */
  publish(): Promise<void> {
    return this.#attempt(async () => {
      if (this.#names) await rename(this.#names.draft, this.#names.final);
    });
  }

  async discard(): Promise<void> {
    const opening = this.#opening;
    this.#handle = () => Promise.reject(new Error('the render has stopped'));
    await opening?.then((handle) => handle.close()).catch(() => {});
    if (this.#names) await rm(this.#names.draft, { force: true }).catch(() => {});
  }

  #handle = (): Promise<FileHandle> => {
    this.#opening ??= this.#open();
    return this.#opening;
  };

  async #open(): Promise<FileHandle> {
    const earlier = await stat(this.path).catch(() => undefined);
    // A device or a pipe cannot be replaced, and opening a folder gives the right error.
    if (earlier && !earlier.isFile()) return open(this.path, 'w');
    // Through a link, it is the linked file that is replaced. It keeps its permissions.
    const final = earlier ? await realpath(this.path) : this.path;
    await mkdir(dirname(final), { recursive: true });
    // What a killed process left may be what fills the disk, so it goes first.
    await clearDeadDrafts(dirname(final));
    this.#names = { final, draft: join(dirname(final), await draftName()) };
    const handle = await open(this.#names.draft, 'wx', earlier?.mode);
    if (earlier) await handle.chmod(earlier.mode).catch(() => {});
    return handle;
  }

  async #attempt(action: () => Promise<void>): Promise<void> {
    try {
      await action();
    } catch (cause) {
      throw fileError('write', this.path, cause);
    }
  }
}
