import { TallypressError } from '../../../format.js';
import { type Doc, type Embedding, embedFont, type Reference } from '../pdfkit.js';
import type { Face, PlacedGlyph } from './face.js';

/** One byte of a PDF string. */
const BYTES = Array.from(
  { length: 256 },
  (_, byte) => ({ 10: '\\n', 13: '\\r', 40: '\\(', 41: '\\)', 92: '\\\\' })[byte] ?? String.fromCharCode(byte),
);

/** The codes that one file has given to a face's glyphs, ready to stand in a PDF string. */
export class FaceCodes {
  readonly #face: Face;
  readonly #embedding: Embedding;
  readonly #simple: [string[], string[]] = [[], []];
  readonly #shaped = new Map<string, string>();

  constructor(doc: Doc, face: Face) {
    this.#face = face;
    this.#embedding = embedFont(doc, face.font, (cause) => face.damaged(cause));
  }

  get name(): string {
    return this.#embedding.name;
  }

  get reference(): Reference {
    return this.#embedding.reference;
  }

  /** Encodes a text for which `Face.simpleWidth` is not negative. */
  simple(text: string, tabular: boolean): string {
    const known = this.#simple[tabular ? 1 : 0];
    let encoded = '';
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      known[code] ??= this.glyph({ ...this.#face.glyphOf(code, tabular), text: text.charAt(at) });
      encoded += known[code];
    }
    return encoded;
  }

  glyph({ id, width, text }: Pick<PlacedGlyph, 'id' | 'width' | 'text'>): string {
    const key = `${id} ${text}`;
    let encoded = this.#shaped.get(key);
    if (encoded === undefined) {
      const code = this.#embedding.add(id, width, text);
      if (code === undefined) {
        throw new TallypressError(
          'LIMIT_EXCEEDED',
          'The text uses more shapes of one font than a PDF can number. Split it into several files.',
        );
      }
      encoded = `${BYTES[code >> 8]}${BYTES[code & 255]}`;
      this.#shaped.set(key, encoded);
    }
    return encoded;
  }
}
