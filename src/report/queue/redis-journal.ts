import { randomBytes } from 'node:crypto';
import { TallypressError } from '../../errors.js';
import { assertReadable, type Journal } from '../history/journal.js';
import type { JournalRecord } from '../history/records.js';
import { Claim, type Fence } from './claim.js';
import type { Connection } from './connection.js';

// Records are a sorted set, scored by position. Each starts with its writer and a serial number, so a command
// that is sent again after a reconnect adds nothing. A hash holds the positions of each part's records.
// The answer of a mail server is a fact, and is taken without a claim if nobody has touched the part since.
const APPEND = `
  local records, parts, runs = KEYS[1], KEYS[2], KEYS[3]
  local writer, began, member, isOutcome = ARGV[1], ARGV[2], ARGV[3], ARGV[4] == 'outcome'
  if redis.call('GET', KEYS[4]) ~= ARGV[5] or redis.call('GET', KEYS[5]) ~= ARGV[6] then
    local last = isOutcome and string.match(redis.call('HGET', parts, ARGV[7]) or '', '%d+$')
    if not last or string.sub(redis.call('ZRANGE', records, last, last)[1], 1, #writer) ~= writer then return 0 end
  end
  for i = 7, #ARGV, 2 do
    local at = redis.call('ZCARD', records)
    if redis.call('ZADD', records, 'NX', at, ARGV[i + 1]) == 1 and ARGV[i] ~= '' then
      redis.call('HSET', parts, ARGV[i], (redis.call('HGET', parts, ARGV[i]) or '') .. ' ' .. at)
    end
  end
  if began ~= '' then redis.call('ZADD', runs, 'NX', began, member) end
  return 1`;

const READ_PART = `
  local found = {}
  for at in string.gmatch(redis.call('HGET', KEYS[2], ARGV[1]) or '', '%d+') do
    found[#found + 1] = redis.call('ZRANGE', KEYS[1], at, at)[1]
  end
  return found`;

/** Redis does nothing else while it runs a command, so long lists go in pages. */
const PAGE = 1000;

export function runKeys(connection: Connection, report: string, id: string) {
  const key = (name: string) => connection.key('run', report, id, name);
  return { records: key('records'), parts: key('parts'), claim: key('claim'), runs: connection.key('runs') };
}

/** The same records as on disk, which the run's own process and its workers add to. */
export class RedisJournal implements Journal {
  readonly #keys: ReturnType<typeof runKeys>;
  readonly #writer = `${randomBytes(9).toString('base64url')}.`;
  #serial = 0;
  #fences: readonly [run: Fence, part: Fence] | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly report: string,
    private readonly id: string,
  ) {
    this.#keys = runKeys(connection, report, id);
  }

  /** The claim on the run, once it is held. */
  get fence(): Fence | undefined {
    return this.#fences?.[0];
  }

  async claim(): Promise<Claim> {
    const claim = await Claim.take(this.connection, this.#keys.claim, { outwait: true });
    if (!claim) throw new TallypressError('RUN_IN_PROGRESS', `${this.#title} is in progress. Wait for it to end.`);
    this.#fences = [claim, claim];
    return claim;
  }

  /** For a worker, which may write while the attempt that queued its job lasts and the job is its own. */
  borrow(attempt: string, job: Fence): this {
    this.#fences = [{ key: this.#keys.claim, token: attempt }, job];
    return this;
  }

  async append(all: readonly JournalRecord[]): Promise<void> {
    const { records, parts, runs } = this.#keys;
    if (!this.#fences) throw this.lost();
    const [run, part] = this.#fences;
    for (let from = 0; from < all.length; from += PAGE) {
      const page = all.slice(from, from + PAGE);
      const start = page.find(({ type }) => type === 'start');
      const kind = page.length === 1 && page[0]?.type === 'tried' ? 'outcome' : 'claimed';
      const head = [this.#writer, start ? Date.parse(start.at) : '', JSON.stringify([this.report, this.id]), kind];
      const lines = page.flatMap((each) => [
        'part' in each ? JSON.stringify(each.part) : '',
        `${this.#writer}${this.#serial++} ${JSON.stringify(each)}`,
      ]);
      const keys = [records, parts, runs, run.key, part.key];
      if (!(await this.connection.script(APPEND, keys, [...head, run.token, part.token, ...lines]))) throw this.lost();
    }
  }

  async read(part?: string): Promise<JournalRecord[]> {
    const { records, parts } = this.#keys;
    if (part !== undefined)
      return this.#parsed(await this.connection.script(READ_PART, [records, parts], [JSON.stringify(part)]));
    const all: JournalRecord[] = [];
    for await (const record of this.scan()) all.push(record);
    return all;
  }

  async *scan(): AsyncGenerator<JournalRecord> {
    for (let from = 0; ; from += PAGE) {
      const page = await this.connection.ask((redis) =>
        redis.zrange(this.#keys.records, `${from}`, `${from + PAGE - 1}`),
      );
      yield* this.#parsed(page);
      if (page.length < PAGE) return;
    }
  }

  lost(): TallypressError {
    const message = `${this.#title} has passed to another process, or Redis has lost its data. This process stops.`;
    return new TallypressError('RUN_IN_PROGRESS', message);
  }

  get #title(): string {
    return `The run "${this.id}" of "${this.report}"`;
  }

  #parsed(lines: readonly string[]): JournalRecord[] {
    return lines.map((line) => {
      const record = JSON.parse(line.slice(line.indexOf(' ') + 1)) as JournalRecord;
      assertReadable(record, this.connection.address.server.label);
      return record;
    });
  }
}
