import { readFileSync, statSync } from 'node:fs';
import { create, type Font, type Path } from 'fontkit';
import { type FontSource, fileError, TallypressError } from '../../../format.js';

/** A glyph at its place in a word. Lengths are in ems. */
export interface PlacedGlyph {
  readonly id: number;
  /** The glyph's own width, and how far the pen moves after it. */
  readonly width: number;
  readonly advance: number;
  readonly x: number;
  readonly y: number;
  /** What it extracts as. A glyph with no text is drawn as an outline, which text extraction passes over. */
  readonly text: string;
  /** It is there only to carry its text. */
  readonly hidden?: boolean;
}

export interface Shaped {
  readonly glyphs: readonly PlacedGlyph[];
  readonly width: number;
}

/** Characters that need no shaping: one glyph each, left to right, wherever they stand. */
const SIMPLE =
  /^(?![\p{M}\p{C}\p{Zl}\p{Zp}])[\x20-\u058f\u10a0-\u10ff\u1e00-\u2bff\u2e80-\u9fff\uac00-\ud7a3\uf900-\ufaff\uff00-\uffef]$/u;
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
/** Only the glyphs are wanted, and the tables that position them take long to parse. */
const TABULAR = { tnum: true, calt: false, liga: false, kern: false, mark: false, mkmk: false };
const MOST_WORDS = 20_000;

/** A parsed font with its metrics cached. It never changes, so all renders share it. */
export class Face {
  readonly #font: Font;
  readonly #name: string;
  /** By UTF-16 code, in ems: 0 when not yet looked up, and -1 when the character is not simple in this face. */
  readonly #widths = [new Float64Array(0x10000), new Float64Array(0x10000)] as const;
  readonly #words = new Map<string, Shaped>();
  #tabularDigits: number[] | undefined;

  constructor(bytes: Uint8Array, name: string) {
    this.#name = name;
    this.#font = this.#reading(() => parse(bytes));
  }

  get font(): Font {
    return this.#font;
  }

  covers(text: string): boolean {
    return this.#reading(() =>
      [...text.replace(INVISIBLE, '')].every((each) => this.#font.hasGlyphForCodePoint(each.codePointAt(0) ?? 0)),
    );
  }

  /** The width in ems of a text that this face can set with no shaping, or else -1. This is the hot loop of a table. */
  simpleWidth(text: string, tabular: boolean): number {
    const widths = this.#widths[tabular ? 1 : 0];
    let sum = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const width = widths[code] || this.#lookUp(code, tabular);
      if (width < 0) return -1;
      sum += width;
    }
    return sum;
  }

  /** The same for the widest stretch between spaces, if the text is in Latin letters. */
  widestWord(text: string): number {
    const [widths] = this.#widths;
    let [widest, word] = [0, 0];
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const width = code > 0x2ff ? -1 : widths[code] || this.#lookUp(code, false);
      if (width < 0) return -1;
      word = code === 32 ? 0 : word + width;
      if (word > widest) widest = word;
    }
    return widest;
  }

  /** The glyph of a simple character. */
  glyphOf(code: number, tabular: boolean): { id: number; width: number } {
    return this.#reading(() => {
      if (tabular && code >= 48 && code <= 57)
        this.#tabularDigits ??= this.#font.layout('0123456789', { ...TABULAR }).glyphs.map(({ id }) => id);
      const id = (tabular ? this.#tabularDigits?.[code - 48] : undefined) ?? this.#font.glyphForCodePoint(code).id;
      return { id, width: this.#font.getGlyph(id).advanceWidth / this.#font.unitsPerEm };
    });
  }

  /** Shapes a word. `shown` differs from `text` where right-to-left text mirrors its brackets. */
  shape(text: string, shown: string, rtl: boolean): Shaped {
    const key = `${rtl ? 'r' : 'l'}${text}`;
    let shaped = this.#words.get(key);
    if (!shaped) {
      if (this.#words.size >= MOST_WORDS) this.#words.clear();
      shaped = this.#reading(() => this.#shape(text, shown, rtl));
      // Numbers seldom come again, and a service would keep one for each invoice.
      if (!/\d/.test(text)) this.#words.set(key, shaped);
    }
    return shaped;
  }

  /** A glyph's outline in the font's units. */
  outline(id: number): Path {
    return this.#reading(() => this.#font.getGlyph(id).path);
  }

  damaged(cause: unknown): TallypressError {
    if (cause instanceof TallypressError) return cause;
    const fault = cause instanceof UnusableFont ? cause.message : 'it is damaged, or no font at all';
    return new TallypressError(
      'INVALID_FONT',
      `Cannot use ${this.#name}: ${fault}. Give a TrueType or OpenType file (.ttf, .otf).`,
      { cause },
    );
  }

  #lookUp(code: number, tabular: boolean): number {
    const character = String.fromCharCode(code);
    const width = (SIMPLE.test(character) && this.covers(character) && this.glyphOf(code, tabular).width) || -1;
    this.#widths[tabular ? 1 : 0][code] = width;
    return width;
  }

  #shape(text: string, shown: string, rtl: boolean): Shaped {
    // Latin text keeps a glyph for each letter. Other scripts need their ligatures and contextual forms.
    const features: Record<string, boolean> = [...text].every((each) => SIMPLE.test(each))
      ? { liga: false, clig: false, calt: false }
      : {};
    const { glyphs, positions } = this.#font.layout(shown, features, null, null, rtl ? 'rtl' : 'ltr');
    const em = this.#font.unitsPerEm;
    const advancing = positions.filter(({ xAdvance }) => xAdvance !== 0).length;
    const texts = shareOut(text, Math.max(1, advancing), rtl);
    const placed = glyphs.map(({ id, advanceWidth }, at): PlacedGlyph => {
      const { xAdvance = 0, xOffset = 0, yOffset = 0 } = positions[at] ?? {};
      const carries = xAdvance !== 0 || advancing === 0;
      return {
        id,
        width: advanceWidth / em,
        advance: xAdvance / em,
        x: xOffset / em,
        y: yOffset / em,
        text: (carries && texts.shift()) || '',
      };
    });
    return {
      glyphs: placed.flatMap((glyph) => this.#withMarksApart(glyph)),
      width: placed.reduce((sum, { advance }) => sum + advance, 0),
    };
  }

  /** pdf.js takes a glyph whose text has a combining mark for one of no width, so such text moves to hidden glyphs that are. */
  #withMarksApart(glyph: PlacedGlyph): PlacedGlyph[] {
    const mark = /\p{Mn}/u.exec(glyph.text)?.[0].codePointAt(0);
    const carrier = mark === undefined ? undefined : this.#font.glyphForCodePoint(mark);
    if (carrier?.advanceWidth !== 0 || !/\P{Mn}/u.test(glyph.text)) return [glyph];
    const [, before = '', text = '', after = ''] = /^(\p{Mn}*)(\P{Mn}*)(.*)$/su.exec(glyph.text) ?? [];
    const hidden = (carried: string) =>
      carried ? [{ id: carrier.id, width: 0, advance: 0, x: 0, y: 0, text: carried, hidden: true }] : [];
    return [...hidden(before), { ...glyph, text }, ...hidden(after)];
  }

  #reading<T>(read: () => T): T {
    try {
      return read();
    } catch (cause) {
      throw this.damaged(cause);
    }
  }
}

