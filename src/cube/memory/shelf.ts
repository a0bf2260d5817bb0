import { TupleSpool } from '../../sources/sql/tuple-spool.js';

/** Some entries, as a list for each column. */
export type Page = unknown[][];

/** Pages that can be read many times. One alone stays in memory, and more go to a temporary file. */
export class Shelf {
  #only: Page | undefined;
  #spool: TupleSpool | undefined;

  async put(page: Page): Promise<void> {
    if (!this.#only && !this.#spool) {
      this.#only = page;
      return;
    }
    this.#spool ??= new TupleSpool();
    for (const each of this.#only ? [this.#only, page] : [page]) await this.#spool.append(each);
    this.#only = undefined;
  }

  pages(): AsyncIterable<Page> | Iterable<Page> {
    return this.#spool?.batches() ?? (this.#only ? [this.#only] : []);
  }

  close(): void {
    this.#spool?.close();
  }
}
