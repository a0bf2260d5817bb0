import type { Look } from '../../../format.js';
import type { Cell } from './stripe.js';

export type Dress = Pick<Cell, 'ink' | 'align' | 'wraps' | 'look'>;

/** Turns the looks of cells into ink, once each. `color` is for those that have none of their own. */
export class Dresser {
  readonly #made = new WeakMap<Look, Dress>();

  constructor(
    private readonly size: number,
    private readonly color: string,
  ) {}

  dress(look: Look & { readonly wraps?: boolean }): Dress {
    let dress = this.#made.get(look);
    if (dress) return dress;
    const { align, bold, italic, underline, color = this.color, wraps = true } = look;
    const decorated = look.fill || look.indent || look.ruleBefore || look.ruleAfter;
    dress = {
      ink: { size: this.size, color, bold, italic, underline, tabular: !wraps },
      align,
      wraps,
      look: decorated ? look : undefined,
    };
    this.#made.set(look, dress);
    return dress;
  }
}
