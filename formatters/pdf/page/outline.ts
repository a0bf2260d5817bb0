import { type Doc, type OutlineItem, outlineOf, verticalOffset } from '../pdfkit.js';
import type { Canvas } from './canvas.js';
import type { Pages } from './pages.js';
import type { PagePlace } from './section.js';

interface Entry {
  readonly title: string;
  readonly level: number;
  readonly place: PagePlace;
  /** From the top of the page. */
  readonly y: number;
}

/** The headings and groups of the file with their places, for bookmarks and tables of contents. */
export class Outline {
  readonly entries: Entry[] = [];
  /** The level of the last heading, under which a table's groups come. */
  headingLevel = 0;
  /** Off while a header or footer is drawn. */
  listening = true;

  constructor(
    private readonly canvas: Canvas,
    private readonly pages: Pages,
  ) {}

  add(title: string, level: number, y: number): void {
    if (!this.listening) return;
    const { canvas, pages } = this;
    canvas.direct(() =>
      this.entries.push({
        title: title.replace(/\s+/g, ' '),
        level,
        place: pages.leaf.place,
        y: y + verticalOffset(canvas.doc),
      }),
    );
  }

  writeBookmarks(doc: Doc): void {
    const open: { level: number; item: OutlineItem }[] = [];
    for (const entry of this.entries) {
      while ((open.at(-1)?.level ?? 0) >= entry.level) open.pop();
      const parent = open.at(-1)?.item ?? outlineOf(doc);
      // pdfkit leaves out the count of children, which PDF/A requires. A negative one marks a closed item.
      parent.outlineData.Count = Number(parent.outlineData.Count ?? 0) + (open.length > 0 ? -1 : 1);
      const item = parent.addItem(entry.title, { pageNumber: 0, expanded: false });
      item.outlineData.Dest = destination(entry);
      open.push({ level: entry.level, item });
    }
  }
}

export function destination({ place, y }: Entry): unknown[] {
  return [place.dictionary, 'XYZ', null, place.height - y + 6, null];
}
