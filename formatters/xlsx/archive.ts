import { once } from 'node:events';
import { PassThrough, type Readable } from 'node:stream';
import { ZipFile } from 'yazl';

/** A zip file that is written as it goes. One entry at a time may be streamed. */
export class Archive {
  readonly #zip = new ZipFile();
  readonly #output = this.#zip.outputStream as Readable;
  readonly #options: { mtime: Date; forceDosTimestamp: true; compressionLevel: number };
  readonly #stop = new AbortController();
  #entry: PassThrough | undefined;

  constructor(now: Date, write: (chunk: Buffer) => void) {
    // A zip holds local time, so this is the local time that reads like `now` in UTC.
    const mtime = new Date(now.getUTCFullYear(), now.getUTCMonth(), now.getUTCDate(), 12);
    // Level 3 packs rows nearly as well as the default, in half the time.
    this.#options = { mtime, forceDosTimestamp: true, compressionLevel: 3 };
    this.#output.on('data', write);
    this.#zip.on('error', (error: Error) => this.#stop.abort(error));
  }

  add(path: string, content: string | Buffer): void {
    this.#zip.addBuffer(typeof content === 'string' ? Buffer.from(content) : content, path, this.#options);
  }

  open(path: string): void {
    this.#entry = new PassThrough({ highWaterMark: 1 << 20 });
    this.#zip.addReadStream(this.#entry, path, this.#options);
  }

  /** Adds to the open entry, and waits if compression has fallen behind. */
  async append(text: string | Buffer): Promise<void> {
    if (this.#entry?.write(text) === false) await once(this.#entry, 'drain', { signal: this.#stop.signal });
  }

  close(): void {
    this.#entry?.end();
    this.#entry = undefined;
  }

  async end(): Promise<void> {
    this.#zip.end();
    await once(this.#output, 'end', { signal: this.#stop.signal });
  }

  dispose(): void {
    this.#stop.abort();
    this.#entry?.destroy();
  }
}
