import { appendFileSync, existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Controller } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { failure, range } from '../support/calls.ts';
import { csv, customers, statuses } from './customers.ts';

const stored = (pattern) =>
  readdirSync(process.env.TALLYPRESS_HISTORY, { recursive: true })
    .filter((path) => pattern.test(path))
    .map((path) => join(process.env.TALLYPRESS_HISTORY, path));
const journal = () => stored(/journal\.jsonl$/)[0];
const ALL = [
  ['a@example.com', csv('a', 1, 4)],
  ['b@example.com', csv('b', 2)],
  ['c@example.com', csv('c', 3)],
];

test('a finished run does nothing more, and ids that look alike are apart', async () => {
  const { run, server, source } = await customers();
  const first = await run({ runId: '../a/B' });
  expect([await run({ runId: '../a/B' }), await run({ resume: true }), source.reads]).toEqual([first, first, 1]);
  expect([server.log(), stored(/\.csv$/)]).toEqual([ALL, []]);
  for (const runId of ['../a/b', 'x'.repeat(999)]) await run({ runId });
  expect([server.received.length, stored(/^dues-\w+\/[\w-]+\/journal/).length]).toEqual([9, 3]);
  expect((await failure(run({ resume: true, runId: 'other' }))).code).toBe('UNKNOWN_RUN');
});

describe('a message that was cut off', () => {
  async function cutOff() {
    const made = await customers();
    made.server.dropped.add('b@example.com');
    expect(statuses(await made.run({ runId: '1' }))).toEqual({ a: 'done', b: 'uncertain', c: 'done' });
    made.server.dropped.clear();
    const first = made.server.received.find(({ recipients }) => recipients[0] === 'b@example.com');
    made.source.rows = [...'abc'].map((who) => ({ who, amount: 99 }));
    return { ...made, first };
  }

  test('is resent only on request, as the same message, though another run has replaced its file', async () => {
    const { run, server, first } = await cutOff();
    await run({ runId: '2' });
    expect((await run({ runId: '1', resend: true, dryRun: true })).problems).toEqual([]);
    server.received.length = 0;
    expect([(await run({ runId: '1' })).ok, (await run({ runId: '1', resend: ['a'] })).ok, server.log()]).toEqual([
      false,
      false,
      [],
    ]);
    expect((await failure(run({ runId: '1', resend: ['z'] }))).message).toContain('no key "z"');
    expect((await run({ runId: '1', resend: true })).ok).toBe(true);
    expect([server.log(), server.received[0].messageId]).toEqual([[ALL[1]], first.messageId]);
  });

  test('stays uncertain if its resend is refused', async () => {
    const { run, server } = await cutOff();
    server.answers.set('b@example.com', 550);
    expect(statuses(await run({ resend: true })).b).toBe('uncertain');
  });

  test('takes the saved file if the copy is damaged, and is not sent if that has changed too', async () => {
    const { run, server, out } = await cutOff();
    server.received.length = 0;
    for (const path of [...stored(/b\.csv$/), join(out, 'b.csv')]) writeFileSync(path, csv('a', 1));
    expect([(await run({ resend: true })).parts[1].error.code, server.log()]).toEqual(['FILE_CHANGED', []]);
    writeFileSync(join(out, 'b.csv'), csv('b', 2));
    expect([(await run({ resend: true })).ok, server.log()]).toEqual([true, [ALL[1]]]);
  });
});

test('only the recipient who was deferred gets the message later, with the file that the other got', async () => {
  const { run, server, source } = await customers({ burst: { by: 'who' } }, { cc: 'boss@example.com' });
  source.rows = [{ who: 'a', amount: 1 }];
  server.answers.set('a@example.com', 451);
  await run();
  server.answers.clear();
  source.rows = [{ who: 'a', amount: 2 }];
  await run({ resume: true });
  expect(server.log()).toEqual([
    ['a@example.com', csv('a', 1)],
    ['boss@example.com', csv('a', 1)],
  ]);
});

