import { alignedX, type Slot } from '../page/canvas.js';
import type { Press } from '../press.js';
import type { Choice } from '../text/family.js';
import type { Ink } from '../text/typesetter.js';
import type { Columns } from './columns.js';
import type { Dress } from './dresser.js';

interface PlainCell extends Slot {
  readonly at: number;
  readonly ink: Ink;
  readonly choice: Choice;
}

const CLOSING_BRACKET = 41;

/**
 * Most rows of a table have one line of simple text in each cell, in their columns' own looks. Such a row is kept as
 * its texts alone. Objects for each cell would outlive the young generation while pages wait, and fill the old one.
 */
export class PlainRows {
  readonly #press: Press;
  /** By part. */
  readonly #cells: PlainCell[][];

  constructor(press: Press, columns: Columns, dresses: readonly Dress[]) {
    const [, inset] = columns.padding;
    this.#press = press;
    this.#cells = columns.parts.map((_, part) =>
      dresses.flatMap(({ ink, align }, at) => {
        const place = columns.place(part, at);
        if (!place) return [];
        const width = place.width - 2 * inset;
        const x = align === 'right' ? place.x + inset : place.x + place.width - inset - width;
        return { at, ink, align, x, width, choice: press.typesetter.family.main(ink.bold, ink.italic) };
      }),
    );
  }

  /** Undefined if no row can be plain: each cell has to be tagged, or a column has fills or lines of its own. */
  static of(press: Press, columns: Columns, dresses: readonly Dress[]): PlainRows | undefined {
    const decorated = press.canvas.tagged || dresses.some(({ look, ink }) => look || ink.underline);
    return decorated ? undefined : new PlainRows(press, columns, dresses);
  }

  accepts(texts: readonly string[]): boolean {
    for (const cells of this.#cells) {
      for (const { at, ink, choice, width } of cells) {
        const text = texts[at] as string;
        if (text === '') continue;
        const used = choice.face.simpleWidth(text, ink.tabular === true) * ink.size;
        if (used < 0 || used > width + 0.01) return false;
        if (ink.tabular && text.charCodeAt(text.length - 1) === CLOSING_BRACKET) return false;
      }
    }
    return true;
  }

  /** `y` is the baseline. */
  paint(texts: readonly string[], part: number, y: number): void {
    const { operators } = this.#press.canvas;
    for (const cell of this.#cells[part] as PlainCell[]) {
      const { at, ink, choice, align } = cell;
      const text = texts[at] as string;
      if (text === '') continue;
      const used = align === 'left' ? 0 : choice.face.simpleWidth(text, ink.tabular === true) * ink.size;
      operators.simpleText(text, choice, ink, alignedX(cell, used), y);
    }
  }
}
