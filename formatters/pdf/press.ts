import type { FormatContext, Style } from '../../format.js';
import { adaptDocument } from './adapt.js';
import { furnisher } from './draw/furniture.js';
import type { PdfSettings } from './index.js';
import { Canvas } from './page/canvas.js';
import { Flow } from './page/flow.js';
import { Outline } from './page/outline.js';
import { doesNotFit, Pages } from './page/pages.js';
import { Section } from './page/section.js';
import { Tag } from './page/tag.js';
import { createDocument, type Doc, endFile } from './pdfkit.js';
import { Family } from './text/family.js';
import { Typesetter } from './text/typesetter.js';

/** Between a pinned block and what stands above it. */
const PIN_GAP = 12;

/** One PDF in the making: all that the drawing code shares. */
export class Press {
  readonly context: FormatContext<PdfSettings>;
  /** Those of the outermost call, since they hold for the whole file. */
  readonly settings: PdfSettings;
  readonly doc: Doc;
  readonly canvas: Canvas;
  readonly pages: Pages;
  readonly flow: Flow;
  readonly outline: Outline;
  readonly #root = new Tag('Document');
  readonly #typesetters = new WeakMap<Style['fonts'], Typesetter>();
  readonly #missing = new Set<string>();
  readonly #outer: Section[] = [];
  #firstTitle: string | undefined;

  constructor(context: FormatContext<PdfSettings>) {
    this.context = context;
    this.settings = context.settings;
    const { archive, tagged } = this.settings;
    const { author, subject, keywords } = context.style.metadata;
    const info = {
      Producer: 'Tallypress',
      Creator: 'Tallypress',
      CreationDate: context.now,
      ...(context.title && { Title: context.title }),
      ...(author && { Author: author }),
      ...(subject && { Subject: subject }),
      ...(keywords.length > 0 && { Keywords: keywords.join(', ') }),
    };
    const pdfVersion = archive === 'PDF/A-1b' ? '1.4' : '1.7';
    this.doc = createDocument(
      { info, pdfVersion, tagged, subset: archive ?? undefined, lang: context.style.locale, displayTitle: tagged },
      context.write,
    );
    this.canvas = new Canvas(this.doc, tagged);
    this.pages = new Pages(this.canvas, furnisher(this), new Section(this.style, this.#root));
    this.flow = new Flow(this.canvas, this.pages);
    this.outline = new Outline(this.canvas, this.pages);
    adaptDocument(this);
    // A font that cannot be used fails the render now, not at the first character that needs it.
    this.typesetterFor(this.style);
  }

  get style(): Style {
    return this.context.style;
  }

  /** What new content belongs to in the structure of a tagged file. */
  get tag(): Tag {
    return this.pages.section.tag;
  }

  get typesetter(): Typesetter {
    return this.typesetterFor(this.style);
  }

  typesetterFor({ fonts }: Style): Typesetter {
    const typesetter =
      this.#typesetters.get(fonts) ?? new Typesetter(new Family(fonts), this.context.warn, this.#missing);
    this.#typesetters.set(fonts, typesetter);
    return typesetter;
  }

  beginDocument(): void {
    this.flow.breakPage();
    this.#outer.push(this.pages.section);
    this.pages.section = new Section(this.style, this.#root.child('Part', { lang: this.style.locale }));
  }

  endDocument(): void {
    const { pages, flow, canvas } = this;
    const { section } = pages;
    flow.settle();
    if (section.pinned.length > 0) {
      const height = section.pinned.reduce((sum, block) => sum + block.height + PIN_GAP, -PIN_GAP);
      flow.gap(PIN_GAP);
      flow.take(height, 'The block pinned to the foot of the last page');
      let top = flow.bottom - height;
      for (const block of section.pinned) {
        if (block.width > flow.width + 1)
          throw doesNotFit(
            'The pinned block is wider than the last page',
            'Pin it after the last change of page size.',
          );
        canvas.play(block.recording, flow.left - block.left, top);
        top += block.height + PIN_GAP;
      }
    }
    flow.breakPage();
    for (const step of section.atEnd.splice(0)) step();
    this.#firstTitle =
      this.#outer.length === 0 ? (this.context.title ?? this.#firstTitle) : (this.#firstTitle ?? this.context.title);
    pages.section = this.#outer.pop() ?? section;
  }

  async end(): Promise<void> {
    const { pages, doc, context } = this;
    // A PDF must have a page, even with nothing to show.
    this.flow.settle();
    if (pages.count === 0) pages.start();
    this.endDocument();
    pages.number();
    for (const _ of this.canvas.writeLateLines()) await context.pause();
    if (this.settings.bookmarks && pages.count > 1) this.outline.writeBookmarks(doc);
    if (this.#firstTitle) doc.info.Title ??= this.#firstTitle;
    endFile(doc);
  }
}
