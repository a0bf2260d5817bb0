import { pacer } from '../pace.js';

/** Takes a chunk, and resolves when it is ready for the next. */
export type Send = (chunk: Buffer) => Promise<void> | void;

const CHUNK_SIZE = 64 * 1024;

/** Gathers what a format writes, and hands it on in large chunks at the reader's pace. */
export class Output {
  readonly #send: Send;
  readonly #pace: () => Promise<void>;
  #chunks: Uint8Array[] = [];
  #text = '';
  #size = 0;
  #sending: Promise<void> | undefined;

  constructor(send: Send, signal: AbortSignal) {
    this.#send = send;
    this.#pace = pacer(signal);
  }

  write(chunk: string | Uint8Array): void {
    this.#size += chunk.length;
    if (typeof chunk === 'string') this.#text += chunk;
    else this.#settle().push(chunk);
  }

  async pause(): Promise<void> {
    await this.#pace();
    if (this.#size >= CHUNK_SIZE) await this.#handOn();
  }

  async flush(): Promise<void> {
    await this.#handOn();
    await this.#sending;
  }

  /** Waits for the chunk before and not for this one, so that the next is made while this is written. */
  async #handOn(): Promise<void> {
    const chunks = this.#settle();
    [this.#chunks, this.#size] = [[], 0];
    if (chunks.length === 0) return;
    const [before, bytes] = [this.#sending, Buffer.concat(chunks)];
    this.#sending = (async () => {
      await before;
      await this.#send(bytes);
    })();
    // The next call reports a failure, unless the render has failed by then.
    this.#sending.catch(() => {});
    await before;
  }

  #settle(): Uint8Array[] {
    if (this.#text !== '') this.#chunks.push(Buffer.from(this.#text));
    this.#text = '';
    return this.#chunks;
  }
}
