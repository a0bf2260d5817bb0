import { TallypressError } from '../errors.js';

/** Turns items that are pushed into items that are pulled. `put` resolves when the reader asks for the one after. */
export class Inbox<Item> implements AsyncIterable<Item> {
  #waiting: { item: Item; taken: () => void; lost: (error: unknown) => void }[] = [];
  #at = 0;
  #wake: (() => void) | undefined;
  #ended = false;
  #failure: { error: unknown } | undefined;

  put(item: Item): Promise<void> {
    if (this.#ended)
      return Promise.reject(
        new TallypressError('STREAM_CONSUMED', 'A row was added after finish(). Start another table.'),
      );
    const result = new Promise<void>((taken, lost) => {
      if (this.#failure) lost(this.#failure.error);
      else this.#waiting.push({ item, taken, lost });
    });
    // A caller that does not wait for each row learns of a failure at the end.
    result.catch(() => {});
    this.#wake?.();
    return result;
  }

  end(): void {
    this.#ended = true;
    this.#wake?.();
  }

  fail(error: unknown): void {
    this.#failure ??= { error };
    for (const { lost } of this.#waiting.splice(0)) lost(this.#failure.error);
    this.#wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Item> {
    for (;;) {
      if (this.#failure) throw this.#failure.error;
      const next = this.#waiting[this.#at];
      if (next) {
        yield next.item;
        next.taken();
        this.#at++;
        continue;
      }
      if (this.#ended) return;
      [this.#waiting, this.#at] = [[], 0];
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }
}
