const PARTS_JOINED = 4096;

/** Puts the tokens of a list or an object together again, as JSON text with no spaces. */
export class NestedText {
  length = 0;
  #text = '';
  /** Joined in bulk, since a string that grows a token at a time takes many times its length in memory. */
  #parts: string[] = [];
  #last = '[';

  add(token: string): void {
    const part = '[{:'.includes(this.#last) || token === ']' || token === '}' ? token : `,${token}`;
    this.#last = token.slice(-1);
    this.length += part.length;
    if (this.#parts.push(part) === PARTS_JOINED) this.#text += this.#parts.splice(0).join('');
  }

  take(): string {
    const text = this.#text + this.#parts.join('');
    [this.length, this.#text, this.#parts, this.#last] = [0, '', [], '['];
    return text;
  }
}
