import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Report } from 'tallypress';
import { expect, test } from 'vitest';
import { gate, mailedOnce, project, statements, until } from '../queue/project.ts';
import { freshQueue } from '../queue/redis.ts';
import { failure } from '../support/calls.ts';

const EVERY_SECOND = "schedule: { cron: '* * * * * *', timeZone: 'Pacific/Kiritimati', catchUp: 'all' },";

test.each([
  [{ cron: '0 25 * * *' }, /"schedule.cron" is "0 25 \* \* \*".*hour: 25/],
  [{ cron: 'nightly' }, /not a cron expression/],
  [{ cron: '2030-01-01T02:00:00' }, /not a cron expression/],
  [{ cron: '0 2 30 2 *' }, /never comes/],
  [{ cron: '@daily', timeZone: 'Berlin' }, /schedule.timeZone/],
  [{ cron: '@daily', catchUp: true }, /"latest", "all", "none"/],
])('%j is an error when the report is defined', async (schedule, message) => {
  const error = await failure(() => new Report({ name: 'a', data: () => [], save: 'a.csv', schedule }));
  expect(error).toMatchObject({ code: 'INVALID_DEFINITION', message: expect.stringMatching(message) });
});

test.for(['disk', 'Redis'])(
  'two schedulers on %s run each tick once, beside reports that fail',
  async (where, context) => {
    const queue = where === 'Redis' ? ['--queue', freshQueue(context, 5).url] : [];
    const { cwd, mail, start, worker } = await project({
      statements: statements(
        1,
        `${EVERY_SECOND}
      prepare: ({ runId, date }) => appendFileSync('trace', 'begin ' + runId + ' ' + date + '\\n'),
      cleanup: () => appendFileSync('trace', 'end\\n'),`,
      ),
      failing: statements(
        1,
        `${EVERY_SECOND} name: 'failing', data() { Promise.reject(1); throw new Error('no rows today'); },`,
      ),
      unloadable: 'export default {',
    });
    if (queue[1]) await worker(queue[1]);
    const schedulers = [start(['schedule', ...queue]), start(['schedule', ...queue])];
    for (const each of schedulers) await each.says('Cannot load');
    const said = () => schedulers.map(({ stderr }) => stderr).join('');
    await until(() => said().split('is done').length > 3);
    for (const each of schedulers) each.kill('SIGTERM');
    for (const each of schedulers) expect((await each.ended).status).toBe(0);

    const trace = readFileSync(join(cwd, 'trace'), 'utf8');
    const runs = trace.split('end\n').length - 1;
    const first = Date.parse(trace.split(' ')[1]);
    const iso = (time) => new Date(time).toISOString();
    const expected = Array.from({ length: runs }, (_, at) => first + 1000 * at).map(
      (tick) => `begin ${iso(tick).slice(0, 19)}Z ${iso(tick + 14 * 3_600_000).slice(0, 10)}\nend\n`,
    );
    expect(trace).toBe(expected.join(''));
    // The last run may have been stopped before its mail.
    expect([runs - 1, runs]).toContain(mail.received.length);
    expect(said()).toMatch(/failing: error: The run \S+ failed: .*no rows today/);
    expect(mail.alerts[0].text).toContain('no rows today');
  },
);

test('SIGTERM lets the message in flight finish, a second one does not wait, and each start goes on', async () => {
  const report = statements(4, "schedule: { cron: '* * * * * *' }, burst: { by: 'customer', concurrency: 1 },");
  const { mail, start, history } = await project({ statements: report });
  const stopAt = async (count) => {
    const answer = gate();
    mail.onMessage = (number) => number === count && answer.opened;
    const scheduler = start(['schedule']);
    await until(() => mail.received.length === count);
    scheduler.kill('SIGTERM');
    return [await scheduler.says('stopping'), answer];
  };

  const [first, answer] = await stopAt(1);
  // Longer than a cancelled "tallypress run" waits.
  await setTimeout(2200);
  answer.open();
  expect((await first.ended).status).toBe(0);
  expect(await history()).toMatchObject([{ sent: 1, left: 3, uncertain: [] }]);

  const [second] = await stopAt(2);
  second.kill('SIGTERM');
  expect((await second.ended).status).toBe(143);

  const third = await start(['schedule']).says('missed');
  expect(third.stderr).toMatch(/finishing the run[\s\S]*has 1 problem/);
  expect(mailedOnce(mail.received.slice(0, 4), 4)).toEqual(['c0', 'c1', 'c2', 'c3']);
  await until(() => mail.alerts.length >= 2);
  expect(mail.alerts.slice(0, 2).map(({ text }) => text)).toEqual([
    expect.stringMatching(/uncertain whether the mail reached c1@/),
    expect.stringContaining('missed'),
  ]);
});

test('a scheduler with nothing to run, or no mailer, does not start', async () => {
  const [plain, timed] = [
    await project({ statements: statements(1) }),
    await project({ a: statements(1, EVERY_SECOND) }),
  ];
  const ends = [
    plain.run('schedule'),
    plain.run('schedule', 'statements'),
    timed.start(['schedule'], { SMTP_URL: '' }).ended,
  ];
  expect(await Promise.all(ends)).toMatchObject(
    [/No report of this project has a schedule/, /"statements" has no schedule/, /SMTP_URL/].map((words) => ({
      status: 1,
      stderr: expect.stringMatching(words),
    })),
  );
});
