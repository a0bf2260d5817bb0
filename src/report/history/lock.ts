import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { link, readdir, readFile, readlink, rm, stat, truncate, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

// A run's locks are numbered files. Each taker creates the next number, which only one can do, and none is
// removed while the run is on record. So two that find the same dead holder cannot both win.

interface Holder {
  readonly host: string;
  /** Linux's id of this boot, and of the set of process ids, which each container has its own of. */
  readonly boot: string;
  readonly namespace: string;
  readonly pid: number;
  /** When the process began. It tells the holder from a later process with the same id. */
  readonly since: string;
}

export interface Lock {
  /** True once another process has judged this one dead. */
  lost(): boolean;
  release(): Promise<void>;
}

const HEARTBEAT_MS = 5000;
const SILENT_MS = 30_000;

const orBlank = (text: Promise<string>) => text.catch(() => '');

/** Blank where the system does not tell. */
async function startOf(pid: number): Promise<string> {
  if (process.platform === 'win32') return '';
  if (process.platform !== 'linux') {
    const env = { PATH: process.env.PATH, LC_ALL: 'C', TZ: 'UTC' };
    return orBlank(
      promisify(execFile)('ps', ['-o', 'lstart=', '-p', `${pid}`], { env }).then((ps) => ps.stdout.trim()),
    );
  }
  const line = await orBlank(readFile(`/proc/${pid}/stat`, 'utf8'));
  const fields = line.slice(line.lastIndexOf(')') + 2).split(' ');
  return fields[0] === 'Z' ? 'dead' : (fields[19] ?? '');
}

async function thisProcess(): Promise<Holder> {
  return {
    host: hostname(),
    boot: (await orBlank(readFile('/proc/sys/kernel/random/boot_id', 'utf8'))).trim(),
    namespace: await orBlank(readlink('/proc/self/ns/pid')),
    pid: process.pid,
    since: await startOf(process.pid),
  };
}

async function isAlive(holder: Holder, beat: number): Promise<boolean> {
  const here = await thisProcess();
  const beating = Date.now() - beat < SILENT_MS;
  if (holder.host !== here.host) return beating;
  if (holder.boot !== here.boot) return false;
  if (holder.namespace !== here.namespace) return beating;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  const since = await startOf(holder.pid);
  return since && holder.since ? since === holder.since : beating;
}

async function lastLock(folder: string): Promise<{ number: number; holder: Holder | undefined }> {
  const number = Math.max(0, ...(await readdir(folder)).map((name) => Number(/^lock\.(\d+)$/.exec(name)?.[1] ?? 0)));
  if (number === 0) return { number, holder: undefined };
  const path = join(folder, `lock.${number}`);
  const text = await readFile(path, 'utf8');
  // A released lock is empty, and one from before a power cut may be torn.
  const holder = /^\{.*\}$/.test(text) ? (JSON.parse(text) as Holder) : undefined;
  return { number, holder: holder && (await isAlive(holder, (await stat(path)).mtimeMs)) ? holder : undefined };
}

export async function liveHolder(folder: string): Promise<Holder | undefined> {
  return (await lastLock(folder)).holder;
}

/** Gives the lock, or the live process that has it. */
export async function takeLock(folder: string): Promise<Lock | Holder> {
  const draft = join(folder, `claim-${randomUUID()}`);
  await writeFile(draft, JSON.stringify(await thisProcess()));
  try {
    for (;;) {
      const { number, holder } = await lastLock(folder);
      if (holder) return holder;
      try {
        // A link appears with its content, so no one sees a lock that does not yet name its holder.
        await link(draft, join(folder, `lock.${number + 1}`));
        return held(folder, number + 1);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
  } finally {
    await rm(draft, { force: true });
  }
}

function held(folder: string, number: number): Lock {
  const path = join(folder, `lock.${number}`);
  const heart = setInterval(() => utimes(path, new Date(), new Date()).catch(() => {}), HEARTBEAT_MS).unref();
  return {
    lost: () => existsSync(join(folder, `lock.${number + 1}`)) || !existsSync(path),
    async release() {
      clearInterval(heart);
      await truncate(path).catch(() => {});
    },
  };
}
