import { setTimeout } from 'node:timers/promises';

export interface Clock {
  now(): number;
  /** Ends early, and without an error, when `signal` aborts. */
  sleep(milliseconds: number, signal: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  sleep: (milliseconds, signal) => setTimeout(milliseconds, undefined, { signal }).catch(() => {}),
};

const LONGEST_SLEEP = 10_000;

/**
 * In short steps, since a timer stands still while the machine sleeps, misses a clock that is set, and overflows after
 * 24 days. It ends early if the clock goes back.
 */
export async function sleepUntil(clock: Clock, time: number, signal: AbortSignal): Promise<void> {
  for (let now = clock.now(); !signal.aborted && now < time; ) {
    await clock.sleep(Math.min(time - now, LONGEST_SLEEP), signal);
    if (clock.now() < now) return;
    now = clock.now();
  }
}
