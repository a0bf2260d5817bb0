const [SPACE, MINUS, POINT, ZERO] = [32, 45, 46, 48];

/** Marks, by code, the characters below U+0300 that match. */
export function characterSet(pattern: RegExp): Uint8Array {
  return new Uint8Array(0x300).map((_, code) => Number(pattern.test(String.fromCharCode(code))));
}

/** A text that is written over and over, packed so that it can be copied four bytes at a time. */
export interface Packed {
  readonly words: Int32Array;
  readonly length: number;
}

export function packed(text: string): Packed {
  const length = Buffer.byteLength(text);
  const bytes = Buffer.from(`${text}   `);
  return { length, words: new Int32Array(Math.ceil(length / 4)).map((_, at) => bytes.readInt32LE(4 * at)) };
}

const viewOf = ({ buffer, byteOffset, length }: Buffer) => new DataView(buffer, byteOffset, length);

/** Gathers output as bytes. Where every cell adds a few short pieces, joining strings would take most of the time. */
export class ByteWriter {
  #bytes = Buffer.allocUnsafe(4096);
  #view = viewOf(this.#bytes);
  #length = 0;

  get isEmpty(): boolean {
    return this.#length === 0;
  }

  /** Setting it to an earlier length takes back what was written since. */
  get length(): number {
    return this.#length;
  }

  set length(length: number) {
    this.#length = length;
  }

  /** Gives a copy of what has been written, and starts afresh. */
  take(): Buffer {
    const taken = Buffer.from(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
    return taken;
  }

  byte(byte: number): this {
    this.#room(1)[this.#length++] = byte;
    return this;
  }

  /** As UTF-8. */
  text(text: string): this {
    const bytes = this.#room(3 * text.length);
    let length = this.#length;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < 0x80) bytes[length++] = code;
      else if (code < 0x800) {
        bytes[length++] = 0xc0 | (code >> 6);
        bytes[length++] = 0x80 | (code & 0x3f);
      } else if (code < 0xd800) {
        bytes[length++] = 0xe0 | (code >> 12);
        bytes[length++] = 0x80 | ((code >> 6) & 0x3f);
        bytes[length++] = 0x80 | (code & 0x3f);
      } else {
        length += bytes.write(text.slice(at), length);
        break;
      }
    }
    this.#length = length;
    return this;
  }

  /** Writes a text only if all of its characters are in `set`, and says whether it did. One loop does both. */
  textIn(set: Uint8Array, text: string): boolean {
    const bytes = this.#room(2 * text.length);
    let length = this.#length;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code >= set.length || set[code] === 0) return false;
      if (code < 0x80) bytes[length++] = code;
      else {
        bytes[length++] = 0xc0 | (code >> 6);
        bytes[length++] = 0x80 | (code & 0x3f);
      }
    }
    this.#length = length;
    return true;
  }

  /** The last word may reach three bytes past the end, here and in `again`. What comes next writes over them. */
  packed({ words, length }: Packed): this {
    this.#room(length + 3);
    const view = this.#view;
    const start = this.#length;
    for (let at = 0; at < words.length; at++) view.setInt32(start + 4 * at, words[at] as number, true);
    this.#length = start + length;
    return this;
  }

  /** Writes once more what stands between two earlier lengths. */
  again(from: number, to: number): this {
    this.#room(to - from + 3);
    const view = this.#view;
    const distance = this.#length - from;
    for (let at = from; at < to; at += 4) view.setInt32(at + distance, view.getInt32(at, true), true);
    this.#length = to + distance;
    return this;
  }

  spaces(count: number): this {
    const bytes = this.#room(count);
    let length = this.#length;
    for (let left = count; left > 0; left--) bytes[length++] = SPACE;
    this.#length = length;
    return this;
  }

  /** Takes back the spaces at the end. */
  trimEnd(): this {
    while (this.#bytes[this.#length - 1] === SPACE) this.#length--;
    return this;
  }

  /** As `String` writes it. */
  number(value: number): this {
    const hundredths = Math.round(value * 100);
    if (hundredths / 100 !== value || Math.abs(hundredths) >= 2e9) return this.text(String(value));
    const bytes = this.#room(12);
    let length = this.#length;
    if (hundredths < 0) bytes[length++] = MINUS;
    const size = Math.abs(hundredths) | 0;
    const fraction = size % 100;
    let whole = (size / 100) | 0;
    for (let rest = whole; rest > 9; rest = (rest / 10) | 0) length++;
    for (let at = length++; at === length - 1 || whole > 0; whole = (whole / 10) | 0) bytes[at--] = ZERO + (whole % 10);
    if (fraction > 0) {
      bytes[length++] = POINT;
      bytes[length++] = ZERO + ((fraction / 10) | 0);
      if (fraction % 10 > 0) bytes[length++] = ZERO + (fraction % 10);
    }
    this.#length = length;
    return this;
  }

  #room(needed: number): Buffer {
    if (this.#length + needed > this.#bytes.length) this.#grow(needed);
    return this.#bytes;
  }

  #grow(needed: number): void {
    this.#bytes = Buffer.concat([this.#bytes], 2 * (this.#length + needed));
    this.#view = viewOf(this.#bytes);
  }
}
