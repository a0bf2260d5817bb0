import type { WarningHandler } from '../../../format.js';
import type { Shaped } from './face.js';
import type { Choice, Family } from './family.js';
import { bidiLevels, breakPoints, graphemes, mirrored, visualOrder } from './segments.js';

/** How a text looks. */
export interface Ink {
  readonly size: number;
  readonly color: string;
  readonly bold?: boolean | undefined;
  readonly italic?: boolean | undefined;
  /** Digits of one width. */
  readonly tabular?: boolean | undefined;
  readonly underline?: boolean | undefined;
  readonly strike?: boolean | undefined;
  readonly link?: string | undefined;
}

export interface Run {
  readonly text: string;
  readonly ink: Ink;
}

/** Part of a line that is set in one face and one direction. */
export interface Piece extends Run {
  readonly choice: Choice;
  readonly level: number;
  readonly width: number;
  /** Undefined for simple text, which needs no shaping. */
  readonly shaped?: Shaped | undefined;
}

export interface Line {
  /** From left to right. */
  readonly pieces: readonly Piece[];
  readonly width: number;
  /** Whether its paragraph runs from right to left. */
  readonly rtl: boolean;
}

/** Stand for a page's number and for the count of pages, which are known only at the end. They are noncharacters. */
export const [PAGE_NUMBER, PAGE_COUNT] = ['\ufdd0', '\ufdd1'];

const LINE_END = /\r\n|[\n\r\v\f\x85\u2028\u2029]/;
const TAB_EMS = 2.5;
/** Text this large is kerned. Below it the gain cannot be seen, and tables would be slower. */
const KERNED_FROM = 12;
const TOLERANCE = 0.01;
const MOST_GLYPH_WARNINGS = 10;

const total = (pieces: readonly Piece[]) => pieces.reduce((sum, piece) => sum + piece.width, 0);
const isBlank = (piece: Piece | undefined) => piece !== undefined && /^[ \t]+$/.test(piece.text);

function trimmed(pieces: readonly Piece[]): readonly Piece[] {
  return pieces.slice(0, pieces.findLastIndex((piece) => !isBlank(piece)) + 1);
}

/** Measures text and breaks it into lines. */
export class Typesetter {
  constructor(
    readonly family: Family,
    private readonly warn: WarningHandler,
    /** The characters that have been reported missing in this file. */
    private readonly missing: Set<string>,
  ) {}

  /** The width of a text that takes the fast way (one line, the main face, no shaping), or else a negative number. */
  simpleWidth(text: string, ink: Ink): number {
    return this.family.main(ink.bold, ink.italic).face.simpleWidth(text, ink.tabular === true) * ink.size;
  }

  /** The width of the widest line, if none is broken. */
  width(text: string, ink: Ink): number {
    const simple = this.simpleWidth(text, ink);
    if (simple >= 0 && ink.size < KERNED_FROM) return simple;
    return this.lines([{ text, ink }], Number.POSITIVE_INFINITY).reduce(
      (most, line) => Math.max(most, simple, line.width),
      0,
    );
  }

