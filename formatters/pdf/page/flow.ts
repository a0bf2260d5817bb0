import { TallypressError } from '../../../format.js';
import type { Canvas } from './canvas.js';
import { doesNotFit, type Pages } from './pages.js';
import type { Block } from './section.js';

/** Sums of heights are not exact, and a hundredth of a point cannot be seen. */
const SLACK = 0.005;

interface Held {
  readonly gap: number;
  readonly height: number;
  draw(top: number): void;
}

/** What is being filled: the pages, or a block that is recorded first. */
interface Region {
  /** Undefined for the pages. */
  readonly frame: { left: number; width: number } | undefined;
  /** Space owed before the next content. Gaps overlap, and none is kept at the top. */
  gap: number;
  /** Headings that wait for what follows them, so that a page never ends with one. */
  held: Held[];
}

/** Moves down the pages, and starts a new one when something does not fit. The cursor is pdfkit's `doc.y`. */
export class Flow {
  readonly #canvas: Canvas;
  readonly pages: Pages;
  #region: Region = { frame: undefined, gap: 0, held: [] };

  constructor(canvas: Canvas, pages: Pages) {
    this.#canvas = canvas;
    this.pages = pages;
  }

  get recording(): boolean {
    return this.#region.frame !== undefined;
  }

  get left(): number {
    return this.#region.frame?.left ?? this.pages.geometry.margins.left;
  }

  get width(): number {
    if (this.#region.frame) return this.#region.frame.width;
    const { width, margins } = this.pages.geometry;
    return width - margins.left - margins.right;
  }

  get top(): number {
    return this.recording ? 0 : this.pages.leaf.top;
  }

  get bottom(): number {
    return this.recording ? Number.POSITIVE_INFINITY : this.pages.leaf.bottom;
  }

  get y(): number {
    return this.recording || this.pages.started ? this.#canvas.doc.y : this.top;
  }

  set y(y: number) {
    if (!this.recording) this.pages.start();
    this.#canvas.doc.y = y;
  }

  /** Whether a new page would give no more room than this one. */
  get atTop(): boolean {
    return this.y <= this.top + SLACK;
  }

  /** The height that the next content can have on this page. */
  get room(): number {
    return this.bottom - this.y - this.#owed() + SLACK;
  }

  gap(points: number): void {
    this.#region.gap = Math.max(this.#region.gap, points);
  }

  /** Adds to the gap that is owed. */
  pad(points: number): void {
    this.#region.gap += points;
  }

  /** Where the next content would start, without beginning a page for it. */
  cursor(): number {
    return this.y + this.#owed();
  }

  /** Puts off drawing until it is known on which page the next content starts. */
  hold(height: number, draw: (top: number) => void): void {
    const region = this.#region;
    if (this.#owed() + height > (this.bottom - this.top) / 2) this.settle();
    region.held.push({ gap: region.gap, height, draw });
    region.gap = 0;
  }

  /** Moves to a new page unless this one has room for `height`, below anything held. */
  makeRoom(height: number): void {
    if (height > this.room && !this.atTop) this.turn();
  }

  /** Takes `height` from the page, or from a new one, and gives its top. `what` names it in an error. */
  take(height: number, what = 'A line'): number {
    this.makeRoom(height);
    if (height > this.room && this.#region.held.length > 0) {
      this.settle();
      this.makeRoom(height);
    }
    if (height > this.room)
      throw doesNotFit(`${what} is ${Math.ceil(height)} pt tall, and the page has room for ${Math.floor(this.room)}`);
    for (const held of this.#region.held.splice(0)) held.draw(this.#advance(held.gap, held.height));
    const top = this.#advance(this.#region.gap, height);
    this.#region.gap = 0;
    return top;
  }

  /** Draws what is held, with nothing to follow it. */
  settle(): void {
    const region = this.#region;
    const { gap } = region;
    for (const held of region.held.splice(0)) {
      region.gap = held.gap;
      held.draw(this.take(held.height, 'A heading'));
    }
    region.gap = gap;
  }

  /** Brings the page up to date, for code that draws by position: all that is held is drawn, and the gap is spent. */
  touch(): void {
    if (this.#region.held.length > 0) this.makeRoom(24);
    this.settle();
    this.#advance(Math.max(0, Math.min(this.#region.gap, this.bottom - this.y)), 0);
    this.#region.gap = 0;
  }

  /** Goes on at the top of a new page, and takes what is held along. */
  turn(): void {
    this.assertOnPage('A page break');
    this.pages.close();
  }

  breakPage(): void {
    this.settle();
    this.turn();
    this.#region.gap = 0;
  }

  assertOnPage(what: string): void {
    if (!this.recording) return;
    throw new TallypressError(
      'LAYOUT_DOES_NOT_FIT',
      `${what} cannot stand inside a box, a column, a header, a footer or a pinned block.`,
    );
  }

  /** Starts drawing into a block of this width, and returns the function that ends it. */
  record(left: number, width: number): () => Block {
    const { doc } = this.#canvas;
    const [outer, { y }] = [this.#region, doc];
    const geometry = this.pages.geometry;
    if (!(width >= 1)) throw doesNotFit('A box or column has no width left');
    const stop = this.#canvas.record({
      ...geometry,
      margins: { top: 0, bottom: 0, left, right: geometry.width - left - width },
    });
    [this.#region, doc.y] = [{ frame: { left, width }, gap: 0, held: [] }, 0];
    return () => {
      this.settle();
      const height = doc.y;
      [this.#region, doc.y] = [outer, y];
      return { recording: stop(), left, width, height };
    };
  }

  /** The height of all that is held, with the gaps around it. */
  #owed(): number {
    const { held, gap } = this.#region;
    const gaps = [...held.map((each) => each.gap), gap].slice(this.atTop ? 1 : 0);
    return [...gaps, ...held.map((each) => each.height)].reduce((sum, each) => sum + each, 0);
  }

  #advance(gap: number, height: number): number {
    const top = this.y + (this.atTop ? 0 : gap);
    this.y = top + height;
    return top;
  }
}