test('a mended address is used; a new key joins without taking a name; a key that is gone is reported', async () => {
  const to = ({ rows }) => rows[0].email;
  const { run, server, source, warned, out } = await customers({}, { to });
  const rows = (emails) => Object.entries(emails).map(([who, email]) => ({ who, email }));
  server.answers.set('typo@example.com', 550);
  source.rows = rows({ a: 'a@example.com', b: 'typo@example.com', c: null });
  await run();
  source.rows = rows({ A: 'big-a@example.com', a: 'a@example.com', b: 'b@example.com' });
  const result = await run({ resume: true });
  expect([statuses(result), result.problems]).toEqual([
    { a: 'done', b: 'done', c: 'failed', A: 'done' },
    [expect.stringMatching(/^c: .*no longer/)],
  ]);
  expect(server.log().map(([who]) => who)).toEqual(['a@example.com', 'b@example.com', 'big-a@example.com']);
  expect([readdirSync(out).sort(), warned.codes()]).toEqual([
    [expect.stringMatching(/^A~/), 'a.csv', 'b.csv'],
    expect.arrayContaining(['DATA_CHANGED']),
  ]);
});

test('a resumed run keeps its date and options, and refuses others', async () => {
  const seen = [];
  const controller = new Controller({ stages: ['a'], options: { n: 'integer', at: 'datetime' } }).formatter('*', {
    a: (f) => f.table(f.data),
  });
  const data = ({ date, options }) => {
    seen.push({ date, ...options });
    throw new Error('down');
  };
  const { run } = await customers({
    controller,
    data,
    options: { n: 1 },
    schedule: { cron: '0 2 * * *', timeZone: 'Asia/Tokyo' },
  });
  await failure(run({ time: new Date('2026-01-31T20:00Z'), options: { n: 5, at: new Date(7) } }));
  await failure(run({ resume: true }));
  await failure(run({ resume: true, date: '2026-02-01', options: { n: '5' } }));
  expect(seen).toEqual(range(3, () => ({ date: '2026-02-01', n: 5, at: new Date(7) })));
  for (const other of [{ date: '2026-02-02' }, { time: new Date(0) }, { options: { n: 6 } }])
    expect((await failure(run({ resume: true, ...other }))).code).toBe('RUN_MISMATCH');
  expect((await failure(run({ date: '2026-02-30' }))).code).toBe('INVALID_OPTIONS');
});

test('a dry run sends nothing, replaces nothing and marks nothing', async () => {
  const { run, server, out } = await customers();
  writeFileSync(join(out, 'a.csv'), 'real');
  const { files, mails } = await run({ runId: '1', dryRun: true });
  expect([server.log(), readdirSync(out), readFileSync(join(out, 'a.csv'), 'utf8'), journal()]).toEqual([
    [],
    ['a.csv'],
    'real',
    undefined,
  ]);
  expect([readFileSync(files[1].path, 'utf8'), mails.map(({ file }) => existsSync(file))]).toEqual([
    csv('b', 2),
    [true, true, true],
  ]);

  server.answers.set('b@example.com', 451);
  await run({ runId: '1' });
  server.answers.clear();
  const before = readFileSync(journal());
  rmSync(join(out, 'b.csv'));
  await run({ runId: '1', dryRun: true });
  expect([stored(/\.eml$/).length, readFileSync(journal())]).toEqual([1, before]);
  await run({ runId: '1' });
  expect(server.log()).toEqual(ALL);
});

describe('the journal', () => {
  test('cut at any record, or within one, gives no second mail of what it shows as begun', async () => {
    const { run, server } = await customers({ data: () => [{ who: 'a' }] });
    await run({ runId: '1' });
    const whole = readFileSync(journal(), 'utf8');
    const ends = [...whole.matchAll(/\n/g)].map(({ index }) => index + 1);
    for (const length of ends.flatMap((end) => [end - 9, end])) {
      const begun = /"sending".*\n/.test(whole.slice(0, length));
      writeFileSync(journal(), whole.slice(0, length));
      server.received.length = 0;
      await run({ runId: '1' });
      await run({ runId: '1' });
      expect(server.received.length).toBe(begun ? 0 : 1);
    }
  });

  test.each([
    [(text) => text.replace('"version":1', '"version":2'), 'Upgrade Tallypress'],
    [(text) => text.replace('{"type":"sending"', '\0\0'), 'is damaged'],
  ])('that is newer or damaged is refused and left alone', async (change, message) => {
    const { run, server } = await customers();
    await run({ runId: '1' });
    const text = change(readFileSync(journal(), 'utf8'));
    writeFileSync(journal(), text);
    expect((await failure(run({ runId: '1' }))).message).toContain(message);
    expect([server.received.length, readFileSync(journal(), 'utf8')]).toEqual([3, text]);
  });
});

