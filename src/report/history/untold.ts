import type { Warning } from '../../warnings.js';
import type { History } from './journal.js';
import { isComplete, readRun } from './state.js';

/** An earlier run that went wrong, and told nobody. */
export interface Untold {
  readonly id: string;
  readonly warning: Warning;
}

/** A run that is killed or stopped, or whose mail server is down, sends no alert. So a later run has to. */
export async function untoldRuns(history: History, report: string, own: string): Promise<Untold[]> {
  const idle: string[] = [];
  for (const id of await history.followed(report))
    if (id !== own && !(await history.isRunning(report, id).catch(() => false))) idle.push(id);
  if (idle.length === 0) return [];
  // A run drops its note before its claim, so one that has ended meanwhile is not taken for one that died.
  const still = await history.followed(report);
  const untold: Untold[] = [];
  for (const id of idle.filter((each) => still.includes(each)).sort()) {
    const state = await readRun(history.journal(report, id)).catch(() => undefined);
    if (state && (!state.start || isComplete(state))) {
      await history.unfollow(report, id);
      continue;
    }
    const [code, what] = state?.ended
      ? ['RUN_UNFINISHED', 'was cancelled or failed, and no alert went out']
      : ['RUN_INTERRUPTED', 'was cut off'];
    const message = `The earlier run "${id}" of "${report}" ${what}. Run it again with that id to finish it.`;
    untold.push({ id, warning: { code, message } });
  }
  return untold;
}
