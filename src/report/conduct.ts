import { randomBytes } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { loadProject } from '../config.js';
import { type ErrorCode, failureOf, fileError, TallypressError, throwIfAborted } from '../errors.js';
import { sendAlert } from './alert.js';
import { attempt, checkResend, type Dispatch, inThisProcess } from './attempt.js';
import type { Definition } from './definition.js';
import { DiskHistory } from './history/disk-history.js';
import { type Claim, type History, type Journal, memoryJournal, record } from './history/journal.js';
import { type RunStart, VERSION, WHOLE } from './history/records.js';
import { isComplete, type RunState, readRun } from './history/state.js';
import { type Untold, untoldRuns } from './history/untold.js';
import { type RunResult, runResult } from './result.js';
import { dateOf, openRun, startOf, warnerOf } from './run.js';
import type { RunSettings } from './settings.js';

/** Where a run's state is kept, and who does its parts. By default, the disk and this process. */
interface Engine {
  readonly history?: History;
  readonly dispatch?: Dispatch;
}

/** Before a run begins, whoever started it has caused these, or another process is seeing to it. */
const NO_ALERT: readonly ErrorCode[] = ['RUN_IN_PROGRESS', 'UNKNOWN_RUN', 'RUN_MISMATCH'];

async function chooseId(name: string, { runId, resume, resend }: RunSettings, history: History): Promise<string> {
  const stamp = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  if (!resume && !resend) return runId ?? `${stamp}-${randomBytes(4).toString('hex')}`;
  const id = runId ?? (await history.list(name))[0]?.id;
  if (id !== undefined && (await readRun(history.journal(name, id))).start) return id;
  const message = `"${name}" has no run ${id === undefined ? '' : `"${id}" `}to resume. "tallypress history" lists the runs.`;
  throw new TallypressError('UNKNOWN_RUN', message);
}

const resultOf = (start: RunStart, { parts }: RunState) => runResult(start, [...parts.values()]);

/** The order of a run: claim it, see what is left, do that, record the end, and alert if anything went wrong. */
export async function conduct(definition: Definition, settings: RunSettings, engine: Engine = {}): Promise<RunResult> {
  throwIfAborted(settings.signal);
  const { name, mail } = definition;
  const { dryRun, signal, onEvent } = settings;
  const project = await loadProject();
  const disk = new DiskHistory(project);
  const { history = disk, dispatch = inThisProcess } = engine;
  const warn = warnerOf(definition, settings);
  const mailerRef = dryRun ? `outbox:${join(disk.dryRunFolder(name), 'outbox')}` : (settings.mailer ?? mail?.mailer);
  const openMailer = async () => mail && (await import('./mail/mailer.js')).openMailer(mailerRef, project);
  const id = await chooseId(name, settings, history);

  let [journal, claim, start]: [Journal?, Claim?, RunStart?] = [];
  let untold: readonly Untold[] = [];
  const alert = async (own: readonly string[]) => {
    const date = start?.date ?? dateOf(definition, settings);
    const problems = [...own, ...untold.map(({ warning }) => warning.message)];
    const told = await sendAlert(definition, {
      runId: id,
      date,
      problems,
      journal: start && journal,
      openMailer,
      warn,
    });
    if (!told || !start || dryRun) return;
    // A note that stays costs at worst a second alert.
    await Promise.allSettled([{ id }, ...untold].map((each) => history.unfollow(name, each.id)));
  };
  try {
    journal = history.journal(name, id);
    if (dryRun) journal = memoryJournal(await journal.read());
    claim = await journal.claim();
    const earlier = await readRun(journal);
    checkResend(settings.resend, earlier);
    const agreed = await startOf(definition, id, settings, earlier.start);
    onEvent?.({ type: 'start', name, runId: id, date: agreed.date, resumed: earlier.start !== undefined });
    if (isComplete(earlier)) return resultOf(agreed, earlier);
    if (dryRun) await emptyFolder(disk.dryRunFolder(name));
    await record(journal, { type: 'start', version: VERSION, ...agreed });
    start = agreed;
    if (!dryRun) {
      await history.follow(name, id);
      untold = await untoldRuns(history, name, id);
      for (const { warning } of untold) warn(warning);
    }
    // A mailer that cannot be used should show before a long query, not after it.
    await (await openMailer())?.close();
    const run = await openRun(definition, start, { ...settings, onWarning: warn }, disk);
    const given = { definition, run, journal, earlier, openMailer, onEvent };
    await attempt({ ...given, dispatch: dryRun ? inThisProcess : dispatch }).finally(run.close);
    await record(journal, { type: 'end' });
    const result = resultOf(start, await readRun(journal));
    await alert(result.problems);
    return result;
  } catch (thrown) {
    const error = failureOf(`The run of "${name}"`, thrown);
    const { code, message } = error;
    const recorded =
      start &&
      journal &&
      (await record(journal, { type: 'end', error: { code, message } }).then(
        () => true,
        () => false,
      ));
    const state = start && journal && (await readRun(journal).catch(() => undefined));
    // Whoever cancels a run knows of it, but nobody knows of a time limit that has passed.
    const cancelled = signal?.aborted && (signal.reason as Error | undefined)?.name !== 'TimeoutError';
    // A claim is also lost when the history is, and then no other process is seeing to the run.
    const takenOver = code === 'RUN_IN_PROGRESS' && !recorded && state?.start !== undefined;
    if (!cancelled && (start ? !takenOver : !NO_ALERT.includes(code))) await alert([message, ...problemsIn(state)]);
    throw error;
  } finally {
    await claim?.release();
  }
}

/** What else is not done, when a run has failed as a whole. */
function problemsIn(state: RunState | undefined): readonly string[] {
  if (!state?.start) return [];
  const { start, parts } = state;
  return runResult(
    start,
    [...parts.values()].filter(({ id, error }) => !(error && id === WHOLE)),
  ).problems;
}

async function emptyFolder(folder: string): Promise<void> {
  await rm(folder, { recursive: true, force: true }).catch((cause: unknown) => {
    throw fileError('write', folder, cause);
  });
}
