import { choices } from '../choices.js';
import { failureOf, TallypressError, throwIfAborted } from '../errors.js';
import { inParallel } from './burst/in-parallel.js';
import type { Definition } from './definition.js';
import { type Journal, record } from './history/journal.js';
import { keyOfPart } from './history/records.js';
import type { RunState } from './history/state.js';
import type { Mailer } from './mail/mailer.js';
import type { Part } from './part.js';
import { planRun } from './plan.js';
import { partResult, problemsOf } from './result.js';
import type { Run } from './run.js';
import { isLeft, type PartOutcome, runPart } from './run-part.js';
import type { RunSettings } from './settings.js';

/** The parts that an attempt has left, and all that doing them takes. */
export interface Work {
  readonly definition: Definition;
  readonly run: Run;
  readonly parts: readonly Part[];
  readonly journal: Journal;
  openMailer(): Promise<Mailer | undefined>;
  /** To be called as each part ends. */
  finished(outcome: PartOutcome): void;
}

/** Has `runPart` called for each part, and resolves when all have ended. */
export type Dispatch = (work: Work) => Promise<void>;

export const inThisProcess: Dispatch = async ({ definition, run, parts, journal, openMailer, finished }) => {
  const mailer = await openMailer();
  try {
    await inParallel(parts, definition.burst?.concurrency ?? 8, async (part) =>
      finished(await runPart({ definition }, run, part, journal, mailer)),
    );
  } finally {
    await mailer?.close();
  }
};

interface Attempt extends Omit<Work, 'parts' | 'finished'> {
  readonly earlier: RunState;
  readonly dispatch: Dispatch;
  readonly onEvent: RunSettings['onEvent'];
}

/** `prepare`, the data, the parts, and `cleanup` whatever became of those. */
export async function attempt(given: Attempt): Promise<void> {
  const { definition, run } = given;
  const hook = async (stage: 'prepare' | 'cleanup', context: Run['context']) => {
    try {
      await definition[stage]?.(context);
    } catch (thrown) {
      throw failureOf(`The ${stage} of "${definition.name}"`, thrown, { stage });
    }
  };
  const cleanup = async () => {
    const { context, close } = await run.uncancelled();
    await hook('cleanup', context).finally(close);
  };
  try {
    await hook('prepare', run.context);
    await planAndDo(given);
  } catch (error) {
    await cleanup().catch(({ message }: Error) => run.warn({ code: 'CLEANUP_FAILED', message }));
    throw error;
  }
  await cleanup();
}

async function planAndDo({ earlier, dispatch, onEvent, ...work }: Attempt): Promise<void> {
  const { definition, run, journal } = work;
  throwIfAborted(run.context.signal);
  const plan = await planRun(definition, run, earlier.parts);
  try {
    const fresh = plan.parts.filter(({ id }) => !earlier.parts.has(id));
    await record(
      journal,
      fresh.map(({ id, paths, rowCount }) => ({ type: 'planned' as const, part: id, paths, rows: rowCount })),
    );
    const parts = plan.parts.filter(({ id }) => isLeft(earlier.parts.get(id), run));
    onEvent?.({ type: 'plan', total: plan.parts.length, left: parts.length, rowCount: plan.rowCount });
    let fatal: TallypressError | undefined;
    const finished = (outcome: PartOutcome) => {
      const result = partResult(outcome);
      const { error, thrown } = outcome;
      // With only one part, its failure is the run's.
      if (error && !definition.burst) fatal = thrown ?? new TallypressError(error.code as never, error.message);
      else if (!run.context.signal?.aborted)
        for (const message of problemsOf(result))
          run.warn({ code: error ? 'PART_FAILED' : 'MAIL_NOT_DELIVERED', message });
      onEvent?.({ type: 'part', ...result });
    };
    await dispatch({ ...work, parts, finished });
    throwIfAborted(run.context.signal);
    if (fatal) throw fatal;
  } finally {
    plan.close();
  }
}

/** A misspelt key must not pass for a resend that had nothing to do. */
export function checkResend(resend: RunSettings['resend'], { parts }: RunState): void {
  if (typeof resend !== 'object') return;
  const keys = [...parts.keys()].flatMap((id) => keyOfPart(id) ?? []);
  const unknown = resend.find((key) => !keys.includes(key));
  if (unknown !== undefined)
    throw new TallypressError('RUN_MISMATCH', `The run has no key "${unknown}". ${choices(unknown, keys, 'keys')}`);
}
