import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until a time of `performance.now()`, or until the signal fires. */
export async function waitUntil(time: number, signal: AbortSignal): Promise<void> {
  while (!signal.aborted && performance.now() < time)
    await sleep(Math.min(Math.ceil(time - performance.now()), 60_000), undefined, { signal }).catch(() => {});
}

/** Gives a function that lets its callers through evenly spaced, at most `rate` a second. */
export function spacer(rate: number): (signal: AbortSignal) => Promise<void> {
  let next = 0;
  return (signal) => {
    const turn = Math.max(performance.now(), next);
    next = turn + 1000 / rate;
    return waitUntil(turn, signal);
  };
}

/** Bounds how many messages are in flight. */
export class Throttle {
  readonly #waiting = new Set<() => void>();
  #width: number;
  #taken = 0;

  constructor(private readonly connections: number) {
    this.#width = connections;
  }

  /** Takes a place, in the order of asking. False if the signal fired first. */
  enter(signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const admit = () => {
        signal.removeEventListener('abort', cancel);
        resolve(true);
      };
      const cancel = () => {
        this.#waiting.delete(admit);
        resolve(false);
      };
      if (signal.aborted) return cancel();
      signal.addEventListener('abort', cancel, { once: true });
      this.#waiting.add(admit);
      this.#admit();
    });
  }

  leave(): void {
    this.#taken--;
    this.#admit();
  }

  /** Gives up a place, since the server wants fewer connections. False if only one is left. */
  narrow(): boolean {
    if (this.#width === 1) return false;
    this.#width--;
    return true;
  }

  widen(): void {
    this.#width = this.connections;
    this.#admit();
  }

  #admit(): void {
    for (const admit of this.#waiting) {
      if (this.#taken >= this.#width) return;
      this.#taken++;
      this.#waiting.delete(admit);
      admit();
    }
  }
}
