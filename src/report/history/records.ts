// The format of the history. It is kept for good: add to it only with a new VERSION.

export const VERSION = 1;

export interface SavedFile {
  /** Absolute. */
  readonly path: string;
  readonly format: string;
  /** In bytes. */
  readonly size: number;
  readonly sha256: string;
}

export interface Outcome {
  readonly address: string;
  readonly status: 'sent' | 'refused' | 'deferred' | 'uncertain';
  readonly reason?: string | undefined;
}

export interface Failure {
  readonly code: string;
  readonly message: string;
}

/** What every attempt at a run has in common. */
export interface RunStart {
  readonly report: string;
  readonly id: string;
  /** The instant that the run stands for, and its day in the report's time zone. */
  readonly time: string;
  readonly date: string;
  /** As they were given, in the form of `storeOptions`. */
  readonly options: Readonly<Record<string, unknown>>;
}

export interface Letter {
  readonly messageId: string;
  readonly subject: string;
  readonly recipients: readonly string[];
  /** The composed message, so that a later attempt sends the same words to the same people. */
  readonly content: unknown;
}

/** `part` is `all` for a report that is not burst, `batch`, or `key:` and the key. */
export type Entry =
  /** Opens each attempt. */
  | ({ type: 'start'; version: number } & RunStart)
  /** Before a part's files are written. Its paths hold for all later attempts. */
  | { type: 'planned'; part: string; paths: readonly string[]; rows?: number | undefined }
  /** After they are. `mail` is absent if the report has none. */
  | { type: 'saved'; part: string; files: readonly SavedFile[]; rows?: number | undefined; mail?: Letter | 'skipped' }
  /** Before each try at sending. With no `tried` after it, the message may or may not have arrived. */
  | { type: 'sending'; part: string; to: readonly string[] }
  | { type: 'tried'; part: string; outcomes: readonly Outcome[]; file?: string | undefined }
  | { type: 'failed'; part: string; error: Failure }
  /** Before an alert is sent, and after. `digest` stands for what it says. */
  | { type: 'alert'; digest: string; status: 'sending' | 'sent' | 'failed' }
  /** Closes an attempt. */
  | { type: 'end'; error?: Failure | undefined };

export type JournalRecord = Entry & { at: string };

export const WHOLE = 'all';
export const BATCH = 'batch';
export const partOfKey = (key: string): string => `key:${key}`;
export const keyOfPart = (part: string): string | undefined => (part.startsWith('key:') ? part.slice(4) : undefined);
