import { setTimeout } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { failureOf, TallypressError } from '../../errors.js';
import type { Work } from '../attempt.js';
import { record } from '../history/journal.js';
import { BATCH, type Failure, VERSION } from '../history/records.js';
import { blankPart, foldRun } from '../history/state.js';
import { type Part, packPart } from '../part.js';
import { runPart } from '../run-part.js';
import type { Fence } from './claim.js';
import type { Connection } from './connection.js';
import { attemptKeys, LEFTOVERS_LAST, type Order, openQueue, presenceKey, type Receipt } from './jobs.js';
import type { RedisJournal } from './redis-journal.js';

const MIB = 2 ** 20;
/** What one run may have in Redis at a time. */
const MOST_WAITING = { parts: 1000, bytes: 64 * MIB };
const MOST_AT_ONCE = { parts: 100, bytes: 4 * MIB };
const LARGEST_PART = { rows: 500_000, bytes: 64 * MIB };
const POLL_MS = 25;
const LEASES_WITHOUT_WORKER = 30;

const PUT = `
  for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  redis.call('PEXPIRE', KEYS[1], ARGV[1])`;
const LOOK = `
  if redis.call('GET', KEYS[1]) ~= ARGV[1] then return {0} end
  return {1, redis.call('EXISTS', KEYS[2]), redis.call('HGETALL', KEYS[3])}`;

/** Has workers do the parts, and waits for them. */
export async function onWorkers(connection: Connection, work: Work): Promise<void> {
  const { definition, run, parts, journal } = work;
  const queue = openQueue(connection, definition.name);
  try {
    await new Handout(connection, queue, work).complete(parts.filter(({ id }) => id !== BATCH));
  } catch (thrown) {
    throw connection.failure(thrown);
  } finally {
    await queue.close().catch(() => {});
  }
  // A batch holds every key's rows and is never mailed, so it is written where the rows are.
  const batch = parts.find(({ id }) => id === BATCH);
  if (batch) work.finished(await runPart({ definition }, run, batch, journal, undefined));
}