  /** The width of the widest part that has no break in it. */
  wordWidth(text: string, ink: Ink): number {
    const latin = ink.size < KERNED_FROM ? this.family.main(ink.bold, ink.italic).face.widestWord(text) : -1;
    if (latin >= 0) return latin * ink.size;
    const widths = /^[\x20-\u02ff]*$/.test(text)
      ? text.split(' ').map((word) => this.width(word, ink))
      : paragraphs([{ text, ink }]).flatMap((runs) => this.#words(runs).words.map((word) => total(trimmed(word))));
    return widths.reduce((most, width) => Math.max(most, width), 0);
  }

  /** Breaks runs into lines no wider than `width`. A word that is too long for a line breaks between characters. */
  lines(runs: readonly Run[], width: number): Line[] {
    return paragraphs(runs).flatMap((paragraph) => {
      const { words, rtl, mixed } = this.#words(paragraph);
      const lines: Piece[][] = [[]];
      let used = 0;
      const add = (word: readonly Piece[]) => {
        if (used > 0 && used + total(trimmed(word)) > width + TOLERANCE) {
          lines.push([]);
          used = 0;
        }
        for (const piece of word) {
          const stop = piece.ink.size * TAB_EMS;
          const placed = piece.text === '\t' ? { ...piece, width: stop - (used % stop) } : piece;
          lines.at(-1)?.push(placed);
          used += placed.width;
        }
      };
      for (const word of words) {
        if (total(trimmed(word)) <= width + TOLERANCE) add(word);
        else for (const piece of word) for (const part of this.#apart(piece, width)) add([part]);
      }
      return lines
        .map(trimmed)
        .map((pieces) => ({ pieces: mixed ? visualOrder(pieces) : pieces, width: total(pieces), rtl }));
    });
  }

  /** A paragraph's pieces, gathered between the points where a line may break. */
  #words(runs: readonly Run[]): { words: Piece[][]; rtl: boolean; mixed: boolean } {
    const text = runs.map((run) => run.text).join('');
    const bidi = bidiLevels(text);
    const words: Piece[][] = [];
    let [at, run, runEnd] = [0, -1, 0];
    for (const point of breakPoints(text)) {
      const word: Piece[] = [];
      while (at < point) {
        while (at >= runEnd) runEnd += runs[++run]?.text.length ?? 0;
        const level = bidi?.levels[at] ?? 0;
        let end = Math.min(point, runEnd);
        for (let next = at + 1; bidi && next < end; next++) if (bidi.levels[next] !== level) end = next;
        for (const part of text.slice(at, end).match(/\t| +|[^ \t]+/g) ?? []) {
          const { ink } = runs[run] as Run;
          const before = word.at(-1);
          // A space stays in the face of the word before it, so that readers find a phrase as one run.
          const follows =
            part.startsWith(' ') && before?.ink === ink && before.choice.face.simpleWidth(part, false) >= 0;
          word.push(...(follows ? [this.#piece(part, ink, level, before.choice)] : this.#pieces(part, ink, level)));
        }
        at = end;
      }
      words.push(word);
    }
    return { words, rtl: bidi?.base === 1, mixed: bidi !== undefined };
  }

  /** Splits a text with no spaces where the face changes. */
  #pieces(text: string, ink: Ink, level: number): Piece[] {
    const main = this.family.main(ink.bold, ink.italic);
    if (text === '\t') return [{ text, ink, level, choice: main, width: 0 }];
    if (main.face.simpleWidth(text, false) >= 0) return [this.#piece(text, ink, level, main)];
    const parts: { text: string; choice: Choice; alone: boolean }[] = [];
    for (const cluster of text.length === 1 ? [text] : graphemes(text)) {
      const alone = cluster === PAGE_NUMBER || cluster === PAGE_COUNT;
      const last = parts.at(-1);
      const invisible = /^\p{Default_Ignorable_Code_Point}+$/u.test(cluster);
      const choice =
        (invisible && last?.choice) ||
        (alone ? main : this.family.choose(cluster, ink.bold, ink.italic)) ||
        this.#reportMissing(cluster, main);
      if (last?.choice.face === choice.face && !alone && !last.alone) last.text += cluster;
      else parts.push({ text: cluster, choice, alone });
    }
    // A page number is given room for four digits.
    return parts.map((part) =>
      part.alone
        ? { ...this.#piece('0000', ink, level, main), text: part.text }
        : this.#piece(part.text, ink, level, part.choice),
    );
  }

  #piece(text: string, ink: Ink, level: number, choice: Choice): Piece {
    const rtl = level % 2 === 1;
    const simple = choice.face.simpleWidth(text, ink.tabular === true);
    const plain = text.startsWith(' ') || (!rtl && (ink.size < KERNED_FROM || ink.tabular));
    if (simple >= 0 && plain) return { text, ink, level, choice, width: simple * ink.size };
    const shaped = choice.face.shape(text, rtl ? mirrored(text) : text, rtl);
    return { text, ink, level, choice, width: shaped.width * ink.size, shaped };
  }

  /** Breaks a piece after its underscores and the like, and what is still wider than `width` between characters. */
  #apart(piece: Piece, width: number): Piece[] {
    const joints = piece.text.split(/(?<=[_@])(?=[\p{L}\d])/u);
    const parts = joints.length > 1 ? joints : graphemes(piece.text);
    if (parts.length < 2) return [piece];
    return parts
      .map((each) => this.#piece(each, piece.ink, piece.level, piece.choice))
      .flatMap((part) => (joints.length > 1 && part.width > width + TOLERANCE ? this.#apart(part, width) : part));
  }

  #reportMissing(cluster: string, main: Choice): Choice {
    if (this.missing.has(cluster) || this.missing.size > MOST_GLYPH_WARNINGS) return main;
    this.missing.add(cluster);
    const codes = Array.from(
      cluster,
      (each) => `U+${each.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`,
    ).join(' ');
    const others = this.missing.size > MOST_GLYPH_WARNINGS ? ' Further missing characters are not listed.' : '';
    const remedy = "Add a font that has it to the template's `fonts.fallback`, or with --font.";
    this.warn({
      code: 'MISSING_GLYPH',
      message: `No font has the character ${JSON.stringify(cluster)} (${codes}), so the PDF shows a box. ${remedy}${others}`,
    });
    return main;
  }
}

function paragraphs(runs: readonly Run[]): Run[][] {
  const all: Run[][] = [[]];
  for (const { text, ink } of runs) {
    text.split(LINE_END).forEach((part, at) => {
      if (at > 0) all.push([]);
      if (part !== '') all.at(-1)?.push({ text: part, ink });
    });
  }
  return all;
}
