import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { Report } from 'tallypress';
import { expect, test } from 'vitest';
import { failure, node, range, root, warnings } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { mailedOnce, project, statements, until } from './project.ts';
import { freshQueue } from './redis.ts';

const local = (more = {}) =>
  new Report({ name: 'statements', data: () => [{ n: 1 }], save: join(folder(), 'n.csv'), ...more });

test('workers share a burst; a refusal is reported, and the same id then does only that', async (context) => {
  const { url, keys } = freshQueue(context, 5);
  const { cwd, mail, run, worker, history } = await project({
    statements: statements(30, "burst: { by: 'customer', batch: 'out/all.txt' },"),
  });
  const workers = await Promise.all([worker(url, ['--concurrency', '2']), worker(url, ['--concurrency', '2'])]);
  mail.refuses = (address) => (address === 'c7@example.com' ? 550 : undefined);
  const first = await run('run', 'statements', '--queue', url, '--run-id', 'march');
  expect(first).toMatchObject({ status: 1, stderr: expect.stringMatching(/did not reach c7@example.com.*550/) });
  expect(first.stderr).toContain('the same --queue and --run-id march');
  expect(mailedOnce(mail.received, 30)).toHaveLength(29);
  expect(mail.alerts.map(({ text }) => text)).toEqual([expect.stringContaining('c7@example.com')]);
  expect(readFileSync(join(cwd, 'collected'), 'utf8')).toBe('x');
  expect(readFileSync(join(cwd, 'out/all.txt'), 'utf8')).toMatch(/c0[\s\S]*c29/);
  for (const { stderr } of workers) expect(stderr).toContain(': done');
  expect(await history('--queue', url)).toMatchObject([{ runId: 'march', status: 'failed', sent: 29, left: 1 }]);

  mail.refuses = () => undefined;
  const strayed = await run('run', 'statements', '--run-id', 'march');
  expect(strayed).toMatchObject({ status: 1, stderr: expect.stringContaining('began with a queue') });
  const dry = await run('run', 'statements', '--queue', url, '--resume', '--dry-run');
  expect([dry.status, mail.received.length]).toEqual([0, 29]);
  expect(await run('run', 'statements', '--queue', url, '--resume')).toMatchObject({ status: 0 });
  expect(await run('run', 'statements', '--queue', url, '--run-id', 'march')).toMatchObject({ status: 0 });
  expect(mailedOnce(mail.received, 30)).toHaveLength(30);

  expect(await history('--queue', url, '--prune', '0d')).toMatchObject({ removed: [{ runId: 'march' }] });
  expect([...(await keys('run*')), ...(await keys('attempt*'))]).toEqual([]);
  for (const each of workers) each.kill('SIGTERM');
  for (const each of workers) expect(await each.ended).toMatchObject({ status: 0 });
});

test('rows, options and warnings come through Redis as they were', async (context) => {
  const { url } = freshQueue(context, 5);
  const { cwd, run, worker } = await project({
    typed: `
import { writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { Report, Table } from 'tallypress';
const row = { id: 7, zip: '01234', big: '12345678901234567890.10', at: new Date(0), day: '2026-03-01', ok: false, none: null, name: '=Zoë 😀' };
export default new Report({
  name: 'typed: ü',
  options: { since: new Date(5), most: 2n ** 70n },
  data: () => Table.from([row], { types: { zip: 'text', big: 'bigdecimal', day: 'date' } }),
  burst: { by: 'id' },
  render({ key, rows, options, runId }) {
    writeFileSync(runId + '.seen', inspect({ key, rows, options }));
    return {};
  },
  save: ['{{runId}}-{{key}}.csv', '{{runId}}-{{key}}.txt'],
});`,
  });
  await worker(url);
  const [here, there] = await Promise.all([
    run('run', 'typed: ü', '--run-id', 'here'),
    run('run', 'typed: ü', '--run-id', 'there', '--queue', url),
  ]);
  expect(here).toMatchObject({ status: 0, stderr: expect.stringContaining('warning') });
  expect(there).toMatchObject({ status: 0, stderr: here.stderr });
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  for (const end of ['.seen', '-7.csv', '-7.txt']) expect(read(`there${end}`)).toBe(read(`here${end}`));
  expect(read('there.seen')).toContain('1180591620717411303424n');
});

test('with no worker a run says so, keeps a bound on what waits, and takes it back when stopped', async (context) => {
  const { url, redis, prefix, keys } = freshQueue(context, 2);
  const stop = new AbortController();
  const { codes, onWarning } = warnings();
  const report = local({
    data: () => range(3000, (n) => ({ n })),
    burst: { by: 'n' },
    save: join(folder(), '{{key}}.csv'),
  });
  const running = failure(report.run({ queue: url, runId: 'one', signal: stop.signal, onWarning }));
  const waiting = () => redis.llen(`${prefix}:jobs:statements:wait`);
  await until(async () => codes().includes('NO_WORKER') && (await waiting()) >= 1000);
  expect((await failure(report.run({ queue: url, runId: 'one' }))).code).toBe('RUN_IN_PROGRESS');
  expect(await waiting()).toBe(1000);
  stop.abort();
  expect((await running).code).toBe('ABORTED');
  expect([await waiting(), await keys('attempt*')]).toEqual([0, []]);
});

