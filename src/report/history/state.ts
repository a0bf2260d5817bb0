import type { Journal } from './journal.js';
import type { Failure, JournalRecord, Letter, Outcome, RunStart, SavedFile } from './records.js';

interface Recipient {
  readonly address: string;
  readonly status: Outcome['status'] | 'pending';
  readonly reason?: string | undefined;
}

export interface PartState {
  readonly id: string;
  paths: readonly string[];
  rows: number | undefined;
  /** Undefined until they are saved. */
  files?: readonly SavedFile[];
  mail?: Letter | 'skipped' | undefined;
  recipients: Map<string, Recipient>;
  /** The `.eml` file, if the mailer was an outbox. */
  outboxFile?: string | undefined;
  error?: Failure | undefined;
}

export interface RunState {
  /** Undefined for a run that never began. */
  start?: RunStart;
  began?: string;
  updated?: string;
  attempts: number;
  /** Whether the last attempt came to its end, well or badly. */
  ended: boolean;
  error?: Failure | undefined;
  readonly parts: Map<string, PartState>;
  /** The digests of the alerts that may have arrived. */
  readonly alerts: Set<string>;
}

const CUT_OFF = 'The run was cut off while this was being sent.';

/** What a run's records add up to. It also takes the records of one part alone. */
export function foldRun(records: Iterable<JournalRecord>): RunState {
  const { run, add } = folding();
  for (const record of records) add(record);
  return run;
}

/** The state of a whole run. It leaves out the text of the messages, which is most of a journal. */
export async function readRun(journal: Journal): Promise<RunState> {
  const { run, add } = folding();
  for await (const record of journal.scan()) {
    const hasText = record.type === 'saved' && typeof record.mail === 'object';
    add(hasText ? { ...record, mail: { ...(record.mail as Letter), content: undefined } } : record);
  }
  return run;
}

function folding() {
  const run: RunState = { attempts: 0, ended: false, parts: new Map(), alerts: new Set() };
  // Who may have had the message before the try that is in flight.
  const doubted = new Map<string, Set<string>>();
  const add = (record: JournalRecord) => {
    run.began ??= record.at;
    run.updated = record.at;
    if (record.type === 'start') {
      const { report, id, time, date, options } = record;
      run.start ??= { report, id, time, date, options };
      Object.assign(run, { attempts: run.attempts + 1, ended: false, error: undefined });
    } else if (record.type === 'end') Object.assign(run, { ended: true, error: record.error });
    else if (record.type === 'alert') run.alerts[record.status === 'failed' ? 'delete' : 'add'](record.digest);
    else {
      const part = run.parts.get(record.part) ?? blankPart(record.part);
      run.parts.set(part.id, part);
      if (record.type === 'sending') doubted.set(part.id, new Set(addressesWith(part, 'uncertain')));
      apply(part, record, doubted.get(part.id));
      if (record.type === 'tried') doubted.delete(part.id);
    }
  };
  return { run, add };
}

export function blankPart(id: string): PartState {
  return { id, paths: [], rows: undefined, recipients: new Map() };
}

function apply(part: PartState, record: JournalRecord, doubted: Set<string> | undefined): void {
  const set = (recipient: Recipient) => {
    if (part.recipients.get(recipient.address)?.status !== 'sent') part.recipients.set(recipient.address, recipient);
  };
  if (record.type === 'planned') Object.assign(part, { paths: record.paths, rows: record.rows });
  else if (record.type === 'failed') part.error = record.error;
  else if (record.type === 'saved') {
    Object.assign(part, { files: record.files, rows: record.rows, mail: record.mail, error: undefined });
    const addresses = typeof record.mail === 'object' ? record.mail.recipients : [];
    part.recipients = new Map(addresses.map((address) => [address, { address, status: 'pending' }]));
  } else if (record.type === 'sending') {
    part.error = undefined;
    for (const address of record.to) set({ address, status: 'uncertain', reason: CUT_OFF });
  } else if (record.type === 'tried') {
    part.outboxFile = record.file ?? part.outboxFile;
    // A resend that is turned away says nothing about the first copy.
    for (const outcome of record.outcomes)
      set(outcome.status !== 'sent' && doubted?.has(outcome.address) ? { ...outcome, status: 'uncertain' } : outcome);
  }
}

export function addressesWith(part: PartState, ...statuses: Recipient['status'][]): string[] {
  return [...part.recipients.values()].filter(({ status }) => statuses.includes(status)).map(({ address }) => address);
}

export function isDone(part: PartState): boolean {
  return part.files !== undefined && addressesWith(part, 'sent').length === part.recipients.size;
}

/** Whether another attempt would have nothing to do. */
export function isComplete(run: RunState): boolean {
  return run.ended && !run.error && [...run.parts.values()].every(isDone);
}
