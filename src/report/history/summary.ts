import { type RunResult, runResult } from '../result.js';
import type { History, Listed } from './journal.js';
import type { Failure } from './records.js';
import { isComplete, readRun } from './state.js';

export interface RunSummary extends RunResult {
  /** `interrupted`: its process died. `failed`: it ended with something not done. */
  readonly status: 'done' | 'running' | 'interrupted' | 'failed' | 'uncertain';
  readonly began: string;
  readonly updated: string;
  readonly attempts: number;
  readonly options: object;
  readonly error: Failure | undefined;
}

export async function summarize(history: History, { report, id, began }: Listed): Promise<RunSummary> {
  // In this order, a run that ends meanwhile is not taken for one that died.
  const running = await history.isRunning(report, id);
  const state = await readRun(history.journal(report, id));
  const { start = { report, id, date: '', options: {} }, updated = began, attempts, error } = state;
  const result = runResult(start, [...state.parts.values()]);
  const ok = isComplete(state);
  const onlyUncertain = !error && result.parts.every(({ status }) => status === 'done' || status === 'uncertain');
  const over = ok ? 'done' : onlyUncertain ? 'uncertain' : 'failed';
  const status = state.ended ? over : running ? 'running' : 'interrupted';
  const problems = [...new Set([...(error ? [error.message] : []), ...result.problems])];
  return { ...result, ok, status, began, updated, attempts, options: start.options, error, problems };
}
