import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { copyFile, mkdir, open, rm } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, parse, relative } from 'node:path';
import { fileError } from '../errors.js';
import { type Job, toFiles } from '../render/deliver.js';
import type { SavedFile } from './history/records.js';
import type { Run } from './run.js';
import { digestOf } from './safe-name.js';

// Mail is never attached from a saved path, which another run may write to at any moment. It is attached from a
// copy that belongs to one part of one run.

const keptFolder = ({ dryFolder, keepFolder }: Run, part: string) =>
  join(dryFolder === undefined ? keepFolder : join(dryFolder, 'attachments'), digestOf(part, 32));

export function keptPath(run: Run, part: string, path: string, at: number): string {
  return join(keptFolder(run, part), String(at), basename(path));
}

/** In a dry run, the same path below its own folder. */
export function targetPath({ dryFolder }: Run, path: string): string {
  if (dryFolder === undefined) return path;
  const near = relative('', path);
  return join(dryFolder, 'files', near.startsWith('..') || isAbsolute(near) ? relative(parse(path).root, path) : near);
}

async function writing<T>(path: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (cause) {
    throw fileError('write', path, cause);
  }
}

async function openCopy(path: string) {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  return open(path, 'w', 0o600);
}

/** Renders a part's files, and copies those in `kept`. None appears until all are written. */
export async function saveFiles(job: Job, run: Run, part: string, paths: readonly string[], kept: readonly string[]) {
  const files: SavedFile[] = [];
  const measured: Job = async (format, send) => {
    const [path, hash] = [paths[files.length] as string, createHash('sha256')];
    const copyPath = keptPath(run, part, path, files.length);
    const copy = kept.includes(path) ? await writing(copyPath, () => openCopy(copyPath)) : undefined;
    let size = 0;
    try {
      await job(format, async (chunk) => {
        hash.update(chunk);
        size += chunk.length;
        await Promise.all([send(chunk), copy && writing(copyPath, () => copy.writeFile(chunk))]);
      });
    } finally {
      await copy?.close();
    }
    files.push({ path, format: format.name, size, sha256: hash.digest('hex') });
  };
  try {
    await toFiles(
      measured,
      paths.map((file) => ({ file })),
    );
  } catch (error) {
    await dropCopies(run, part);
    throw error;
  }
  return files;
}

async function holds(path: string, { sha256 }: SavedFile): Promise<boolean> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
  } catch {
    return false;
  }
  return hash.digest('hex') === sha256;
}

/** Makes sure of the copies that an earlier attempt made. It gives the first file that is nowhere as it was saved. */
export async function restoreCopies(run: Run, part: string, files: readonly SavedFile[], needed: readonly string[]) {
  for (const [at, file] of files.entries()) {
    const kept = keptPath(run, part, file.path, at);
    if (!needed.includes(file.path) || (await holds(kept, file))) continue;
    await writing(kept, () => mkdir(dirname(kept), { recursive: true, mode: 0o700 }));
    // It is the copy that is checked, since the saved file could change between a check and the copying.
    const takes = (source: string) =>
      copyFile(source, kept).then(
        () => holds(kept, file),
        () => false,
      );
    const real = keptPath({ ...run, dryFolder: undefined }, part, file.path, at);
    if (!(await takes(file.path)) && !(real !== kept && (await takes(real)))) return file;
  }
  return undefined;
}

export async function dropCopies(run: Run, part: string): Promise<void> {
  await rm(keptFolder(run, part), { recursive: true, force: true }).catch(() => {});
}
