import type { Limits } from '../../mailer-settings.js';
import type { Trouble } from './carrier.js';

const LONGEST_DELAY = 300_000;
/** Repeating a wrong password gets an account locked. */
const BARRED_FOR = 60_000;
const SILENT_ROUNDS = 3;

/** The wait after so many failures in a row. */
export function backoff({ retryDelay }: Limits, failures: number): number {
  return Math.min(retryDelay * 4 ** Math.min(failures - 1, 20), Math.max(retryDelay, LONGEST_DELAY));
}

/**
 * What all messages know about the server, so that a burst sits through one round of retries and not one for each
 * message. Once that is spent, messages are deferred untried, but for a probe now and then.
 */
export class Outage {
  /** No attempt starts before this time of `performance.now()`. */
  until = 0;
  #lastCounted = Number.NEGATIVE_INFINITY;
  #unreachable = 0;
  /** By message, since a server that chokes on one may take all the others. */
  readonly #unanswered = new Set<string>();
  #verdict: string | undefined;

  constructor(private readonly limits: Limits) {}

  /** Why there is no use in trying just now. */
  get verdict(): string | undefined {
    return performance.now() < this.until ? this.#verdict : undefined;
  }

  answered(): void {
    this.until = this.#unreachable = 0;
    this.#unanswered.clear();
    this.#verdict = undefined;
  }

  failed(trouble: Trouble, reason: string, messageId: string, started: number): void {
    // Attempts that were in flight together count as one.
    if (started <= this.#lastCounted && trouble !== 'barred') return;
    const time = performance.now();
    this.#lastCounted = time;
    if (trouble === 'silent') this.#unanswered.add(messageId);
    else this.#unreachable++;
    const delay = backoff(this.limits, Math.max(this.#unreachable, 1));
    if (trouble === 'barred' || this.#unreachable > this.limits.retries || this.#unanswered.size >= SILENT_ROUNDS) {
      this.#verdict = reason;
      // Probing a server that hangs takes at most a tenth of the time.
      this.until = time + (trouble === 'barred' ? BARRED_FOR : Math.max(delay, 1000, 10 * (time - started)));
    } else if (trouble !== 'silent') this.until = time + delay;
  }
}