class Handout {
  /** By job id, oldest first. */
  readonly #out = new Map<string, { part: string; bytes: number }>();
  readonly #journal: RedisJournal;
  readonly #claim: Fence;
  readonly #keys: ReturnType<typeof attemptKeys>;
  #next = 0;
  #bytes = 0;
  #alone: { since: number; told: boolean } | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly queue: Queue<Order>,
    private readonly work: Work,
  ) {
    this.#journal = work.journal as RedisJournal;
    this.#claim = this.#journal.fence as Fence;
    this.#keys = attemptKeys(connection, this.#claim.token);
  }

  async complete(parts: readonly Part[]): Promise<void> {
    const { signal } = this.work.run.context;
    const more = () => this.#next < parts.length && !signal?.aborted;
    let lastNews = performance.now();
    try {
      while (more() || this.#out.size > 0) {
        const room =
          more() && this.#out.size + MOST_AT_ONCE.parts <= MOST_WAITING.parts && this.#bytes < MOST_WAITING.bytes;
        if (room) await this.#enqueue(parts);
        if (signal?.aborted) await this.#withdraw();
        if (await this.#collect()) lastNews = performance.now();
        if (performance.now() - lastNews > this.connection.address.lease) {
          await this.#findVanished();
          lastNews = performance.now();
        }
        if (!room) await setTimeout(POLL_MS);
      }
    } finally {
      // A job that cannot be withdrawn is void all the same, once the run's claim is released.
      await this.#withdraw().catch(() => {});
      await this.connection.redis.unlink(this.#keys.rows, this.#keys.receipts).catch(() => {});
    }
  }

  async #enqueue(parts: readonly Part[]): Promise<void> {
    const { definition, run } = this.work;
    const rows = new Map<string, Buffer>();
    const until = this.#bytes + MOST_AT_ONCE.bytes;
    while (this.#next < parts.length && rows.size < MOST_AT_ONCE.parts && this.#bytes < until) {
      const part = parts[this.#next] as Part;
      const jobId = `${this.#claim.token}-${this.#next++}`;
      const packed = await this.#pack(part);
      if (!packed) continue;
      rows.set(jobId, packed);
      this.#out.set(jobId, { part: part.id, bytes: packed.length });
      this.#bytes += packed.length;
    }
    if (rows.size === 0) return;
    const { start, resend } = run;
    const data: Order = { version: VERSION, start, attempt: this.#claim.token, by: definition.burst?.by, resend };
    await this.connection.script(PUT, [this.#keys.rows], [LEFTOVERS_LAST, ...[...rows].flat()]);
    await this.queue.addBulk([...rows.keys()].map((jobId) => ({ name: 'part', data, opts: { jobId } })));
  }

  /** A part that cannot go through Redis fails by itself. */
  async #pack(part: Part): Promise<Buffer | undefined> {
    const { warn, context } = this.work.run;
    const tooLarge = (size: string) =>
      new TallypressError(
        'LIMIT_EXCEEDED',
        `This has ${size}, and a queue takes parts of up to ${LARGEST_PART.rows} rows and ${LARGEST_PART.bytes / MIB} MiB. Burst it by a finer key, or run it without a queue.`,
      );
    try {
      if ((part.rowCount ?? 0) > LARGEST_PART.rows) throw tooLarge(`${part.rowCount} rows`);
      const packed = await packPart(part, { warn, signal: context.signal });
      if (packed.length > LARGEST_PART.bytes) throw tooLarge(`${Math.ceil(packed.length / MIB)} MiB of rows`);
      return packed;
    } catch (thrown) {
      if (!context.signal?.aborted) await this.#finish(part.id, failureOf('Packing the rows', thrown));
      return undefined;
    }
  }

  /** Takes in the receipts that have come, and tells whether there were any. */
  async #collect(): Promise<boolean> {
    const keys = [this.#claim.key, presenceKey(this.connection, this.work.definition.name), this.#keys.receipts];
    const [held, listening, found] = await this.connection.script<[number, number, string[]]>(LOOK, keys, [
      this.#claim.token,
    ]);
    if (!held) throw this.#journal.lost();
    const ids = found.filter((_, at) => at % 2 === 0);
    await Promise.all(ids.map((id, at) => this.#receive(id, JSON.parse(found[2 * at + 1] as string) as Receipt)));
    // Only now, since the answer that held them could have been lost.
    if (ids.length > 0) await this.connection.redis.hdel(this.#keys.receipts, ...ids);
    if (listening || this.#out.size === 0) this.#alone = undefined;
    else this.#waitAlone();
    return ids.length > 0;
  }

  async #receive(jobId: string, { warnings, error }: Receipt): Promise<void> {
    const part = this.#forget(jobId);
    if (part === undefined) return;
    for (const warning of warnings) this.work.run.warn(warning);
    await this.#finish(part, error);
  }

  async #finish(part: string, error: Failure | undefined): Promise<void> {
    if (error)
      await record(this.#journal, { type: 'failed', part, error: { code: error.code, message: error.message } });
    this.work.finished(foldRun(await this.#journal.read(part)).parts.get(part) ?? blankPart(part));
  }

  #forget(jobId: string): string | undefined {
    const job = this.#out.get(jobId);
    this.#out.delete(jobId);
    this.#bytes -= job?.bytes ?? 0;
    return job?.part;
  }

  #waitAlone(): void {
    const { lease, server } = this.connection.address;
    const { definition, run } = this.work;
    this.#alone ??= { since: performance.now(), told: false };
    const [waited, limit] = [performance.now() - this.#alone.since, LEASES_WITHOUT_WORKER * lease];
    const message = `No worker is listening for "${definition.name}" at ${server.label}. Start one with "tallypress worker" and the same --queue.`;
    if (waited > limit) throw new TallypressError('NO_WORKER', message);
    if (this.#alone.told || waited < lease / 5) return;
    this.#alone.told = true;
    run.warn({ code: 'NO_WORKER', message: `${message} The run waits for ${limit / 1000} seconds.` });
  }

  /** Takes back the jobs that no worker has in hand. */
  async #withdraw(): Promise<void> {
    await Promise.all(
      [...this.#out.keys()].map(async (jobId) => (await this.queue.remove(jobId)) === 1 && this.#forget(jobId)),
    );
  }

  /** A job that someone has deleted would be waited for without end. A worker writes its receipt before the job goes. */
  async #findVanished(): Promise<void> {
    const ids = [...this.#out.keys()];
    const states = await Promise.all(ids.map((jobId) => this.queue.getJobState(jobId)));
    await this.#collect();
    const error = { code: 'QUEUE_FAILED', message: 'Its job vanished from the queue before a worker had finished it.' };
    for (const [at, jobId] of ids.entries())
      if (states[at] === 'unknown') await this.#receive(jobId, { warnings: [], error });
  }
}