describe('the lock', () => {
  /** A run that has failed once, and a lock like the one that it held. */
  async function locked(changes) {
    let holder;
    const made = await customers({
      prepare() {
        if (holder) return;
        holder = JSON.parse(readFileSync(stored(/lock\.1$/)[0]));
        throw new Error('first');
      },
    });
    await failure(made.run({ runId: '1' }));
    const [lock] = stored(/lock\.1$/);
    writeFileSync(lock, JSON.stringify({ ...holder, ...changes }));
    return { ...made, lock };
  }

  test.each([[{ since: 'another process with this id' }], [{ boot: 'an earlier one' }]])(
    '%o is taken over by one of many',
    async (changes) => {
      const { run, server } = await locked(changes);
      const results = await Promise.allSettled(range(8, () => run({ runId: '1' })));
      expect(new Set(results.map(({ value, reason }) => value?.ok ?? reason.code))).toEqual(
        new Set([true, 'RUN_IN_PROGRESS']),
      );
      expect(server.log()).toEqual(ALL);
    },
  );

  test('of another machine holds until its heartbeat stops', async () => {
    const { run, lock } = await locked({ host: 'elsewhere' });
    expect((await failure(run({ runId: '1' }))).message).toContain('on elsewhere');
    utimesSync(lock, 0, 0);
    expect((await run({ runId: '1' })).ok).toBe(true);
  });

  test('once lost, lets nothing more be sent', async () => {
    const { run, server } = await customers();
    const onEvent = ({ type }) => type === 'plan' && appendFileSync(join(dirname(journal()), 'lock.2'), '');
    expect([(await failure(run({ onEvent }))).code, server.log()]).toEqual(['RUN_IN_PROGRESS', []]);
  });
});

describe('cleanup', () => {
  const fail = (message) => () => Promise.reject(new Error(message));

  test.each([['prepare'], ['data']])('runs after %s fails, hides no error, and the alert is sent', async (stage) => {
    const { run, server, warned } = await customers(
      { [stage]: fail('first'), cleanup: fail('second') },
      { alert: 'ops@example.com', whenEmpty: 'notice' },
    );
    expect([(await failure(run())).message, warned.codes()]).toEqual([
      expect.stringContaining('first'),
      ['CLEANUP_FAILED'],
    ]);
    expect(server.received.map(({ subject }) => subject)).toEqual([expect.stringMatching(/^Failed: dues/)]);
  });

  test('that fails alone fails the run, and trying again mails nobody twice', async () => {
    const { run, server } = await customers({ cleanup: fail('second') });
    for (const _ of range(2)) expect((await failure(run({ runId: '1' }))).stage).toBe('cleanup');
    expect(server.log()).toEqual(ALL);
  });

  test('can use the database after a cancellation, and the run can be finished', async () => {
    const [stop, answers] = [new AbortController(), []];
    const cleanup = async ({ db }) => answers.push((await db.query('select 1 as n')).rows[0].n);
    const { run, server } = await customers({
      database: 'sqlite::memory:',
      cleanup,
      burst: { by: 'who', concurrency: 1 },
    });
    const onEvent = ({ type }) => type === 'part' && stop.abort();
    expect([(await failure(run({ signal: stop.signal, onEvent }))).code, answers, server.log()]).toEqual([
      'ABORTED',
      [1],
      [ALL[0]],
    ]);
    expect([(await run({ resume: true })).ok, server.log()]).toEqual([true, ALL]);
  });
});
