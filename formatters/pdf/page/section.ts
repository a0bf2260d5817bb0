import { type PageStyle, pageGeometry, type Style } from '../../../format.js';
import type { Page } from '../pdfkit.js';
import type { Recording } from './canvas.js';
import type { Tag } from './tag.js';

/** A recording with the room that it takes. */
export interface Block {
  readonly recording: Recording;
  readonly left: number;
  readonly width: number;
  readonly height: number;
}

/** What a header or footer is told. The numbers are stand-ins: put them in text, and they are filled in at the end. */
export interface PageInfo {
  /** Whether this is its document's first page. */
  readonly first: boolean;
  readonly number: string;
  readonly count: string;
  /** "Page 1 of 2", from the template's labels. */
  readonly label: string;
}

/** A page's place in its document and in the file. */
export interface PagePlace {
  readonly section: Section;
  /** Its dictionary in the file, once it has one. */
  dictionary?: object;
  height: number;
  /** Counted from 1. Set when the file ends, since a table of contents adds pages in the middle. */
  number: number;
  fileNumber: number;
}

/** One document within the file: a run of pages that are numbered together. */
export class Section {
  readonly pages: PagePlace[] = [];
  /** The settings of its next page. */
  page: PageStyle;
  header: ((page: PageInfo) => void) | undefined;
  footer: ((page: PageInfo) => void) | undefined;
  /** For the foot of its last page. */
  readonly pinned: Block[] = [];
  /** Steps to run when all else is drawn. */
  readonly atEnd: (() => void)[] = [];

  constructor(
    readonly style: Style,
    readonly tag: Tag,
  ) {
    this.page = style.page;
  }
}

/** The page that is being filled. It is measured first, and added to the file only when something is drawn on it. */
export interface Leaf {
  readonly place: PagePlace;
  readonly settings: PageStyle;
  header: Block | undefined;
  footer: Block | undefined;
  top: number;
  bottom: number;
  page?: Page;
}

export function changedPage(page: PageStyle, changes: Partial<PageStyle>): PageStyle {
  const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined));
  const margins = typeof changes.margins === 'object' && {
    margins: { ...pageGeometry(page).margins, ...changes.margins },
  };
  return { ...page, ...given, ...margins };
}
