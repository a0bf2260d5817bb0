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
    if (this.#size >= CHUNK_SIZE) await this.flush();
  }

  async flush(): Promise<void> {
    const chunks = this.#settle();
    [this.#chunks, this.#size] = [[], 0];
    if (chunks.length > 0) await this.#send(Buffer.concat(chunks));
  }

  #settle(): Uint8Array[] {
    if (this.#text !== '') this.#chunks.push(Buffer.from(this.#text));
    this.#text = '';
    return this.#chunks;
  }
}