/**
 * Deals a word's characters out to its spacing glyphs, from left to right. Shaping merges, splits and reorders
 * glyphs, so their own characters would extract wrongly; this way a reader finds the word as it was given.
 */
function shareOut(text: string, count: number, rtl: boolean): string[] {
  const clusters = text.match(/.\p{Mn}*/gsu) ?? [];
  const units = clusters.length >= count ? clusters : [...text];
  const bound = (at: number) => (units.length >= count ? Math.floor((at * units.length) / count) : at);
  const shares = Array.from({ length: count }, (_, at) => units.slice(bound(at), bound(at + 1)).join(''));
  // Readers take right-to-left text in the order in which it is drawn, and turn it round themselves.
  return rtl ? shares.reverse().map((share) => [...share].reverse().join('')) : shares;
}

class UnusableFont extends Error {}

function parse(bytes: Uint8Array): Font {
  const parsed = create(bytes);
  const font = ('fonts' in parsed ? parsed.fonts[0] : parsed) as Font & {
    directory: { tables: Record<string, { offset: number; length: number }> };
  };
  const { tables } = font.directory;
  if (font.type === 'TTF' && Object.values(tables).some(({ offset, length }) => offset + length > bytes.length)) {
    throw new UnusableFont('it is cut short');
  }
  if (font.type === 'WOFF2' && tables.glyf) throw new UnusableFont('this kind of WOFF2 cannot be embedded');
  if ((!tables.glyf && !tables['CFF ']) || tables.sbix || tables.COLR)
    throw new UnusableFont('it has colour or bitmap glyphs, not plain outlines');
  if (!(font.unitsPerEm > 0 && font.getGlyph(0).advanceWidth >= 0)) throw new Error('The font has no metrics.');
  return font;
}

const byBytes = new WeakMap<Uint8Array, Face>();
const byPath = new Map<string, { version: string; face: Face }>();

/** Parses a font, or gives the one parsed before if it has not changed. */
export function loadFace(source: FontSource): Face {
  if (typeof source !== 'string') {
    const face = byBytes.get(source) ?? new Face(source, `the font given as ${source.length} bytes`);
    byBytes.set(source, face);
    return face;
  }
  try {
    const { ino, size, mtimeMs } = statSync(source);
    const version = `${ino} ${size} ${mtimeMs}`;
    const known = byPath.get(source);
    const face = known?.version === version ? known.face : new Face(readFileSync(source), `the font "${source}"`);
    byPath.set(source, { version, face });
    return face;
  } catch (cause) {
    throw fileError('read', source, cause);
  }
}
