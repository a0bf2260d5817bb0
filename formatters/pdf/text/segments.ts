import type { Bidi } from 'bidi-js';
import { LineBreaker } from 'linebreak';
import { lazyPackage } from '../../../format.js';

const bidiFactory = lazyPackage<() => Bidi>('bidi-js');
let bidi: Bidi | undefined;
const segmenters: Partial<Record<'word' | 'grapheme', Intl.Segmenter>> = {};

const RIGHT_TO_LEFT = /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdcf\ufdf0-\ufdff\ufe70-\ufefc]/;
/** Thai, Lao, Myanmar and Khmer put no spaces between words, so their breaks come from a dictionary. */
const UNSPACED = /[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]+/g;

function segmenter(granularity: 'word' | 'grapheme'): Intl.Segmenter {
  segmenters[granularity] ??= new Intl.Segmenter('en', { granularity });
  return segmenters[granularity];
}

/** The positions after which a line may break, the end included. */
export function breakPoints(text: string): number[] {
  const points: number[] = [];
  const breaker = new LineBreaker(text);
  for (let next = breaker.nextBreak(); next; next = breaker.nextBreak()) points.push(next.position);
  const words = [...text.matchAll(UNSPACED)].flatMap((run) =>
    Array.from(segmenter('word').segment(run[0]), ({ index }) => run.index + index).slice(1),
  );
  return words.length === 0 ? points : [...new Set([...points, ...words])].sort((a, b) => a - b);
}

/** What a reader sees as single characters. */
export function graphemes(text: string): string[] {
  if (/^[\x20-\u02ff\u3041-\u3096\u30a1-\u30fc\u4e00-\u9fff]*$/.test(text)) return text.split('');
  return Array.from(segmenter('grapheme').segment(text), ({ segment }) => segment);
}

/** The Unicode bidirectional level of each position, and of the paragraph. Undefined when all runs left to right. */
export function bidiLevels(text: string): { levels: Uint8Array; base: number } | undefined {
  if (!RIGHT_TO_LEFT.test(text)) return undefined;
  bidi ??= bidiFactory()();
  const { levels, paragraphs } = bidi.getEmbeddingLevels(text);
  return { levels, base: paragraphs[0]?.level ?? 0 };
}

/** Right-to-left text shows its brackets the other way round. */
export function mirrored(text: string): string {
  return text.replace(
    /[\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Sm}]/gu,
    (character) => bidi?.getMirroredCharacter(character) ?? character,
  );
}

/** Puts the pieces of one line in the order in which they are seen (rule L2 of UAX #9). */
export function visualOrder<T extends { readonly level: number }>(pieces: readonly T[]): T[] {
  const ordered = [...pieces];
  for (let level = pieces.reduce((most, piece) => Math.max(most, piece.level), 0); level > 0; level--) {
    for (let start = 0; start < ordered.length; start++) {
      let end = start;
      while ((ordered[end]?.level ?? 0) >= level) end++;
      ordered.splice(start, end - start, ...ordered.slice(start, end).reverse());
      start = end;
    }
  }
  return ordered;
}
