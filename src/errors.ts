/**
 * What went wrong, as a word that programs can rely on. docs/errors.md explains each.
 *
 * @example
 * const passing: ErrorCode[] = ['CONNECTION_FAILED', 'FILE_CHANGED'];
 */
export type ErrorCode =
  | 'ABORTED'
  | 'CONNECTION_FAILED'
  | 'DATABASE_CLOSED'
  | 'DUPLICATE_COLUMN'
  | 'FILE_CHANGED'
  | 'FILE_NOT_FOUND'
  | 'FILE_NOT_READABLE'
  | 'FILE_NOT_WRITABLE'
  | 'HOOK_FAILED'
  | 'IMPORT_FAILED'
  | 'INEXACT_NUMBER'
  | 'INVALID_DATA'
  | 'INVALID_DEFINITION'
  | 'INVALID_FILE'
  | 'INVALID_FONT'
  | 'INVALID_HISTORY'
  | 'INVALID_IMAGE'
  | 'INVALID_OPTIONS'
  | 'INVALID_QUERY'
  | 'INVALID_TEMPLATE'
  | 'INVALID_VALUE'
  | 'LAYOUT_DOES_NOT_FIT'
  | 'LIMIT_EXCEEDED'
  | 'MAIL_FAILED'
  | 'MISSING_PACKAGE'
  | 'NO_MAILER'
  | 'NO_WORKER'
  | 'NOT_AWAITED'
  | 'QUERY_FAILED'
  | 'QUERY_TIMEOUT'
  | 'QUEUE_FAILED'
  | 'RENDER_FAILED'
  | 'ROWS_NOT_SORTED'
  | 'RUN_IN_PROGRESS'
  | 'RUN_MISMATCH'
  | 'SCHEDULE_CONFLICT'
  | 'STREAM_CONSUMED'
  | 'UNKNOWN_AGGREGATE'
  | 'UNKNOWN_COLUMN'
  | 'UNKNOWN_DATABASE'
  | 'UNKNOWN_FORMAT'
  | 'UNKNOWN_GROUP'
  | 'UNKNOWN_REPORT'
  | 'UNKNOWN_RUN'
  | 'UNKNOWN_SHEET'
  | 'UNKNOWN_STAGE'
  | 'UNKNOWN_TEMPLATE';

/** Where a problem lies, as far as that is known. */
export interface Place {
  file?: string | undefined;
  /** Counted from 1. */
  line?: number | undefined;
  /** The column's name. */
  column?: string | undefined;
  stage?: string | undefined;
}

/**
 * Every error that Tallypress raises. The message names the cause and the remedy.
 *
 * @example
 * const isBadRequest = (error: unknown) => error instanceof TallypressError && error.code === 'INVALID_OPTIONS';
 */
export class TallypressError extends Error implements Place {
  override readonly name = 'TallypressError';
  readonly code: ErrorCode;
  declare file?: string;
  declare line?: number;
  declare column?: string;
  declare stage?: string;

  constructor(code: ErrorCode, message: string, { cause, ...place }: Place & { cause?: unknown } = {}) {
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    Object.assign(this, place);
  }
}

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Runs on the user's behalf: our own errors pass through, and any other is reported as the failure of `what`. */
export function failureOf(what: string, thrown: unknown, place: Place = {}): TallypressError {
  if (thrown instanceof TallypressError) return thrown;
  return new TallypressError('HOOK_FAILED', `${what} failed: ${messageOf(thrown)}`, { ...place, cause: thrown });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (!signal?.aborted) return;
  if (signal.reason instanceof TallypressError) throw signal.reason;
  throw new TallypressError('ABORTED', `Stopped: ${messageOf(signal.reason)}`, { cause: signal.reason });
}

const FILE_FAULTS: Record<string, string> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'the name is too long',
};

/**
 * Turns an error of the file system into a plain message about `file`.
 *
 * @example
 * import { readFile } from 'node:fs/promises';
 * const bytes = await readFile('seal.png').catch((cause) => {
 *   throw fileError('read', 'seal.png', cause);
 * });
 */
export function fileError(action: 'read' | 'write', file: string, cause: unknown): TallypressError {
  if (cause instanceof TallypressError) return cause;
  const code = cause instanceof Error && 'code' in cause ? String(cause.code) : '';
  if (action === 'read' && code === 'ENOENT') {
    return new TallypressError('FILE_NOT_FOUND', `There is no file "${file}". Check the path.`, { file, cause });
  }
  const message = `Cannot ${action} "${file}": ${FILE_FAULTS[code] ?? messageOf(cause)}.`;
  return new TallypressError(action === 'read' ? 'FILE_NOT_READABLE' : 'FILE_NOT_WRITABLE', message, { file, cause });
}
