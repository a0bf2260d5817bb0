import type { Job, Processor, Queue, Worker } from 'bullmq';
import type { Warning } from '../../warnings.js';
import type { Failure, RunStart } from '../history/records.js';
import type { Run } from '../run.js';
import type { Fence } from './claim.js';
import { type Connection, escaped } from './connection.js';
import { bullmq } from './packages.js';

/** A job's data. The rows are beside it under the job's id, as bytes, since JSON would lose their types. */
export interface Order {
  /** The format of the history that the run is in. */
  readonly version: number;
  readonly start: RunStart;
  /** The token of the run's claim. A job counts only as long as that claim does. */
  readonly attempt: string;
  /** The column that the rows were split by. */
  readonly by: string | undefined;
  readonly resend: Run['resend'];
}

/** Says that a job is over. What became of its part is in the journal. */
export interface Receipt {
  readonly warnings: readonly Warning[];
  /** Why the part could not be attempted. */
  readonly error?: Failure;
}

/** After this many milliseconds, Redis drops the rows and receipts that a dead process has left. */
export const LEFTOVERS_LAST = 86_400_000;

export function attemptKeys(connection: Connection, attempt: string) {
  return { rows: connection.key('attempt', attempt, 'rows'), receipts: connection.key('attempt', attempt, 'receipts') };
}

/** Exists while any worker has the report. */
export const presenceKey = (connection: Connection, report: string) => connection.key('workers', report);

const shared = (connection: Connection) => ({ connection: connection.redis, prefix: connection.key('jobs') });

/** Each report has a queue of its own, so that a worker gets only what it has loaded. */
export function openQueue(connection: Connection, report: string): Queue<Order> {
  const queue = new (bullmq().Queue)<Order>(escaped(report), {
    ...shared(connection),
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    streams: { events: { maxLen: 100 } },
  });
  // These are the connection's errors, which its commands report.
  return queue.on('error', () => {});
}

export function openWorker(
  connection: Connection,
  report: string,
  concurrency: number,
  work: Processor<Order>,
): Worker<Order> {
  const { lease } = connection.address;
  return new (bullmq().Worker)<Order>(escaped(report), work, {
    ...shared(connection),
    concurrency,
    lockDuration: lease,
    stalledInterval: Math.ceil(lease / 4),
    runRetryDelay: 1000,
    // BullMQ would fail such a job without calling us, and so without a receipt.
    maxStalledCount: Number.MAX_SAFE_INTEGER,
  });
}

/** BullMQ's own lock on a job. Its key is an internal: every test with a worker fails if an upgrade moves it. */
export function lockOf(job: Job<Order>): Fence {
  return { key: `${job.queueQualifiedName}:${job.id}:lock`, token: job.token as string };
}
