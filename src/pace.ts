import { setImmediate } from 'node:timers/promises';
import { throwIfAborted } from './errors.js';

const SLICE_MS = 12;

/** Returns a function for long loops to await: it lets the event loop run now and then, and obeys `signal`. */
export function pacer(signal?: AbortSignal): () => Promise<void> {
  let since = performance.now();
  return async () => {
    if (performance.now() - since > SLICE_MS) {
      // After I/O, the first comes before the timers have had their turn.
      await setImmediate();
      await setImmediate();
      since = performance.now();
    }
    throwIfAborted(signal);
  };
}
