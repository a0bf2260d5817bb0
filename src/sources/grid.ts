import type { Amount } from './cells/numbers.js';
import type { Spans } from './spans.js';

/** A cell whose file says what it is. `text` is how it reads if its column turns out to be text. */
type TypedCell =
  | { readonly kind: 'number'; readonly text: string; readonly amount: Amount }
  | { readonly kind: 'boolean' | 'text'; readonly text: string };

/** A bare string is as a person typed it, and may mean anything. An empty cell is `''`. */
export type Cell = string | TypedCell;

export interface Records {
  readonly cells: Cell[][];
  /** Where each record starts, counted from 1. */
  readonly lines: number[];
  /** The same records, if all have one width and none is empty. `cells` is then made only when it is asked for. */
  readonly spans?: Spans | undefined;
}

/** Rows of cells as they stand in a file, titles and all. It can be read again and again. */
export type Grid = () => AsyncIterable<Records>;

/** The body of a table, under its column names. */
export interface Sheet {
  /** `''` where a column has none. It may grow during the first pass. */
  readonly names: readonly string[];
  readonly body: Grid;
  /** Whether every record should have a cell for each name, and no more. */
  readonly rectangular?: boolean;
  /** Whether text may still have spaces around it, to trim unless its column is declared as text. */
  readonly padded?: boolean;
  /** Lines on which a formula adds up its own column. It fills as the body is read. */
  readonly sumLines?: ReadonlySet<number>;
  /** The decimal mark to assume, with a warning, where the cells leave it open. */
  readonly likelyMark?: '.' | ',' | undefined;
}

export const textOfCell = (cell: Cell | undefined): string => (typeof cell === 'object' ? cell.text : (cell ?? ''));

export const isEmptyRecord = (record: readonly Cell[]): boolean => record.every((cell) => cell === '');
