import fs from 'node:fs';
import Module, { syncBuiltinESMExports } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MessageChannel, type MessagePort } from 'node:worker_threads';
import type { Sighting } from '../protocol.js';
import { stampOf } from '../watcher.js';

type Listener = (sighting: Sighting) => void;
type Interest = Sighting['interest'];

/** By the name of the function, which also stands for its `Sync` and promise forms. */
const INTERESTS: Record<string, Interest> = {
  readFile: 'content',
  readdir: 'content',
  createReadStream: 'content',
  open: 'content',
  // Resolving an import looks for files that are not there. A database is found so too, and is written to by a mere query.
  access: 'presence',
  exists: 'presence',
  stat: 'presence',
  // A report that reads what it wrote must not refresh itself for ever.
  writeFile: 'own',
  appendFile: 'own',
  createWriteStream: 'own',
};

const FOREIGN = [fileURLToPath(new URL('../..', import.meta.url)), join(tmpdir(), 'jiti', sep), '/proc/', '/dev/'];

/** Whether a file is the user's, as against Tallypress's, a package's or a cache's. */
export function isUsers(path: string): boolean {
  return !path.split(sep).includes('node_modules') && !FOREIGN.some((folder) => path.startsWith(folder));
}

/**
 * Notices each file that this process is about to touch, whoever does it: an import, a template or the user's code.
 * It gives the function that starts the telling.
 */
export function traceFiles(): (listener: Listener) => void {
  let tell: Listener | undefined;
  const told = new Set<string>();
  const note = (file: unknown, interest: Interest) => {
    const name = file instanceof URL ? file.href : file;
    if (!tell || typeof name !== 'string') return;
    const path = name.startsWith('file:///') ? fileURLToPath(name) : resolve(name);
    if (told.has(interest + path) || !isUsers(path)) return;
    told.add(interest + path);
    tell({ path, interest, stamp: stampOf(path, interest) });
  };

  const trace = (owner: object, name: string, interest: Interest) => {
    const original: unknown = Reflect.get(owner, name);
    if (typeof original !== 'function') return;
    const apply = (call: typeof original, self: unknown, given: unknown[]) => {
      const writes = name.startsWith('open') && typeof given[1] === 'string' && /[wa+]/.test(given[1]);
      note(given[0], writes ? 'own' : interest);
      return Reflect.apply(call, self, given);
    };
    Reflect.set(owner, name, new Proxy(original, { apply }));
  };
  for (const [name, interest] of Object.entries(INTERESTS)) {
    trace(fs, name, interest);
    trace(fs, `${name}Sync`, interest);
    trace(fs.promises, name, interest);
  }
  syncBuiltinESMExports();

  return (listener) => {
    tell = listener;
    traceModules((url) => note(url, 'content'));
  };
}

/** It waits to be heard, since the module's own code may never let the main thread listen again. */
const LOAD_HOOK = `let port;
export const initialize = (given) => { port = given; };
export async function load(url, context, next) {
  if (url.startsWith('file:') && !url.includes('/node_modules/')) {
    const { port1, port2 } = new MessageChannel();
    await new Promise((heard) => { port1.once('close', heard).on('message', heard); port.postMessage([url, port2], [port2]); });
  }
  return next(url, context);
}`;

/** Node reads ES modules by ways of its own. */
function traceModules(note: (url: string) => void): void {
  const { registerHooks } = Module as { registerHooks?: (hooks: object) => void };
  if (registerHooks) {
    registerHooks({
      load(url: string, context: object, next: (url: string, context: object) => unknown) {
        if (url.startsWith('file:')) note(url);
        return next(url, context);
      },
    });
    return;
  }
  const { port1, port2 } = new MessageChannel();
  port1.on('message', ([url, waiting]: [string, MessagePort]) => {
    note(url);
    waiting.close();
  });
  Module.register(`data:text/javascript,${encodeURIComponent(LOAD_HOOK)}`, { data: port2, transferList: [port2] });
}
