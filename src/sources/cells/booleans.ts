import type { Value, ValueType } from '../../values/column.js';
import type { Cell } from '../grid.js';
import { Reader, written } from './readers.js';

const PAIRS = 'true false,wahr falsch,vrai faux,verdadero falso,yes no,y n,ja nein,oui non,sí no,on off,t f,1 0'
  .split(',')
  .map((pair) => pair.split(' '));
/** Before this pair, one word is proof enough. From it on, both must occur: NO is also Norway, and N north. */
const [FIRST_WEAK, FIRST_UNDECLARABLE] = [4, 10];

export class BooleanReader extends Reader {
  readonly kind = 'true or false';
  readonly #words = new Set<string>();

  #word(cell: Cell): string {
    return (
      typeof cell === 'object' && cell.kind === 'boolean' ? cell.text : written(cell, this.declared)
    ).toLowerCase();
  }

  protected note(cell: Cell): boolean {
    const word = this.#word(cell);
    const fits = PAIRS.some((pair, at) => (this.declared || at < FIRST_UNDECLARABLE) && pair.includes(word));
    if (fits) this.#words.add(word);
    return fits;
  }

  type(): ValueType | undefined {
    const words = [...this.#words];
    const proven = PAIRS.some(
      (pair, at) =>
        words.every((word) => pair.includes(word)) && (at < FIRST_WEAK || words.length === 2 || words[0] === 'yes'),
    );
    return this.declared || proven ? { type: 'boolean' } : undefined;
  }

  converter(): (cell: Cell) => Value | undefined {
    const meanings = new Map(PAIRS.flatMap(([yes, no]) => [[yes, true] as const, [no, false] as const]));
    return (cell) => meanings.get(this.#word(cell));
  }
}
