import { closeSync, lstatSync, mkdirSync, openSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileError, TallypressError } from '../src/errors.js';

/** Contents by path, from one folder. */
export type Files = ReadonlyMap<string, string | Uint8Array>;

/** Unlike `existsSync`, this sees a link to nothing. */
function isTaken(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

/** Writes all of the files or none, and replaces nothing. It is synchronous, so a handled signal cannot split it. */
export function writeNew(folder: string, files: Files, remedy: string): void {
  const taken = [...files.keys()].filter((name) => isTaken(join(folder, name)));
  if (taken[0] !== undefined) {
    const message = `Nothing was written, since "${folder}" already has ${taken.join(', ')}. ${remedy}`;
    throw new TallypressError('FILE_NOT_WRITABLE', message, { file: join(folder, taken[0]) });
  }
  const undo: (() => void)[] = [];
  const makeFolder = (path: string) => {
    if (isTaken(path) || dirname(path) === path) return;
    makeFolder(dirname(path));
    mkdirSync(path);
    undo.unshift(() => rmdirSync(path));
  };
  for (const [name, content] of files) {
    const path = join(folder, name);
    try {
      makeFolder(dirname(path));
      const descriptor = openSync(path, 'wx');
      undo.unshift(() => rmSync(path));
      try {
        writeFileSync(descriptor, content);
      } finally {
        closeSync(descriptor);
      }
    } catch (cause) {
      for (const step of undo) step();
      throw fileError('write', path, cause);
    }
  }
}
