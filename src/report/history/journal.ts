import { TallypressError } from '../../errors.js';
import { type Entry, type JournalRecord, VERSION } from './records.js';

/** The records of one run of one report. */
export interface Journal {
  /** Resolves once the records would survive a crash. It rejects if the claim has passed to another process. */
  append(records: readonly JournalRecord[]): Promise<void>;
  /** The run's records in order, or only those of one part. A run that never began has none. */
  read(part?: string): Promise<JournalRecord[]>;
  /** All of the run's records, without holding them. */
  scan(): AsyncIterable<JournalRecord> | Iterable<JournalRecord>;
  /** Makes this process the only one that works on the run, or rejects with `RUN_IN_PROGRESS`. */
  claim(): Promise<Claim>;
}

export interface Claim {
  release(): Promise<void>;
}

export interface Listed {
  readonly report: string;
  readonly id: string;
  readonly began: string;
}

/** Where the journals of all runs are. */
export interface History {
  journal(report: string, id: string): Journal;
  /** Newest first. Without `onUnreadable`, a damaged journal is an error. */
  list(report?: string, onUnreadable?: (error: TallypressError) => void): Promise<Listed[]>;
  isRunning(report: string, id: string): Promise<boolean>;
  /** Forgets a run, unless it is in progress. */
  remove(report: string, id: string): Promise<void>;
  /** Notes that a run has begun and that nobody knows its outcome yet. The notes spare each run a look at all others. */
  follow(report: string, id: string): Promise<void>;
  /** The ids that have such a note. */
  followed(report: string): Promise<string[]>;
  unfollow(report: string, id: string): Promise<void>;
}

/** Appends entries with the time of the clock, which `SOURCE_DATE_EPOCH` does not fix. */
export function record(journal: Journal, entries: Entry | readonly Entry[]): Promise<void> {
  const at = new Date().toISOString();
  return journal.append([entries].flat().map((entry) => ({ ...entry, at })));
}

/** A record that is misread could mean a second mail, so a newer format is not read at all. */
export function assertReadable(found: JournalRecord, where: string): void {
  if (found.type !== 'start' || found.version <= VERSION) return;
  throw new TallypressError(
    'INVALID_HISTORY',
    `The history in "${where}" has format ${found.version}, and this Tallypress reads up to ${VERSION}. Upgrade Tallypress.`,
    { file: where },
  );
}

/** For a dry run: it starts from what a real run has done, and forgets what is added. */
export function memoryJournal(earlier: readonly JournalRecord[]): Journal {
  const all: JournalRecord[] = [];
  const byPart = new Map<string, JournalRecord[]>();
  const add = (records: readonly JournalRecord[]) => {
    for (const each of records) {
      all.push(each);
      if ('part' in each) byPart.set(each.part, [...(byPart.get(each.part) ?? []), each]);
    }
  };
  add(earlier);
  return {
    append: async (records) => add(records),
    read: async (part) => [...(part === undefined ? all : (byPart.get(part) ?? []))],
    scan: () => all,
    claim: async () => ({ release: async () => {} }),
  };
}
