import { TallypressError } from './errors.js';
import { lazyPackage } from './lazy.js';

const v8 = lazyPackage<typeof import('node:v8')>('node:v8');
const vm = lazyPackage<typeof import('node:vm')>('node:vm');

const MB = 2 ** 20;
/** V8 ends the process when its collections keep leaving more than this part of the heap in use. */
const FULL = 0.8;
/** Below this much in use, even a small heap has room, and `node:v8` stays unloaded. */
const ROOMY = 32 * MB;
/** A list that outgrows its store is copied into one half as large again, at 8 bytes an item. */
const GROWTH_BYTES = 12;

let ceiling: number | undefined;

/** The room for objects that last. V8's own figure adds that for young ones, which is 48 MB or more. */
function heapCeiling(): number {
  const flags = `${process.env.NODE_OPTIONS ?? ''} ${process.execArgv.join(' ')}`;
  const flag = (name: string) =>
    MB *
    Number([...flags.replaceAll('_', '-').matchAll(new RegExp(`--max-${name}-space-size=(\\d+)`, 'g'))].at(-1)?.[1]);
  const all = v8().getHeapStatistics().heap_size_limit;
  if (flag('old') < all) return flag('old');
  return all - (3 * flag('semi') || Math.min(192 * MB, all / 5));
}

/** Zero while the heap is plainly roomy. */
function inUse(): number {
  if (ceiling === undefined && process.memoryUsage().heapUsed < ROOMY) return 0;
  ceiling ??= heapCeiling();
  return v8().getHeapStatistics().used_heap_size;
}

const young = () =>
  v8()
    .getHeapSpaceStatistics()
    .find(({ space_name }) => space_name === 'new_space')?.space_used_size ?? 0;

let collectGarbage: (() => void) | undefined;

/** What is in use once the garbage is gone. Node has no other way to ask for a collection than V8's own `gc`. */
function alive(): number {
  collectGarbage ??= (globalThis as { gc?: () => void }).gc;
  if (!collectGarbage) {
    v8().setFlagsFromString('--expose-gc');
    collectGarbage = vm().runInNewContext('gc') as () => void;
    v8().setFlagsFromString('--no-expose-gc');
  }
  collectGarbage();
  return inUse();
}

interface Load {
  /** What does not fit, as the start of a sentence. */
  readonly what: string;
  /** What to do in place of raising the heap. */
  readonly remedy: string;
  readonly file?: string | undefined;
}

function refusal({ what, remedy, file }: Load, more = ''): TallypressError {
  const size = Math.round((ceiling as number) / MB);
  const raise = `give Node more, as with NODE_OPTIONS=--max-old-space-size=${2 ** Math.ceil(Math.log2(2 * size))}`;
  const message = `${what}: Node's heap of ${size} MB is nearly full${more}. ${remedy}, or ${raise}.`;
  return new TallypressError('LIMIT_EXCEEDED', message, { file });
}

/**
 * For a list that grows batch by batch. The function that it gives is told the list's length after each, and refuses
 * while there is still room to. `unit` names the items.
 */
export function heapWatch(load: Load, unit = 'rows'): (held: number) => void {
  let [batches, least] = [0, Number.POSITIVE_INFINITY];
  let last = { held: 0, kept: 0 };
  return (held) => {
    if (++batches <= 2) return;
    const used = inUse();
    least = Math.min(least, used);
    if (ceiling === undefined) return;
    // In a heap that was crowded before, a list may still have a third of what was left.
    const most = Math.max(FULL * ceiling, least + (ceiling - least) / 3) - GROWTH_BYTES * held;
    // A collection takes long, so garbage alone never brings on a second one.
    if (used <= most || held <= last.held * 1.02) return;
    // Nor do young objects, which are mostly garbage, unless the list's growth accounts for them.
    if (last.kept * held < most * last.held && used - young() <= most) return;
    const kept = alive();
    last = { held, kept };
    least = Math.min(least, kept);
    if (kept > most) throw refusal(load, ` after ${held} ${unit}`);
  };
}

/** Refuses work that is about to take `bytes` in one go, unless the heap has them. */
export function needRoom(bytes: number, load: Load): void {
  if (bytes < 8 * MB) return;
  ceiling ??= heapCeiling();
  // It is soon given back, so it may go further than what is kept.
  const most = 0.95 * ceiling - bytes;
  if (inUse() > most && alive() > most) throw refusal(load);
}
