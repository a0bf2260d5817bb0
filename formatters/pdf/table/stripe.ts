import type { Align, AnyRow, Look } from '../../../format.js';
import type { Tag } from '../page/tag.js';
import type { Ink, Line, Run } from '../text/typesetter.js';
import type { Backdrop } from './backdrop.js';
import type { Place } from './columns.js';
import type { PlainRows } from './plain-rows.js';

/** A cell to set. */
export interface Cell {
  /** Its first column, and how many it takes. */
  readonly at: number;
  readonly span?: number | undefined;
  /** Plain text in `ink`, or else `runs`. */
  readonly text?: string | undefined;
  readonly runs?: readonly Run[] | undefined;
  readonly ink: Ink;
  readonly align: Align;
  /** If not, it shrinks when it is too wide. */
  readonly wraps: boolean;
  /** Set if it has a fill, an indent or rules of its own. */
  readonly look?: Look | undefined;
  readonly maxLines?: number | undefined;
  readonly heads?: 'Row' | 'Column' | undefined;
  /** Whether it shows in every part that has any of its columns, rather than only with its first. */
  readonly repeats?: boolean;
  readonly underlined?: boolean;
}

/** A cell set for one part: as `lines`, or, with none, as one simple line of this `width`. */
export interface SetCell {
  readonly cell: Cell;
  readonly place: Place;
  readonly width: number;
  readonly lines: readonly Line[] | undefined;
  tag?: Tag;
}

export interface SetRow {
  /** By part. */
  readonly cells: SetCell[][];
  readonly count: number;
  readonly backdrop: Backdrop;
  readonly tags: Tag[];
}

/** One line of simple text in each cell. */
export interface PlainRow {
  readonly plain: PlainRows;
  readonly texts: readonly string[];
  readonly backdrop: Backdrop;
}

/** Rows that should stay on one page if they fit on one. */
export interface Bundle {
  height: number;
  closed: boolean;
}

/** What a page never breaks inside: a row, or one line of a row so tall that it may be split. */
export interface Stripe {
  readonly row: SetRow | PlainRow;
  /** The lines of the row that it holds. */
  readonly from: number;
  readonly to: number;
  readonly height: number;
  /** Space before it, dropped at the top of a page. */
  space: number;
  /** It should not be the first on a page. */
  glued: boolean;
  /** The data that it shows, to count in carried totals. Only a row's first stripe has it. */
  data?: AnyRow | undefined;
  /** What a page that starts with it repeats. */
  context?: readonly Stripe[] | undefined;
  bundles?: readonly Bundle[] | undefined;
  role?: 'newPage' | 'total' | undefined;
  /** Its name among the bookmarks. */
  title?: string | undefined;
}
