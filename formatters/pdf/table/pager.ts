import { doesNotFit } from '../page/pages.js';
import type { Press } from '../press.js';
import type { Carry } from './carry.js';
import type { Bundle, Stripe } from './stripe.js';
import type { Stripes } from './stripes.js';

interface PagerOptions {
  /** Stands at the top of the table on every page. */
  readonly header: readonly Stripe[];
  /** Makes the carried totals of a part, if there are any. */
  readonly carry?: (() => Carry) | undefined;
  /** Whether the column titles repeat with a group's name, so that what is brought forward has to follow that. */
  readonly headerInContext?: boolean;
}

/** How far one part of the table has come. */
interface Progress {
  readonly part: number;
  readonly carry: Carry | undefined;
  /** Whether an earlier page has some of it. */
  continued: boolean;
}

const heightOf = (stripes: readonly Stripe[]) => stripes.reduce((sum, { height }) => sum + height, 0);

/**
 * Breaks a table into pages. It holds back a little over two pages of stripes, which is as far as it has
 * to look ahead. The parts of a wide table follow one another, each with the same rows.
 */
export class Pager {
  readonly #press: Press;
  readonly #stripes: Stripes;
  readonly #header: readonly Stripe[];
  readonly #headerInContext: boolean;
  readonly #parts: Progress[];
  readonly #lookAhead: number;
  readonly #outlineLevel: number;
  #queue: Stripe[] = [];
  #queued = 0;

  constructor(press: Press, stripes: Stripes, { header, carry, headerInContext = false }: PagerOptions) {
    this.#headerInContext = headerInContext;
    this.#press = press;
    this.#stripes = stripes;
    this.#header = header;
    this.#parts = stripes.columns.parts.map((_, part) => ({ part, carry: carry?.(), continued: false }));
    this.#lookAhead = press.flow.recording ? Number.POSITIVE_INFINITY : press.pages.geometry.height * 2.2;
    this.#outlineLevel = press.outline.headingLevel + 1;
  }

