import { randomUUID } from 'node:crypto';
import { close, openSync, read, unlinkSync, writeFile } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { fileError } from './errors.js';

const forgotten = new FinalizationRegistry<number>((descriptor) => close(descriptor, () => {}));

/**
 * A temporary file for what can be read only once but is needed again. It has no name on the disk,
 * so nothing is left behind however the process ends.
 */
export class Spool {
  readonly #descriptor: number;
  size = 0;

  constructor() {
    const path = join(tmpdir(), `tallypress-${randomUUID()}`);
    try {
      this.#descriptor = openSync(path, 'ax+', 0o600);
      unlinkSync(path);
    } catch (cause) {
      throw fileError('write', path, cause);
    }
    forgotten.register(this, this.#descriptor, this);
  }

  async append(bytes: Uint8Array): Promise<void> {
    await promisify(writeFile)(this.#descriptor, bytes).catch((cause: unknown) => {
      throw fileError('write', tmpdir(), cause);
    });
    this.size += bytes.length;
  }

  async read(position: number, length: number): Promise<Buffer> {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, (await promisify(read)(this.#descriptor, buffer, 0, length, position)).bytesRead);
  }

  /** Frees the space now, rather than when the spool is collected. */
  close(): void {
    if (forgotten.unregister(this)) close(this.#descriptor, () => {});
  }
}
