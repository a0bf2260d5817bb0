import type { Ink } from './ink.js';
import { paint } from './marks.js';

/** A stretch of a bar, from the end that is nearer to zero. */
export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly glyph: string;
  readonly color: string;
}

export interface Glyphs {
  /** One for each series, so that they can be told apart with no colour. */
  readonly shades: readonly string[];
  /** The first shade in parts of a column, for the tip of a bar to the right and of one to the left. */
  readonly rightTips: readonly string[];
  readonly leftTips: readonly string[];
  readonly zero: string;
}

export const BLOCK_BARS: Glyphs = { shades: [...'█░▓▒▚▞'], rightTips: [...'▏▎▍▌▋▊▉'], leftTips: ['▐'], zero: '│' };
export const ASCII_BARS: Glyphs = { shades: [...'#=*+o:'], rightTips: [], leftTips: [], zero: '|' };

/** Draws bars to one scale, on either side of a line at zero. */
export class Scale {
  readonly #glyphs: Glyphs;
  readonly #ink: Ink;
  /** The largest distance from zero, and the columns that it takes. */
  readonly #reach: number;
  readonly #columns: number;
  /** The columns left of zero. */
  readonly #left: number;

  constructor(segments: readonly Segment[], length: number, glyphs: Glyphs, ink: Ink) {
    const least = segments.reduce((bound, { to }) => Math.min(bound, to), 0);
    const most = segments.reduce((bound, { to }) => Math.max(bound, to), 0);
    this.#glyphs = glyphs;
    this.#ink = ink;
    this.#reach = Math.max(most, -least) || 1;
    const [losses, gains] = [-least / this.#reach, most / this.#reach];
    // One column is the line at zero. With bars on both sides, another is kept for rounding.
    this.#columns = (length - (least < 0 && most > 0 ? 2 : 1)) / (losses + gains || 1);
    this.#left = least < 0 ? Math.max(1, Math.ceil(losses * this.#columns - 1e-9)) : 0;
  }

  bar(segments: readonly Segment[]): string {
    const { zero, leftTips, rightTips } = this.#glyphs;
    const left = this.#side(
      segments.filter(({ to }) => to < 0),
      leftTips,
    ).reverse();
    const right = this.#side(
      segments.filter(({ to }) => to > 0),
      rightTips,
    );
    const used = left.reduce((count, { text }) => count + text.length, 0);
    const painted = (runs: typeof left, flip: boolean) =>
      runs
        .map(({ text, color }) => paint(flip ? [...text].reverse().join('') : text, this.#ink.codes({ color })))
        .join('');
    return ' '.repeat(Math.max(0, this.#left - used)) + painted(left, true) + zero + painted(right, false);
  }

  /** The runs of one side, from zero outwards. */
  #side(segments: readonly Segment[], tips: readonly string[]): { text: string; color: string }[] {
    const columnsTo = (value: number) => (Math.abs(value) / this.#reach) * this.#columns;
    let used = 0;
    return segments.map(({ from, to, glyph, color }) => {
      const alone = segments.length === 1;
      const start = Math.round(columnsTo(from));
      const steps = alone && from === 0 && glyph === this.#glyphs.shades[0] ? tips.length + 1 : 1;
      // A bar of its own never vanishes, or it would read as zero.
      const parts = Math.max(Math.round((columnsTo(to) - start) * steps), Number(alone && from === 0));
      const text =
        ' '.repeat(Math.max(0, start - used)) +
        glyph.repeat(Math.floor(parts / steps)) +
        (tips[(parts % steps) - 1] ?? '');
      used += text.length;
      return { text, color };
    });
  }
}