  add(stripes: readonly Stripe[]): void {
    for (const stripe of stripes) {
      this.#queue.push(stripe);
      this.#queued += stripe.height;
      if (stripe.bundles) for (const bundle of stripe.bundles) bundle.height += stripe.height + stripe.space;
    }
    while (this.#queued > this.#lookAhead && this.#queue.length > 1) this.#setPage(false);
  }

  finish(): void {
    do this.#setPage(true);
    while (this.#queue.length > 0);
  }

  /** Sets what fits on one page, and the same rows of each further part on pages of their own. */
  #setPage(final: boolean): void {
    const [first, ...others] = this.#parts as [Progress, ...Progress[]];
    const rows = this.#queue.splice(0, this.#place(first, this.#queue, final));
    const last = final && this.#queue.length === 0;
    this.#queued -= heightOf(rows);
    for (const progress of others) {
      // A later page has less room only if its header is taller, and then the rows take two.
      let rest = rows;
      do rest = rest.slice(this.#place(progress, rest, last));
      while (rest.length > 0);
    }
  }

  /** Paints the start of `queue` on a page, and gives how many stripes that took. `final` says that none follow it. */
  #place(progress: Progress, queue: readonly Stripe[], final: boolean): number {
    const { flow } = this.#press;
    if (progress.continued || progress.part > 0) this.#nextPage();
    let count = this.#count(progress, queue, final, false);
    if (count === undefined && !flow.atTop) {
      flow.turn();
      count = this.#count(progress, queue, final, false);
    }
    count ??= this.#count(progress, queue, final, true);
    if (count === undefined) {
      // A heading that waits for the table is the last thing that can give way.
      flow.breakPage();
      count = this.#count(progress, queue, final, true);
    }
    if (count === undefined) {
      const needed = Math.ceil(this.#topHeight(progress, queue[0]) + (queue[0]?.height ?? 0));
      throw doesNotFit(
        `The table's header and one row need ${needed} pt, and the page has room for ${Math.floor(flow.room)}`,
      );
    }
    this.#paint(progress, queue.slice(0, count), final && count === queue.length);
    return count;
  }

  #nextPage(): void {
    const { flow, style } = this.#press;
    // Inside a box or a column, the parts of a wide table stand one below the other.
    if (flow.recording) flow.gap(style.text.fontSize);
    else flow.turn();
  }

  #topHeight({ carry, continued }: Progress, first: Stripe | undefined): number {
    return heightOf(this.#header) + (continued ? (carry?.heights.brought ?? 0) + heightOf(first?.context ?? []) : 0);
  }

  /** How many stripes to put on this page, or undefined for none. With `force`, any break will do. */
  #count(progress: Progress, queue: readonly Stripe[], final: boolean, force: boolean): number | undefined {
    const { flow } = this.#press;
    const { subtotal = 0, carried = 0 } = progress.carry?.heights ?? {};
    const room = flow.room - this.#topHeight(progress, queue[0]);
    let [used, fitting, at] = [0, 0, 0];
    for (; at < queue.length; at++) {
      const stripe = queue[at] as Stripe;
      if (at > 0 && stripe.role === 'newPage' && !flow.recording) break;
      used += stripe.height + (at > 0 ? stripe.space : leadingSpace(stripe));
      if (used > room) break;
      if (used + subtotal + carried <= room) fitting = at + 1;
    }
    const after = (progress.continued ? subtotal : 0) + (force ? 0 : this.#stripes.style.roomAfter);
    if (final && at === queue.length && used + after <= room) return at;
    if (final) fitting = Math.min(fitting, queue.length - 1);
    let count = fitting;
    while (!force && count > 0 && queue[count]?.glued) count--;
    if (!force) count = this.#keepingBundles(queue, count, progress);
    return count > 0 ? count : undefined;
  }

  /** Moves a break up to the start of the outermost bundle that it would cut, if that bundle fits on a page. */
  #keepingBundles(queue: readonly Stripe[], count: number, progress: Progress): number {
    const { flow } = this.#press;
    const { brought = 0, carried = 0, subtotal = 0 } = progress.carry?.heights ?? {};
    const holds = (stripe: Stripe | undefined, bundle: Bundle) => stripe?.bundles?.includes(bundle);
    for (const bundle of queue[count]?.bundles ?? []) {
      let start = queue.findIndex((stripe) => holds(stripe, bundle));
      while (start > 0 && queue[start]?.glued) start--;
      const overhead =
        heightOf(this.#header) + (start > 0 ? brought + carried + subtotal + heightOf(queue[start]?.context ?? []) : 0);
      const fits = bundle.closed && bundle.height + overhead <= flow.bottom - flow.top;
      if (start < count && fits && (start > 0 || !flow.atTop)) return start;
    }
    return count;
  }

  #paint(progress: Progress, stripes: readonly Stripe[], last: boolean): void {
    const { flow, outline } = this.#press;
    const { part, carry, continued } = progress;
    let y = flow.take(0);
    const paint = (lines: readonly Stripe[] | undefined, repeated: boolean) => {
      for (const line of lines ?? []) {
        this.#stripes.paint(line, part, y, repeated);
        y += line.height;
      }
    };
    paint(this.#header, continued);
    const repeated = continued ? [carry?.brought() ?? [], stripes[0]?.context ?? []] : [];
    paint((this.#headerInContext ? repeated.reverse() : repeated).flat(), true);
    let subtotalDue = continued || !last;
    stripes.forEach((stripe, at) => {
      if (stripe.role === 'total' && last && subtotalDue) {
        paint(carry?.subtotal(), true);
        subtotalDue = false;
      }
      y += at > 0 ? stripe.space : leadingSpace(stripe);
      if (stripe.title !== undefined && part === 0) outline.add(stripe.title, this.#outlineLevel, y);
      this.#stripes.paint(stripe, part, y);
      y += stripe.height;
      if (stripe.data) carry?.add(stripe.data);
    });
    if (subtotalDue) paint(carry?.subtotal(), true);
    if (!last) paint(carry?.carried(), true);
    flow.y = y;
    progress.continued = true;
  }
}

/** Under the header, a group's name keeps a little of the space that parts it from another group. */
const leadingSpace = ({ space }: Stripe) => Math.min(space, 3);
