import { failureOf, TallypressError, throwIfAborted } from '../errors.js';
import type { Definition } from './definition.js';
import { type Journal, record } from './history/journal.js';
import { keyOfPart } from './history/records.js';
import { addressesWith, blankPart, foldRun, isDone, type PartState } from './history/state.js';
import type { Mailer } from './mail/mailer.js';
import type { Message } from './mail/message.js';
import type { Part } from './part.js';
import { dropCopies, keptPath, restoreCopies } from './part-files.js';
import { produce } from './produce.js';
import type { Run } from './run.js';

/** `thrown` is the error behind the state's, if it came about in this call. */
export type PartOutcome = PartState & { readonly thrown?: TallypressError | undefined };

/**
 * Renders, saves, mails and records one part, doing only what the journal says is left. The caller sees to it that
 * no other process has the part. A failure of the part is recorded and returned; only the journal's, and a
 * cancellation, reject.
 */
export async function runPart(
  { definition }: { readonly definition: Definition },
  run: Run,
  part: Part,
  journal: Journal,
  mailer: Pick<Mailer, 'send'> | undefined,
): Promise<PartOutcome> {
  const current = async () => foldRun(await journal.read(part.id)).parts.get(part.id) ?? blankPart(part.id);
  let state = await current();
  if (!isLeft(state, run)) return state;
  let thrown: TallypressError | undefined;
  try {
    throwIfAborted(run.context.signal);
    if (await needsProducing(state, run, part)) {
      await record(journal, { type: 'saved', part: part.id, ...(await produce(definition, run, part)) });
      state = await current();
    }
    if (!isDone(state)) await post(state, run, journal, mailer);
  } catch (error) {
    throwIfAborted(run.context.signal);
    thrown = failureOf('The report', error);
    await record(journal, { type: 'failed', part: part.id, error: { code: thrown.code, message: thrown.message } });
  }
  state = await current();
  if (isDone(state)) await dropCopies(run, part.id);
  return { ...state, thrown };
}

function dueAddresses(state: PartState, { resend }: Run): string[] {
  const again = typeof resend === 'boolean' ? resend : resend.includes(keyOfPart(state.id) as string);
  return addressesWith(state, 'pending', 'deferred', 'refused', ...(again ? (['uncertain'] as const) : []));
}

/** Whether this attempt has anything to do for a part. */
export function isLeft(state: PartState | undefined, run: Run): boolean {
  return state?.files === undefined || dueAddresses(state, run).length > 0;
}

const messageOf = ({ mail }: PartState) => (mail as { content: Message }).content;

/** Once anyone may have a message, it stays as it is, with its very files. */
async function needsProducing(state: PartState, run: Run, part: Part): Promise<boolean> {
  if (state.files === undefined) return true;
  const free = part.sections !== undefined && addressesWith(state, 'sent', 'uncertain').length === 0;
  // What everyone refused is written anew, since an address or a size may have been mended.
  if (free && addressesWith(state, 'refused').length === state.recipients.size) return true;
  const attached = messageOf(state).attachments.map(({ path }) => path);
  const lost = await restoreCopies(run, part.id, state.files, attached);
  if (!lost || free) return lost !== undefined;
  const message = `"${lost.path}" is no longer the file that this mail had, and the run's copy is gone. Restore the file, or use a new run id.`;
  throw new TallypressError('FILE_CHANGED', message, { file: lost.path });
}

async function post(state: PartState, run: Run, journal: Journal, mailer: Pick<Mailer, 'send'> | undefined) {
  if (!mailer)
    throw new TallypressError('NO_MAILER', 'This run has mail left to send, but the report has no `mail` now.');
  const [part, message] = [state.id, messageOf(state)];
  const attachments = message.attachments.map((attachment) => {
    const at = state.files?.findIndex(({ path }) => path === attachment.path) ?? -1;
    return { ...attachment, path: keptPath(run, part, attachment.path, at) };
  });
  await mailer.send(
    { ...message, attachments },
    {
      recipients: dueAddresses(state, run),
      signal: run.context.signal,
      before: (to) => record(journal, { type: 'sending', part, to }),
      after: (deliveries) => {
        const outcomes = deliveries.map(({ address, status, reason }) => ({ address, status, reason }));
        return record(journal, { type: 'tried', part, outcomes, file: deliveries[0]?.file });
      },
    },
  );
}
