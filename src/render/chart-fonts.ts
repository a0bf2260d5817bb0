import { readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Font } from 'fontkit';
import { fileError, TallypressError } from '../errors.js';
import type { MeasureText } from '../layout/chart/geometry/marks.js';
import { lazyPackage } from '../lazy.js';
import type { FontSource, Fonts } from './template-style.js';

const fontkit = lazyPackage<typeof import('fontkit')>('fontkit');

/** The fonts that an SVG is laid out with, and that a rasterizer needs to draw it. */
interface ChartFonts {
  /** The main font's name, as CSS knows it. */
  readonly family: string;
  /** The template's, then ours. */
  readonly sources: readonly FontSource[];
  readonly measure: MeasureText;
  has(character: string): boolean;
}

/** In ems. Ideographs are square and emoji a little wider, and little else is missing from a font. */
const UNKNOWN_WIDTH = 1.25;

const inter = (face: string) =>
  createRequire(import.meta.url).resolve(`@expo-google-fonts/inter/${face}/Inter_${face}.ttf`);

/**
 * The fonts that a chart's text is laid out with, and a way to measure text in them.
 *
 * @example
 * const { sources, measure } = chartFonts(context.style.fonts);
 */
export function chartFonts({ regular, bold, fallback }: Fonts): ChartFonts {
  const [ours, oursBold] = [inter('400Regular'), inter('600SemiBold')];
  const others = fallback.map((each) =>
    typeof each === 'string' || each instanceof Uint8Array ? { regular: each } : each,
  );
  const plain = [regular ?? ours, ...others.map((each) => each.regular), ours];
  const heavy = [bold ?? regular ?? oursBold, ...others.map((each) => each.bold ?? each.regular), oursBold];
  const [plainWidth, heavyWidth] = [widthsIn(plain), widthsIn(heavy)];
  return {
    family: load(regular ?? ours).familyName ?? 'Inter',
    sources: [...new Set([...plain, ...heavy])],
    has: (character) => plainWidth(character) !== undefined,
    measure(text, size, isBold) {
      let ems = 0;
      for (const character of text) ems += (isBold ? heavyWidth : plainWidth)(character) ?? UNKNOWN_WIDTH;
      return ems * size;
    },
  };
}

/** Returns a function that gives a character's width in ems, from the first font that has it. */
function widthsIn(sources: readonly FontSource[]): (character: string) => number | undefined {
  const widths = new Map<string, number | undefined>();
  const lookUp = (character: string) => {
    if (/\p{Default_Ignorable_Code_Point}/u.test(character)) return 0;
    const code = character.codePointAt(0) ?? 0;
    for (const source of sources) {
      const font = load(source);
      if (font.hasGlyphForCodePoint(code)) return font.glyphForCodePoint(code).advanceWidth / font.unitsPerEm;
    }
    return undefined;
  };
  return (character) => {
    if (!widths.has(character)) widths.set(character, lookUp(character));
    return widths.get(character);
  };
}

// A parsed font never changes, so renders share it.
const byBytes = new WeakMap<Uint8Array, Font>();
const byPath = new Map<string, { version: string; font: Font }>();

function load(source: FontSource): Font {
  if (typeof source !== 'string') {
    const font = byBytes.get(source) ?? parse(source, `the font given as ${source.length} bytes`);
    byBytes.set(source, font);
    return font;
  }
  try {
    const { ino, size, mtimeMs } = statSync(source);
    const [version, known] = [`${ino} ${size} ${mtimeMs}`, byPath.get(source)];
    const font = known?.version === version ? known.font : parse(readFileSync(source), `the font "${source}"`);
    byPath.set(source, { version, font });
    return font;
  } catch (cause) {
    throw fileError('read', source, cause);
  }
}

function parse(bytes: Uint8Array, name: string): Font {
  const { create } = fontkit();
  try {
    const parsed = create(bytes);
    const font = ('fonts' in parsed ? parsed.fonts[0] : parsed) as Font;
    if (!(font.unitsPerEm > 0 && font.glyphForCodePoint(48).advanceWidth >= 0)) throw new Error('It has no metrics.');
    return font;
  } catch (cause) {
    const message = `Cannot use ${name}: it is damaged, or no font at all. Give a TrueType or OpenType file (.ttf, .otf).`;
    throw new TallypressError('INVALID_FONT', message, { cause });
  }
}
