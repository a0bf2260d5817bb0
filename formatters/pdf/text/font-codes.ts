import { TallypressError } from '../../../format.js';
import { type Doc, type Embedding, embedFont, type Reference } from '../pdfkit.js';
import type { Face, PlacedGlyph } from './face.js';

/** The codes that one file has given to a face's glyphs. */
export class FaceCodes {
  readonly #face: Face;
  readonly #embedding: Embedding;
  readonly #simple: [number[], number[]] = [new Array(256).fill(0), new Array(256).fill(0)];
  readonly #shaped = new Map<string, number>();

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

  /** The code of a character for which `Face.simpleWidth` is not negative. */
  simple(character: number, tabular: boolean): number {
    const known = this.#simple[tabular ? 1 : 0];
    known[character] ||= this.glyph({
      ...this.#face.glyphOf(character, tabular),
      text: String.fromCharCode(character),
    });
    return known[character];
  }

  glyph({ id, width, text }: Pick<PlacedGlyph, 'id' | 'width' | 'text'>): number {
    const key = `${id} ${text}`;
    const code = this.#shaped.get(key) ?? this.#embedding.add(id, width, text);
    if (code === undefined) {
      throw new TallypressError(
        'LIMIT_EXCEEDED',
        'The text uses more shapes of one font than a PDF can number. Split it into several files.',
      );
    }
    this.#shaped.set(key, code);
    return code;
  }
}
