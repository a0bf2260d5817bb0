import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Job } from 'bullmq';
import type { Project } from '../../config.js';
import { failureOf, TallypressError } from '../../errors.js';
import { onceEach, type Warning } from '../../warnings.js';
import type { Definition } from '../definition.js';
import { DiskHistory } from '../history/disk-history.js';
import { VERSION } from '../history/records.js';
import { addressesWith, type PartState } from '../history/state.js';
import type { Mailer } from '../mail/mailer.js';
import { unpackPart } from '../part.js';
import { openRun, type Run } from '../run.js';
import { runPart } from '../run-part.js';
import type { Connection } from './connection.js';
import { attemptKeys, LEFTOVERS_LAST, lockOf, type Order, type Receipt } from './jobs.js';
import { bullmq } from './packages.js';
import { RedisJournal, runKeys } from './redis-journal.js';

/** A part that kills its worker must not go on to kill them all, for good. */
const MOST_STALLS = 5;

const SIGN = `
  if redis.call('GET', KEYS[1]) ~= ARGV[1] or redis.call('GET', KEYS[2]) ~= ARGV[2] then return 0 end
  redis.call('HDEL', KEYS[3], ARGV[3])
  redis.call('HSET', KEYS[4], ARGV[3], ARGV[4])
  redis.call('PEXPIRE', KEYS[4], ARGV[5])
  return 1`;

export interface StationSettings {
  readonly connection: Connection;
  readonly project: Project;
  readonly definition: Definition;
  readonly mailer: Mailer | undefined;
  /** Aborts when the worker is to stop. */
  readonly signal: AbortSignal;
  warn(warning: Warning): void;
  finished(runId: string, state: PartState): void;
}

export const scratchFolder = (project: Project) => join(new DiskHistory(project).folder, '.worker');

/** Where a worker does the jobs of one report. */
export class Station {
  /** The jobs in hand of one attempt share its options and its database. */
  readonly #runs = new Map<string, { run: Promise<Run>; users: number }>();

  constructor(private readonly settings: StationSettings) {}

  get idle(): boolean {
    return this.#runs.size === 0;
  }

  async take(job: Job<Order>): Promise<void> {
    const { connection, signal, warn } = this.settings;
    const { start, attempt } = job.data;
    const keys = attemptKeys(connection, attempt);
    const { claim } = runKeys(connection, start.report, start.id);
    const [holder, rows] = await connection.ask((redis) =>
      Promise.all([redis.get(claim), redis.hgetBuffer(keys.rows, job.id as string)]),
    );
    // It is done already, or its attempt is over and has told what it left undone.
    if (holder !== attempt || !rows) return;

    const warnings: Warning[] = [];
    let receipt: Receipt = { warnings };
    let state: PartState | undefined;
    try {
      state = await this.#do(
        job,
        rows,
        onceEach(({ code, message, file, line, column, stage }) => {
          warnings.push({ code, message, file, line, column, stage });
        }),
      );
    } catch (thrown) {
      const { code, message } = failureOf('The worker', thrown);
      receipt = { warnings, error: { code, message } };
    }
    if (signal.aborted && (!state || addressesWith(state, 'pending', 'deferred').length > 0)) {
      await job.moveToWait(job.token);
      throw new (bullmq().WaitingError)();
    }
    const lock = lockOf(job);
    const values = [attempt, lock.token, job.id as string, JSON.stringify(receipt), LEFTOVERS_LAST];
    if (!(await connection.script(SIGN, [claim, lock.key, keys.rows, keys.receipts], values))) {
      const message = `A part of the run "${start.id}" of "${start.report}" is no longer this worker's, so it has let go of it.`;
      return warn({ code: 'CLAIM_LOST', message });
    }
    for (const warning of [...warnings, ...(receipt.error ? [receipt.error] : [])]) warn(warning);
    if (state) this.settings.finished(start.id, state);
  }

  async #do(job: Job<Order>, rows: Buffer, warn: Run['warn']): Promise<PartState> {
    const { connection, definition, project, mailer } = this.settings;
    const { start, attempt } = job.data;
    check(job, definition);
    const journal = new RedisJournal(connection, start.report, start.id).borrow(attempt, lockOf(job));
    // What the job's last worker left uncertain is not what the user asked to have sent again.
    const resend = job.attemptsStarted > 1 ? false : job.data.resend;
    // A worker that has lost the job may still be writing its copies of the attachments, so each has its own.
    const keepFolder = join(scratchFolder(project), randomUUID());
    const shared = this.#runs.get(attempt) ?? { run: this.#open(job.data), users: 0 };
    this.#runs.set(attempt, shared);
    shared.users++;
    try {
      const run = { ...(await shared.run), warn, resend, keepFolder };
      return await runPart({ definition }, run, unpackPart(rows), journal, mailer);
    } finally {
      await rm(keepFolder, { recursive: true, force: true }).catch(() => {});
      if (--shared.users === 0) {
        this.#runs.delete(attempt);
        await shared.run.then((run) => run.close()).catch(() => {});
      }
    }
  }

  #open({ start }: Order): Promise<Run> {
    const { definition, project, signal } = this.settings;
    return openRun(definition, start, { signal }, new DiskHistory(project));
  }
}

function check({ data, stalledCounter }: Job<Order>, { name, burst }: Definition): void {
  if (data.version > VERSION || data.by !== burst?.by) {
    const what =
      data.version > VERSION ? 'an older version of Tallypress' : `a report "${name}" with another \`burst\``;
    throw new TallypressError(
      'RUN_MISMATCH',
      `A worker has ${what} than this run. Restart the workers with the same files.`,
    );
  }
  if (stalledCounter >= MOST_STALLS) {
    const message = `${stalledCounter} workers died or stood still while they had this part. Give them more memory, or a longer lease.`;
    throw new TallypressError('QUEUE_FAILED', message);
  }
}
