import type { AnyRow, LaidTable, Style, Tally, Totals } from '../../../format.js';
import type { Stripe } from './stripe.js';

/** The totals that one part of a table takes from page to page. */
export class Carry {
  readonly #running: Tally | undefined;
  #page: Tally | undefined;
  /** The heights of the lines, which are the same on every page. */
  readonly heights: { brought: number; carried: number; subtotal: number };

  constructor(
    private readonly table: LaidTable,
    private readonly labels: Style['labels'],
    private readonly line: (totals: Totals) => Stripe,
  ) {
    const { carryForward } = table.style;
    this.#running = carryForward === 'page' ? undefined : table.tally();
    this.#page = carryForward === 'running' ? undefined : table.tally();
    const height = (lines: Stripe[]) => lines[0]?.height ?? 0;
    this.heights = {
      brought: height(this.brought()),
      carried: height(this.carried()),
      subtotal: height(this.subtotal()),
    };
  }

  add(row: AnyRow): void {
    this.#running?.add(row);
    this.#page?.add(row);
  }

  brought(): Stripe[] {
    return this.#running ? [this.line(this.#running.totals(this.labels.broughtForward))] : [];
  }

  carried(): Stripe[] {
    return this.#running ? [this.line(this.#running.totals(this.labels.carriedForward))] : [];
  }

  /** The page's own total. The next starts from nothing. */
  subtotal(): Stripe[] {
    if (!this.#page) return [];
    const line = this.line(this.#page.totals(this.labels.pageSubtotal));
    this.#page = this.table.tally();
    return [line];
  }
}
