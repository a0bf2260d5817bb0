const [MINUS, POINT, ZERO] = [45, 46, 48];

/** Gathers output as bytes. Where every cell adds a few short pieces, joining strings would take most of the time. */
export class ByteWriter {
  #bytes = Buffer.allocUnsafe(4096);
  #length = 0;

  get isEmpty(): boolean {
    return this.#length === 0;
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
      if (code > 127) {
        length += bytes.write(text.slice(at), length);
        break;
      }
      bytes[length++] = code;
    }
    this.#length = length;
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
    if (this.#length + needed > this.#bytes.length)
      this.#bytes = Buffer.concat([this.#bytes], 2 * (this.#length + needed));
    return this.#bytes;
  }
}
