import { deserialize, serialize } from 'node:v8';
import { Spool } from '../../spool.js';
import type { Tuple } from './driver.js';

/** Batches of rows in a temporary file. */
export class TupleSpool {
  readonly #spool = new Spool();
  readonly #ends: number[] = [];

  async append(rows: readonly Tuple[]): Promise<void> {
    await this.#spool.append(serialize(rows));
    this.#ends.push(this.#spool.size);
  }

  async *batches(): AsyncGenerator<Tuple[], undefined> {
    let start = 0;
    for (const end of this.#ends) {
      yield deserialize(await this.#spool.read(start, end - start));
      start = end;
    }
  }

  close(): void {
    this.#spool.close();
  }
}
