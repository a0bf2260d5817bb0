import { setImmediate } from 'node:timers/promises';
import { throwIfAborted } from './errors.js';

const SLICE_SECONDS = 0.012;

/** Returns a function for long loops to await: it lets the event loop run now and then, and obeys `signal`. */
export function pacer(signal?: AbortSignal): () => Promise<void> {
  // `performance` would load several of Node's modules into every process.
  let since = process.uptime();
  return async () => {
    if (process.uptime() - since > SLICE_SECONDS) {
      // After I/O, the first comes before the timers have had their turn.
      await setImmediate();
      await setImmediate();
      since = process.uptime();
    }
    throwIfAborted(signal);
  };
}
