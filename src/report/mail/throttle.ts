import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until a time of `performance.now()`, or until the signal fires. */
export async function waitUntil(time: number, signal: AbortSignal): Promise<void> {
  while (!signal.aborted && performance.now() < time)
    await sleep(Math.min(Math.ceil(time - performance.now()), 60_000), undefined, { signal }).catch(() => {});
}

/** Bounds how many messages are in flight, and how quickly they start. */
export class Throttle {
  readonly #waiting = new Set<() => void>();
  #width: number;
  #taken = 0;
  #nextStart = 0;

  constructor(
    private readonly connections: number,
    private readonly rate: number,
  ) {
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

  /** Starts are evenly spaced, so the rate holds over any stretch of time. */
  pace(signal: AbortSignal): Promise<void> {
    const start = Math.max(performance.now(), this.#nextStart);
    this.#nextStart = start + 1000 / this.rate;
    return waitUntil(start, signal);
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
