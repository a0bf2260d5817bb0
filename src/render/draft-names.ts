import { createHash, randomBytes } from 'node:crypto';
import { readdir, readFile, readlink, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';

// A draft's name says which process writes it, so that one which a killed process left can be told from a live one's.

const NAME = /^\.tallypress-([\da-f]{12})-([1-9]\d*)-[\da-f]{16}\.tmp$/;
/** Listing a folder may take this part of the time, however many files are saved in it. */
const SHARE_OF_TIME = 0.02;
const MOST_FOLDERS = 1000;

let place: Promise<string> | undefined;

/** Where a process id has its meaning: this machine and, on Linux, this boot and this container. */
function here(): Promise<string> {
  place ??= Promise.allSettled([
    readFile('/proc/sys/kernel/random/boot_id', 'utf8'),
    readlink('/proc/self/ns/pid'),
  ]).then((marks) => {
    const known = marks.map((mark) => (mark.status === 'fulfilled' ? mark.value : ''));
    return createHash('sha256')
      .update([hostname(), ...known].join())
      .digest('hex')
      .slice(0, 12);
  });
  return place;
}

export async function draftName(): Promise<string> {
  return `.tallypress-${await here()}-${process.pid}-${randomBytes(8).toString('hex')}.tmp`;
}

function isGone(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

const nextLook = new Map<string, number>();

/** Removes the drafts of processes that are surely dead. It never rejects. */
export async function clearDeadDrafts(folder: string): Promise<void> {
  const started = performance.now();
  if (started < (nextLook.get(folder) ?? 0)) return;
  if (nextLook.size >= MOST_FOLDERS) nextLook.clear();
  nextLook.set(folder, Number.POSITIVE_INFINITY);
  const [own, names] = await Promise.all([here(), readdir(folder).catch(() => [])]);
  nextLook.set(folder, started + (performance.now() - started) / SHARE_OF_TIME);
  for (const name of names) {
    const [, where, pid] = NAME.exec(name) ?? [];
    if (where === own && isGone(Number(pid))) await rm(join(folder, name), { force: true }).catch(() => {});
  }
}
