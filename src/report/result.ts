import { type Failure, keyOfPart, type SavedFile, WHOLE } from './history/records.js';
import { addressesWith, isDone, type PartState } from './history/state.js';

interface Missed {
  readonly address: string;
  readonly reason: string;
}

interface MailResult {
  /**
   * `sent`: every recipient was accepted. `skipped`: there were no rows. `uncertain`: it was cut off, and may
   * have arrived. `failed`: someone did not get it. `pending`: it has not been tried.
   */
  readonly status: 'sent' | 'skipped' | 'failed' | 'uncertain' | 'pending';
  /** In a burst, the key as text. */
  readonly key?: string | undefined;
  readonly subject?: string | undefined;
  readonly messageId?: string | undefined;
  readonly accepted: readonly string[];
  /** Turned away, for good or until the retries ran out. */
  readonly refused: readonly Missed[];
  readonly uncertain: readonly Missed[];
  /** The `.eml` file, if the mailer is an outbox. */
  readonly file?: string | undefined;
}

export interface PartResult {
  /** In a burst, the key as text. Undefined for its batch, and in any other report. */
  readonly key: string | undefined;
  readonly status: 'done' | 'failed' | 'uncertain' | 'pending';
  readonly rowCount: number | undefined;
  readonly files: readonly SavedFile[];
  readonly mail: MailResult | undefined;
  /** Why it could not be saved or sent. */
  readonly error: Failure | undefined;
}

/**
 * What a run of a report has done, in this attempt and any before it.
 *
 * @example
 * const summary = (result: RunResult) => (result.ok ? `${result.files.length} files` : result.problems.join());
 */
export interface RunResult {
  /** False if anything was not saved or not delivered. */
  readonly ok: boolean;
  readonly name: string;
  readonly runId: string;
  /** The day of the run, in the report's time zone. */
  readonly date: string;
  /** Undefined when the data is not tabular. */
  readonly rowCount: number | undefined;
  /** One for each key of a burst, and one for its batch. Any other report has one. */
  readonly parts: readonly PartResult[];
  /** Those of all parts. */
  readonly files: readonly SavedFile[];
  readonly mails: readonly MailResult[];
  /** A sentence for each thing that is not done. */
  readonly problems: readonly string[];
}

function mailResult(part: PartState): MailResult | undefined {
  const { mail, recipients, outboxFile: file } = part;
  if (mail === undefined) return undefined;
  const key = keyOfPart(part.id);
  if (mail === 'skipped') return { status: 'skipped', key, accepted: [], refused: [], uncertain: [] };
  const missed = (addresses: string[]) =>
    addresses.map((address) => ({ address, reason: recipients.get(address)?.reason ?? 'No reason was given.' }));
  const refused = missed(addressesWith(part, 'refused', 'deferred'));
  const uncertain = missed(addressesWith(part, 'uncertain'));
  const unsent = uncertain.length > 0 ? 'uncertain' : refused.length > 0 || part.error ? 'failed' : 'pending';
  const { subject, messageId } = mail;
  const accepted = addressesWith(part, 'sent');
  return { status: isDone(part) ? 'sent' : unsent, key, subject, messageId, accepted, refused, uncertain, file };
}

export function partResult(part: PartState): PartResult {
  const mail = mailResult(part);
  const unsent =
    mail?.status === 'uncertain' ? 'uncertain' : part.error || mail?.status === 'failed' ? 'failed' : 'pending';
  const status = isDone(part) ? 'done' : unsent;
  return { key: keyOfPart(part.id), status, rowCount: part.rows, files: part.files ?? [], mail, error: part.error };
}

export function problemsOf({ key, status, mail, error }: PartResult): string[] {
  if (status === 'done') return [];
  const problems = [
    ...(error ? [error.message] : []),
    ...(mail?.refused ?? []).map(({ address, reason }) => `The mail did not reach ${address}: ${reason}`),
    ...(mail?.uncertain ?? []).map(
      ({ address, reason }) => `It is uncertain whether the mail reached ${address}: ${reason}`,
    ),
  ];
  return (problems.length > 0 ? problems : ['It is not done yet.']).map((text) => (key ? `${key}: ${text}` : text));
}

export function runResult(
  start: { report: string; id: string; date: string },
  states: readonly PartState[],
): RunResult {
  const parts = states.map(partResult);
  const problems = parts.flatMap(problemsOf);
  const keyed = parts.filter(({ key }) => key !== undefined);
  const batchOnly = !keyed.some(({ key }) => key) && states[0]?.id !== WHOLE;
  const counted = keyed.length === 0 || batchOnly ? parts : keyed;
  return {
    ok: problems.length === 0,
    name: start.report,
    runId: start.id,
    date: start.date,
    rowCount: counted.some(({ rowCount }) => rowCount !== undefined)
      ? counted.reduce((sum, { rowCount = 0 }) => sum + rowCount, 0)
      : undefined,
    parts,
    files: parts.flatMap(({ files }) => files),
    mails: parts.flatMap(({ mail }) => mail ?? []),
    problems,
  };
}
