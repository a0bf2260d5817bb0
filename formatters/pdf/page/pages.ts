import { fillLabel, type PageGeometry, pageGeometry, TallypressError } from '../../../format.js';
import { addResources, closePage, openPage, type Page, pageList, resumePage } from '../pdfkit.js';
import { PAGE_COUNT, PAGE_NUMBER } from '../text/typesetter.js';
import type { Canvas } from './canvas.js';
import type { Block, Leaf, PageInfo, PagePlace, Section } from './section.js';

/** Between the body and a header or footer. */
const CLEARANCE = 12;
const LEAST_BODY = 24;

export interface Furnisher {
  /** Records a header or footer across the page, or gives nothing if there is none. */
  furniture(kind: 'header' | 'footer', leaf: Leaf, info: PageInfo): Block | undefined;
  watermark(leaf: Leaf, layer: 'under' | 'over'): void;
}

/** Opens and closes pages, with their headers, footers and watermarks. */
export class Pages {
  readonly #canvas: Canvas;
  readonly #furnisher: Furnisher;
  readonly #places: PagePlace[] = [];
  #leaf: Leaf | undefined;
  /** While set, new pages go in after this one and not at the end. */
  #after: Page | undefined;

  constructor(
    canvas: Canvas,
    furnisher: Furnisher,
    public section: Section,
  ) {
    this.#canvas = canvas;
    this.#furnisher = furnisher;
  }

  get geometry(): PageGeometry {
    return pageGeometry(this.#leaf?.settings ?? this.section.page);
  }

  /** Whether anything has been drawn on the present page. */
  get started(): boolean {
    return this.#leaf?.page !== undefined;
  }

  get count(): number {
    return this.#places.length;
  }

  /** The present page, measured but perhaps not yet in the file. */
  get leaf(): Leaf {
    if (this.#leaf) return this.#leaf;
    const { section } = this;
    const place = { section, height: this.geometry.height, number: 0, fileNumber: 0 };
    const leaf: Leaf = { place, settings: section.page, header: undefined, footer: undefined, top: 0, bottom: 0 };
    this.#leaf = leaf;
    const { width, height, margins } = this.geometry;
    if (width - margins.left - margins.right < LEAST_BODY)
      throw doesNotFit(`The margins leave no room on a page ${width} pt wide`);
    leaf.header = this.#furnish('header', leaf);
    leaf.footer = this.#furnish('footer', leaf);
    leaf.top = margins.top + clearedHeight(leaf.header);
    leaf.bottom = height - margins.bottom - clearedHeight(leaf.footer);
    if (leaf.bottom - leaf.top >= LEAST_BODY) return leaf;
    const [header, footer] = [leaf.header, leaf.footer].map((block) => Math.round(block?.height ?? 0));
    throw doesNotFit(
      `The page's header (${header} pt), footer (${footer} pt) and margins leave no room on a page ${height} pt tall`,
    );
  }

  /** Adds the present page to the file. */
  start(): void {
    const { leaf, geometry } = this;
    if (leaf.page) return;
    const { margins, height } = geometry;
    leaf.page = openPage(
      this.#canvas.doc,
      { ...geometry, margins: { ...margins, top: leaf.top, bottom: height - leaf.bottom } },
      this.#after,
    );
    if (this.#after) this.#after = leaf.page;
    leaf.place.dictionary = leaf.page.dictionary;
    this.section.pages.push(leaf.place);
    this.#places.push(leaf.place);
    this.#furnisher.watermark(leaf, 'under');
    if (leaf.header) this.#canvas.play(leaf.header.recording, 0, margins.top);
  }

  /** Ends the present page. One on which nothing was drawn is dropped, so no page is ever blank. */
  close(): void {
    const leaf = this.#leaf;
    const canvas = this.#canvas;
    if (leaf?.page) {
      const { height, margins } = this.geometry;
      if (leaf.footer) canvas.play(leaf.footer.recording, 0, height - margins.bottom - leaf.footer.height);
      this.#furnisher.watermark(leaf, 'over');
      canvas.flush();
      addResources(leaf.page, { fonts: canvas.operators.fonts });
      closePage(canvas.doc, leaf.page);
    }
    this.#leaf = undefined;
  }

  /** Takes up a new header or footer. A page that is begun keeps its header, and its footer too unless the new one has room below `y`. */
  refurnish(y: number): void {
    const leaf = this.#leaf;
    if (!leaf?.page) {
      this.#leaf = undefined;
      return;
    }
    const footer = this.#furnish('footer', leaf);
    const bottom = leaf.page.height - this.geometry.margins.bottom - clearedHeight(footer);
    if (bottom < y) return;
    [leaf.footer, leaf.bottom, leaf.page.margins.bottom] = [footer, bottom, leaf.page.height - bottom];
  }

  /** Leaves the present page open, and returns a function that goes on from it later, in the middle of the file. */
  setAside(): (draw: () => void) => void {
    const leaf = this.leaf as Leaf & { page: Page };
    const { section } = this;
    this.#canvas.flush();
    this.#leaf = undefined;
    return (draw) => {
      const settings = section.page;
      [this.#leaf, this.#after, section.page] = [leaf, leaf.page, leaf.settings];
      resumePage(this.#canvas.doc, leaf.page);
      draw();
      this.close();
      [this.#after, section.page] = [undefined, settings];
    };
  }

  /** Numbers the pages, now that their order is final. */
  number(): void {
    const places = new Map(this.#places.map((place) => [place.dictionary, place]));
    const counts = new Map<Section, number>();
    pageList(this.#canvas.doc).forEach((dictionary, index) => {
      const place = places.get(dictionary) as PagePlace;
      place.number = (counts.get(place.section) ?? 0) + 1;
      place.fileNumber = index + 1;
      counts.set(place.section, place.number);
    });
  }

  #furnish(kind: 'header' | 'footer', leaf: Leaf): Block | undefined {
    const { place } = leaf;
    const { section } = place;
    const label = fillLabel(section.style.labels.pageOf, { page: PAGE_NUMBER, pages: PAGE_COUNT });
    const first = section.pages.length === 0 || section.pages[0] === place;
    this.#canvas.numbering = place;
    return this.#furnisher.furniture(kind, leaf, { first, number: PAGE_NUMBER, count: PAGE_COUNT, label });
  }
}

function clearedHeight(block: Block | undefined): number {
  return block && block.height > 0 ? block.height + CLEARANCE : 0;
}

export function doesNotFit(fault: string, remedy = 'Use a larger page, or make that part smaller.'): TallypressError {
  return new TallypressError('LAYOUT_DOES_NOT_FIT', `${fault}. ${remedy}`);
}
