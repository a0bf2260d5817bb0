import { TallypressError } from '../../errors.js';

/** How far a report's schedule has come. It is kept beside the history, and outlives pruning. */
export interface Bookmark {
  readonly version: 1;
  readonly cron: string;
  readonly timeZone: string;
  /** Every tick up to this instant has been begun, or logged as missed. */
  readonly through: number;
  /** The tick whose run began and has not ended, and how often a process has died in it. */
  readonly open?: { readonly tick: number; readonly crashes: number };
}

/** The sole right to run a report's ticks. It ends with its process. */
export interface Turn {
  read(): Promise<Bookmark | undefined>;
  write(bookmark: Bookmark): Promise<void>;
  release(): Promise<void>;
}

/** Gives nothing while another scheduler has the turn. */
export type TakeTurn = () => Promise<Turn | undefined>;

export function parseBookmark(text: string, where: string): Bookmark {
  let cause: unknown;
  let version = 0;
  try {
    const found = JSON.parse(text) as Bookmark;
    version = found.version;
    if (version === 1 && Number.isFinite(found.through)) return found;
  } catch (error) {
    cause = error;
  }
  const fault =
    version > 1
      ? `has format ${version}, and this Tallypress reads up to 1. Upgrade Tallypress.`
      : 'is damaged. Delete it to start from now.';
  const message = `The schedule's record "${where}" ${fault}`;
  throw new TallypressError('INVALID_HISTORY', message, { file: where, cause });
}
