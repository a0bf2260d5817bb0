/** Writes a document's blocks with an empty line between them. */
export class Blocks {
  #started = false;
  #tight = false;
  #breaking = false;

  /** `breakMark` is the block that starts a new page. */
  constructor(
    private readonly write: (text: string) => void,
    private readonly breakMark: string,
  ) {}

  /** Starts a block that the caller writes. */
  open(): void {
    if (this.#started) this.write(this.#breaking ? `\n${this.breakMark}\n\n` : '\n');
    [this.#started, this.#tight, this.#breaking] = [true, false, false];
  }

  add(source: string): void {
    if (source === '') return;
    this.open();
    this.write(`${source}\n`);
  }

  /** After a `tight` paragraph, the next goes on the line below. */
  paragraph(source: string, tight: boolean): void {
    if (!this.#tight || this.#breaking) this.open();
    this.write(`${source}\n`);
    this.#tight = tight;
  }

  /** It waits for the next block, so that no document starts or ends with an empty page. */
  pageBreak(): void {
    this.#breaking = true;
  }
}
