import type { AnyRow } from '../values/column.js';
import type { StyledRow } from './style/row-styles.js';

/** A format tallies the rows that it paints. Hidden rows count too, so each is counted with a shown neighbour. */
export class HiddenRows {
  readonly #beside = new WeakMap<AnyRow, AnyRow[]>();
  #waiting: AnyRow[] = [];
  #last: AnyRow | undefined;

  note(rows: readonly AnyRow[], styles: readonly (StyledRow | undefined)[]): void {
    rows.forEach((row, at) => {
      const { hidden = false, counted = true } = styles[at] ?? {};
      if (!counted) return;
      if (hidden) this.#waiting.push(row);
      else this.#handTo(row);
    });
  }

  /** Those at the end of the table go with the last row that was shown. */
  end(): void {
    if (this.#last) this.#handTo(this.#last);
  }

  beside(row: AnyRow): readonly AnyRow[] {
    return this.#beside.get(row) ?? [];
  }

  #handTo(row: AnyRow): void {
    this.#last = row;
    if (this.#waiting.length === 0) return;
    this.#beside.set(row, this.beside(row).concat(this.#waiting));
    this.#waiting = [];
  }
}