test('a part too large for Redis is refused, and so is one for a worker with another burst', async (context) => {
  const { url } = freshQueue(context, 5);
  const { worker } = await project({ statements: statements(1) });
  await worker(url);
  const report = local({
    data: () => [
      { region: 'north', text: 'x'.repeat(65 * 2 ** 20) },
      { region: 'south', text: 'x' },
    ],
    burst: { by: 'region' },
    save: join(folder(), '{{key}}.csv'),
  });
  expect((await report.run({ queue: url, onWarning() {} })).parts).toMatchObject([
    { key: 'north', error: { code: 'LIMIT_EXCEEDED', message: expect.stringContaining('finer key') } },
    { key: 'south', error: { code: 'RUN_MISMATCH' } },
  ]);
});

test('a job that is deleted, and a history that is lost, end the wait', async (context) => {
  const { url, redis, prefix, keys, forget } = freshQueue(context, 0.5);
  const queued = () => until(() => redis.llen(`${prefix}:jobs:statements:wait`));
  const first = failure(local().run({ queue: url, onWarning() {} }));
  await queued();
  await redis.del(await keys('jobs:*'));
  expect(await first).toMatchObject({ code: 'QUEUE_FAILED', message: expect.stringContaining('vanished') });
  const second = failure(local().run({ queue: url, onWarning() {} }));
  await queued();
  await forget();
  expect((await second).message).toContain('Redis has lost its data');
});

test('what a worker could not honour is refused', async (context) => {
  const [report, queue] = [local({ options: { pick: 1 } }), await pretender(context)];
  expect((await failure(report.run({ queue, mailer: 'outbox:out' }))).message).toContain('A mailer cannot be given');
  expect((await failure(report.run({ queue, options: { pick() {} } }))).message).toContain('"pick" holds a function');
  await report.run({ runId: 'one' });
  expect((await failure(report.run({ queue, runId: 'one' }))).message).toContain('began without a queue');
});

test.for([
  ['http://:s3cret@HOST', 'write it as redis://'],
  ['redis://:12/s3cret@HOST', 'encodeURIComponent'],
  ['redis://:s3cret#@HOST', 'encodeURIComponent'],
  ['redis://:s3cret@HOST?prefx=a', '"prefix"'],
  ['redis://:s3cret@HOST?lease=0', '"lease" must be'],
  [true, 'write it as redis://'],
])('the queue %s is refused without its password', async ([form, words], context) => {
  const { host } = new URL(await pretender(context));
  const queue = form.replace?.('HOST', host) ?? form;
  const { code, message } = await failure(local().run({ queue }));
  expect([code, message.includes(words), message.includes('s3cret')]).toEqual(['INVALID_OPTIONS', true, false]);
});

/** A stand-in for Redis on loopback, which answers each command with `answer`. */
async function pretender(context, answer = () => '-ERR not expected') {
  const server = createServer((socket) =>
    socket
      .on('error', () => {})
      .on('data', (bytes) => {
        for (const command of `${bytes}`.split(/^\*\d+\r\n/m).slice(1)) socket.write(`${answer(command)}\r\n`);
      }),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  context.onTestFinished(() => void server.close());
  return `redis://ada:s3cret@127.0.0.1:${server.address().port}`;
}

test('a login that is turned down gives an alert, and no output holds the password', async (context) => {
  const url = await pretender(context, () => '-WRONGPASS s3cret is not right');
  const { mail, start } = await project({ statements: statements(1) });
  const commands = [['run', 'statements'], ['worker'], ['history']];
  for (const { status, stderr } of await Promise.all(
    commands.map((words) => start([...words, '--queue', url], { TALLYPRESS_DEBUG: '1' }).ended),
  )) {
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Cannot connect to redis:\/\/ada@127.*WRONGPASS/)]);
    expect(stderr).not.toContain('s3cret');
  }
  expect(mail.alerts.map(({ text }) => text)).toEqual([expect.stringMatching(/WRONGPASS \*\*\*/)]);
});

test('a server that evicts keys is refused', async (context) => {
  const info = 'maxmemory:1000\r\nmaxmemory_policy:allkeys-lru\r\n';
  const queue = await pretender(context, (command) =>
    /\ninfo\r/i.test(command) ? `$${info.length}\r\n${info}` : '+OK',
  );
  expect((await failure(local().run({ queue }))).message).toContain('Set its maxmemory-policy to noeviction');
});

test('without its packages, a queue names them', async (context) => {
  const cwd = folder({ 'package.json': readFileSync(root('package.json')) });
  cpSync(root('dist'), join(cwd, 'dist'), { recursive: true, filter: (path) => !path.endsWith('.d.ts') });
  mkdirSync(join(cwd, 'node_modules'));
  for (const name of readdirSync(root('node_modules')).filter((name) => !['bullmq', 'ioredis'].includes(name)))
    symlinkSync(root(`node_modules/${name}`), join(cwd, 'node_modules', name));
  writeFileSync(
    join(cwd, 'main.js'),
    `import { Report } from './dist/index.js';
     new Report({ name: 'a', data: () => [], save: 'a.csv' }).run({ queue: '${await pretender(context)}' })
       .catch(({ code, message }) => console.log(code, message));`,
  );
  const { stdout } = await node(['main.js'], { cwd, env: { NODE_PATH: '' } });
  expect(stdout).toMatch(/^MISSING_PACKAGE .*npm install bullmq ioredis\n$/);
});

test('no type that the package exports leads to BullMQ or ioredis', () => {
  const files = new Set([root('dist/index.d.ts')]);
  for (const file of files) {
    const text = readFileSync(file, 'utf8');
    expect(text, file).not.toMatch(/['"](bullmq|ioredis)['"]/);
    for (const [, path] of text.matchAll(/(?:from |import\()['"](\.[^'"]*)\.js['"]/g))
      files.add(join(file, '..', `${path}.d.ts`));
  }
  expect(files).toContain(root('dist/src/report/settings.d.ts'));
});
