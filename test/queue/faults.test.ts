import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { range } from '../support/calls.ts';
import { gate, mailedOnce, project, statements, until } from './project.ts';
import { freshQueue, proxied } from './redis.ts';

const queued = (url, ...more) => ['run', 'statements', '--queue', url, '--run-id', 'march', '--log', 'json', ...more];
const keysWith = ({ stdout }, wanted) =>
  JSON.parse(stdout).parts.flatMap(({ key, status }) => (status === wanted ? [key] : []));

const killPoints = fc.sample(
  fc.noBias(fc.tuple(fc.integer({ min: 1, max: 170 }), fc.nat(30))),
  Number(process.env.KILLS ?? 2),
);

test.for(killPoints)('one of two workers is killed at message %i and %i ms', async ([at, delay], context) => {
  const { url } = freshQueue(context);
  const { mail, run, worker } = await project({ statements: statements(200) });
  const [victim] = await Promise.all([worker(url), worker(url)]);
  mail.onMessage = (count) => void (count === at && setTimeout(delay).then(() => victim.kill('SIGKILL')));
  const first = await run(...queued(url));
  expect((await victim.ended).status).toBe(null);

  const [mailed, done, uncertain] = [
    mailedOnce(mail.received, 200),
    keysWith(first, 'done'),
    keysWith(first, 'uncertain'),
  ];
  expect(done.length + uncertain.length).toBe(200);
  expect(done.filter((key) => !mailed.includes(key))).toEqual([]);
  expect(uncertain.length).toBeLessThanOrEqual(8);
  expect(first.status).toBe(uncertain.length > 0 ? 1 : 0);
  for (const key of uncertain) expect(mail.alerts[0].text).toContain(`${key}@example.com`);

  expect(keysWith(await run(...queued(url)), 'uncertain')).toEqual(uncertain);
  expect(mail.received).toHaveLength(mailed.length);
});

test('a message in flight is sent again only on request, and then once though that worker dies too', async (context) => {
  const { url } = freshQueue(context);
  const { mail, start, worker } = await project({ statements: statements(1) });
  let holder = await worker(url);
  for (const [count, flags] of [[], ['--resend']].entries()) {
    mail.onMessage = (number) => number === count + 1 && gate().opened;
    const running = start(queued(url, ...flags));
    await until(() => mail.received.length > count);
    holder.kill('SIGKILL');
    holder = await worker(url);
    expect(keysWith(await running.ended, 'uncertain')).toEqual(['c0']);
    expect(mail.received).toHaveLength(count + 1);
  }
  expect(mail.received[1].messageId).toBe(mail.received[0].messageId);
});

test('a worker that was paused just before sending does not send', async (context) => {
  const { url } = freshQueue(context);
  const { mail, start, worker } = await project({ statements: statements(1) });
  const [paused, greeting] = [await worker(url), gate()];
  mail.onConnect = () => {
    mail.onConnect = () => {};
    paused.kill('SIGSTOP');
    greeting.open();
  };
  const running = start(queued(url));
  await greeting.opened;
  // The other worker has yet to record anything, so only the job's lock can tell the first to stop.
  const [arrived, answer] = [gate(), gate()];
  mail.onConnect = () => {
    arrived.open();
    return answer.opened;
  };
  await worker(url);
  await arrived.opened;
  paused.kill('SIGCONT');
  await paused.says('no longer this worker');
  expect(mail.received).toEqual([]);
  answer.open();
  expect((await running.ended).status).toBe(0);
  expect(mailedOnce(mail.received, 1)).toEqual(['c0']);
});

test("the server's answer to a paused worker still settles the message", async (context) => {
  const { url } = freshQueue(context);
  const { mail, start, worker, history } = await project({ statements: statements(1) });
  const paused = await worker(url);
  mail.onMessage = () => paused.kill('SIGSTOP');
  const running = start(queued(url));
  await until(() => mail.received.length > 0);
  await worker(url);
  expect(keysWith(await running.ended, 'uncertain')).toEqual(['c0']);
  paused.kill('SIGCONT');
  await paused.says('no longer this worker');
  expect(await history('--queue', url)).toMatchObject([{ status: 'done', sent: 1 }]);
  expect(mail.received).toHaveLength(1);
});

test('a run whose own process is killed is finished by the same id', async (context) => {
  const { url } = freshQueue(context);
  const { mail, start, run, worker } = await project({ statements: statements(60) });
  await worker(url, ['--concurrency', '2']);
  const first = start(queued(url));
  // Slow enough that jobs of the first attempt still wait when the second begins.
  mail.onMessage = (count) => (count === 5 ? first.kill('SIGKILL') : count < 25 && setTimeout(200));
  await first.ended;
  const second = await run(...queued(url));
  expect(mailedOnce(mail.received, 60)).toHaveLength(60);
  expect(keysWith(second, 'done')).toHaveLength(60);
});

test('lost answers and a lost connection cost no message and double no record', async (context) => {
  const { url, redis, prefix } = freshQueue(context, 5);
  const { mail, run, worker } = await project({ statements: statements(40) });
  const toLose = ['"type":"planned"', 'HGETALL', '"type":"sending"', '"type":"tried"'];
  const line = await proxied(url, (sent) => sent.includes(toLose[0]) && Boolean(toLose.shift()));
  const cutOff = await worker(line.url);
  mail.onMessage = (count) => {
    if (count !== 20) return;
    line.cut();
    setTimeout(400).then(line.mend);
  };
  expect(await run(...queued(line.url))).toMatchObject({ status: 0 });
  expect([toLose, cutOff.stderr]).toEqual([[], expect.stringContaining('Lost the connection')]);
  expect(mailedOnce(mail.received, 40)).toHaveLength(40);
  expect(await redis.zcard(`${prefix}:run:statements:march:records`)).toBe(2 + 4 * 40);
});

test('a run gives up on a Redis that stays away and alerts, and an idle worker can still stop', async (context) => {
  const { url } = freshQueue(context, 0.5);
  const { mail, start, worker } = await project({ statements: statements(1), other: statements(1, "name: 'other',") });
  const line = await proxied(url);
  const idle = await worker(line.url, ['other']);
  const running = await start(queued(line.url)).says('No worker is listening');
  line.cut();
  await idle.says('Lost the connection');
  idle.kill('SIGTERM');
  expect(await running.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('CONNECTION_FAILED') });
  expect([mail.alerts.length, (await idle.ended).status]).toEqual([1, 0]);
});

test('a worker that is stopped finishes its message, and hands back the part that waits for a retry', async (context) => {
  const { url } = freshQueue(context, 5);
  const { cwd, mail, start, worker } = await project({ statements: statements(3) });
  const [stopped, answer, deferred] = [await worker(url, ['--concurrency', '2']), gate(), gate()];
  mail.onMessage = () => answer.opened;
  mail.refuses = (address) => (address === 'c1@example.com' ? (deferred.open() ?? 451) : undefined);
  const running = start(queued(url));
  await deferred.opened;
  await until(() => mail.received.length > 0);
  stopped.kill('SIGTERM');
  await stopped.says('stopping');
  answer.open();
  expect((await stopped.ended).status).toBe(0);
  expect([mail.received.length, existsSync(join(cwd, 'out/c2.csv'))]).toEqual([1, false]);
  mail.refuses = () => undefined;
  await worker(url);
  expect((await running.ended).status).toBe(0);
  expect(mailedOnce(mail.received, 3).sort()).toEqual(range(3, (at) => `c${at}`));
});
