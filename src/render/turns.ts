import { TallypressError } from '../errors.js';

type Callback = (...args: unknown[]) => unknown;

const isCallback = (value: unknown): value is Callback => typeof value === 'function';
const holdsCallback = (value: unknown) => isCallback(value) || (Array.isArray(value) && isCallback(value[0]));

/** Sees to it that one formatter's drawing calls never overlap, which would scramble the output. */
export class Turns {
  /** The call that must end before anything else is drawn. */
  #busy: string | undefined;
  /** The calls of the running hook that have not ended. */
  #unfinished = new Set<{ name: string }>();
  readonly #failures: unknown[] = [];

  /** Wraps a drawing function of `f`. */
  guard<Args extends unknown[], Result>(verb: string, draw: (...args: Args) => Result): (...args: Args) => Result {
    const name = `f.${verb}`;
    const release = () => {
      if (this.#busy === name) this.#busy = undefined;
    };
    return (...args) => {
      if (this.#busy !== undefined) {
        throw new TallypressError(
          'NOT_AWAITED',
          `${name} was called while ${this.#busy} was still drawing. Await ${this.#busy}.`,
        );
      }
      // A call that takes callbacks draws through them, so it can hold the turn only until its caller yields.
      const scoped = args.some(holdsCallback);
      if (scoped) queueMicrotask(release);
      const result = draw(...(args.map((arg) => (isCallback(arg) ? this.#admit(arg) : arg)) as Args));
      if (!(result instanceof Promise)) return result;
      this.#busy = name;
      return this.track(name, scoped ? result : result.finally(release)) as Result;
    };
  }

  /** Notes a promise that the running hook has to await. */
  track<T>(name: string, promise: Promise<T>): Promise<T> {
    const [call, unfinished] = [{ name }, this.#unfinished];
    unfinished.add(call);
    const settled = promise.finally(() => unfinished.delete(call));
    settled.catch((error: unknown) => this.#failures.push(error));
    return settled;
  }

  /** Runs a hook, and fails if it leaves anything unfinished. */
  async during(hook: () => Promise<void>): Promise<void> {
    const [outer, own] = [this.#unfinished, new Set<{ name: string }>()];
    this.#unfinished = own;
    await hook();
    this.#unfinished = outer;
    // A failed call has left its part of the document half drawn, even if the hook caught the error.
    if (this.#failures.length > 0) throw this.#failures[0];
    const [call] = own;
    if (call)
      throw new TallypressError(
        'NOT_AWAITED',
        `The hook returned while ${call.name} was still drawing. Await ${call.name}.`,
      );
  }

  /** A format may call back in the middle of a table, to draw a page's header. */
  #admit(callback: Callback): Callback {
    return (...args) => {
      const outer = this.#busy;
      this.#busy = undefined;
      try {
        return callback(...args);
      } finally {
        this.#busy ??= outer;
      }
    };
  }
}
