import { rmSync } from 'node:fs';
import { TallypressError } from 'tallypress';
import { describe, expect, test } from 'vitest';
import { project, statements, until } from '../queue/project.ts';
import { freshQueue } from '../queue/redis.ts';
import { failure } from '../support/calls.ts';
import { customers } from './customers.ts';

const OPS = 'ops@example.com';
const alertsOf = ({ received }) => received.filter(({ recipients }) => recipients[0] === OPS).map(({ text }) => text);

test('an alert that cannot be delivered is sent by the next run, once', async () => {
  const { run, server, warned } = await customers({}, { alert: OPS });
  for (const address of ['b@example.com', OPS]) server.answers.set(address, 451);
  await run({ runId: 'monday' });
  await run({ runId: 'tuesday' });
  server.answers.clear();
  for (const runId of ['wednesday', 'thursday']) expect((await run({ runId })).ok).toBe(true);
  expect(alertsOf(server)).toEqual([expect.stringMatching(/"monday".*"tuesday"/s)]);
  expect(JSON.stringify(warned)).toContain('RUN_UNFINISHED');
});

test('a run whose alert was lost, and that has been finished since, is not brought up', async () => {
  const { run, server } = await customers({}, { alert: OPS });
  for (const address of ['b@example.com', OPS]) server.answers.set(address, 451);
  await run({ runId: 'monday' });
  server.answers.clear();
  await run({ resume: true });
  await run({ runId: 'tuesday' });
  expect(alertsOf(server)).toEqual([]);
});

test('a run that was cancelled and never finished is told of by the next', async () => {
  const stop = new AbortController();
  const { run, server } = await customers({ prepare: () => stop.abort() }, { alert: OPS });
  expect((await failure(run({ runId: 'monday', signal: stop.signal }))).code).toBe('ABORTED');
  expect(alertsOf(server)).toEqual([]);
  await run({ runId: 'tuesday' });
  expect(alertsOf(server)).toEqual([expect.stringContaining('"monday"')]);
});

test('a run whose history vanishes under it alerts', async () => {
  const prepare = () => rmSync(process.env.TALLYPRESS_HISTORY, { recursive: true });
  const { run, server } = await customers({ prepare }, { alert: OPS });
  await failure(run());
  expect(server.log()).toEqual([[OPS]]);
});

// So does a worker with another version, or a hook that runs another report.
test.for(['RUN_MISMATCH', 'RUN_IN_PROGRESS', 'UNKNOWN_RUN'])('%s from within a run alerts', async (code) => {
  const prepare = () => Promise.reject(new TallypressError(code, 'Not now.'));
  const { run, server } = await customers({ prepare }, { alert: OPS });
  expect([(await failure(run())).code, alertsOf(server)]).toEqual([code, [expect.stringContaining('Not now.')]]);
});

describe.for(['on disk', 'in Redis'])('with the history %s', (place) => {
  test('killed runs are told of once, though they overlapped and their ids are never used again', async (context) => {
    const queue = place === 'in Redis' ? freshQueue(context) : undefined;
    const hang = `prepare: ({ runId }) => runId.startsWith('dead') &&
      new Promise(() => { console.error('hanging'); setInterval(() => {}, 1000); }),`;
    const { mail, start, run, worker } = await project({ statements: statements(1, hang) });
    const args = (id) => ['run', 'statements', '--run-id', id, ...(queue ? ['--queue', queue.url] : [])];
    const doomed = [await start(args('dead-1')).says('hanging'), await start(args('dead-2')).says('hanging')];
    for (const each of doomed) each.kill('SIGKILL');
    await Promise.all(doomed.map(({ ended }) => ended));
    if (queue) {
      await worker(queue.url);
      await until(async () => (await queue.keys('run:*:pulse')).length === 0);
    }
    for (const id of ['next', 'later']) expect((await run(...args(id))).status).toBe(0);
    expect(mail.alerts.map(({ text }) => text)).toEqual([expect.stringMatching(/"dead-1".*"dead-2"/s)]);
  });
});
