import { ByteWriter } from '../../byte-writer.js';

const [SPACE, BACKSLASH] = [32, 92];

/** By byte: what follows the backslash that it needs inside a PDF string, or 0. */
const ESCAPES = Uint8Array.from(
  { length: 256 },
  (_, byte) => ({ 10: 110, 13: 114, 40: 40, 41: 41, 92: 92 })[byte] ?? 0,
);

/** The bytes of a content stream. */
export class Content extends ByteWriter {
  /** A length, and a space. Two decimals of a point are finer than any printer. */
  points(value: number): this {
    return this.number(Math.round(value * 100) / 100).byte(SPACE);
  }

  /** A glyph's code of two bytes, inside a string. */
  glyph(code: number): this {
    return this.#inString(code >> 8).#inString(code & 255);
  }

  #inString(byte: number): this {
    const escaped = ESCAPES[byte] as number;
    return escaped > 0 ? this.byte(BACKSLASH).byte(escaped) : this.byte(byte);
  }
}
