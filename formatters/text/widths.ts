import { applyShares, breakLongWords, type Extent, fitWidths, type Ruler } from '../../format.js';
import { PROSE_WIDTH, SIMPLE, SIMPLE_SET, widest } from '../monospace/lines.js';
import type { Ink } from './ink.js';

export interface SizedColumn {
  readonly wraps: boolean;
  readonly width: number | undefined;
  readonly share?: number | '*' | undefined;
}

/** Where lines may break at any character, a column still keeps this many together. */
const NARROWEST = 4;

export const sum = (widths: readonly number[]) => widths.reduce((total, width) => total + width, 0);

/** Or -1, unless each character of the text takes one column. */
function longestWord(text: string): number {
  let longest = 0;
  for (let at = 0, word = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code >= SIMPLE_SET.length || SIMPLE_SET[code] === 0) return -1;
    word = code === 32 ? 0 : word + 1;
    if (word > longest) longest = word;
  }
  return longest;
}

export function rulerOf(ink: Ink, gap: number, anywhere = false): Ruler {
  return {
    gap,
    line: (text) => (SIMPLE.test(text) ? text.length : ink.width(text)),
    word(text, _bold, title) {
      const simple = longestWord(text);
      const longest = simple >= 0 ? simple : widest(ink.shown(text).split(/[ \n]/));
      return anywhere && !title ? Math.min(longest, NARROWEST) : longest;
    },
  };
}

/** The widths of the columns' texts. `frame` is what borders and padding take of `limit`. */
export function columnWidths(
  columns: readonly SizedColumn[],
  extents: readonly Extent[],
  limit: number | null,
  frame: number,
): number[] {
  const capped = extents.map(({ min, max }, at) => {
    const free = limit === null && columns[at]?.wraps && columns[at].width === undefined;
    return { min, max: free ? Math.min(max, PROSE_WIDTH) : max };
  });
  const shared = columns.some(({ share }) => share !== undefined);
  const needs = capped.map(({ min, max }, at) => (columns[at]?.share === undefined ? max : Math.min(min, max)));
  const unlimited = shared ? Math.max(PROSE_WIDTH - frame, sum(needs)) : Number.POSITIVE_INFINITY;
  const room = limit === null ? unlimited : limit - frame;
  // Break long words only as far as needed. If even that is not enough, wide lines are better than shreds.
  const attempts = [PROSE_WIDTH, 40, 24, 16, 10].map((longest) => breakLongWords(capped, columns, longest));
  const fitting = attempts.find((attempt) => sum(attempt.map(({ min }) => min)) <= room);
  const exact = fitWidths(
    shared && fitting ? applyShares(fitting, columns, room) : (fitting ?? attempts[2] ?? []),
    room,
  );
  // A small share still holds one wide character.
  const widths = exact.map((width, at) => Math.max(1, Math.min(2, extents[at]?.min ?? 0), Math.floor(width + 0.002)));
  // Shares are meant to reach the edge, so they get back what rounding took.
  let spare = shared ? Math.min(room, Math.floor(sum(exact) + 0.01)) - sum(widths) : 0;
  return widths.map((width, at) => ((exact[at] as number) - width > 0.002 && spare-- > 0 ? width + 1 : width));
}
