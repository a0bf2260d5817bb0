import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { failure, node, root, tallypress } from '../support/calls.ts';
import { freshUrl } from '../support/databases.ts';
import { file, folder } from '../support/folder.ts';
import { needs } from '../support/tools.ts';
import { csv, customers, statuses } from './customers.ts';
import { faultyServer } from './mail-server.ts';

const REPORT = `
import { Report } from 'tallypress';
export default new Report({
  name: 'dues',
  options: { count: 200 },
  *data({ options: { count } }) { for (let n = 0; n < 3 * count; n++) yield { who: 'c' + (n % count), amount: n }; },
  burst: { by: 'who' },
  save: 'out/{{key}}.csv',
  mail: { from: 'reports@example.com', to: ({ key }) => key + '@example.com', alert: 'ops@example.com' },
});`;

async function project() {
  const [cwd, server] = [folder({ 'dues.mjs': REPORT }), await faultyServer()];
  const options = { cwd, env: { ...process.env, SMTP_URL: server.url } };
  const args = (more) => ['run', 'dues.mjs', ...more];
  function start(...more) {
    const child = spawn(process.execPath, [root('dist/cli/main.js'), ...args(more)], { ...options, stdio: 'ignore' });
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  }
  return { server, start, options, run: (...more) => tallypress(args(more), options) };
}

test('SIGKILL at random points of 200 customers: no duplicate, no wrong attachment, and each gap is named', async () => {
  const { server, start, run, options } = await project();
  const points = fc.sample(
    fc.record({ after: fc.integer({ min: 1, max: 35 }), delay: fc.integer({ min: 0, max: 30 }) }),
    { numRuns: 4, unbiased: true },
  );
  for (const { after, delay } of [{ after: 1, delay: 0 }, ...points]) {
    const [child, target] = [start('--run-id', 'march'), server.received.length + after];
    const kill = () => child.kill('SIGKILL');
    server.onMessage = () => void (server.received.length === target && (delay ? setTimeout(kill, delay) : kill()));
    await once(child, 'exit');
  }
  server.onMessage = () => {};
  const { status, stderr } = await run('--resume');
  const { mails } = JSON.parse((await tallypress(['history', 'dues', 'march', '--json'], options)).stdout);
  const uncertain = mails.filter((mail) => mail.status === 'uncertain');
  const toCustomers = () => server.received.filter(({ recipients }) => recipients[0] !== 'ops@example.com');
  const got = toCustomers().map(({ recipients }) => recipients.join().split('@')[0]);
  expect([status, mails.length, new Set(got).size]).toEqual([1, 200, got.length]);
  expect(mails.filter(({ key }) => !got.includes(key)).filter((mail) => !uncertain.includes(mail))).toEqual([]);
  expect(uncertain.length).toBeLessThanOrEqual(8 * 5);
  const [listed, alert] = [(await tallypress(['history'], options)).stdout, server.received.at(-1).text];
  for (const { key } of uncertain) for (const text of [listed, alert]) expect(text).toContain(`${key}@example.com`);
  expect(stderr).toContain('--resend');

  expect((await run('--resend')).status).toBe(0);
  const ids = new Map(mails.map(({ key, messageId }) => [key, messageId]));
  expect(toCustomers().length).toBe(got.length + uncertain.length);
  expect(new Set(toCustomers().map(({ messageId }) => messageId)).size).toBe(200);
  for (const { recipients, attachments, messageId } of toCustomers()) {
    const n = Number(/\d+/.exec(recipients));
    expect([attachments.map(({ content }) => String(content)), messageId]).toEqual([
      [csv(`c${n}`, n, n + 200, n + 400)],
      ids.get(`c${n}`),
    ]);
  }
});

test('a second process sends nothing while the first lives, and the run after a killed one tells of it', async () => {
  const { server, start, run } = await project();
  const first = start('--run-id', 'march', '--option', 'count=1');
  await new Promise((resolve) => {
    server.onMessage = () => new Promise(() => resolve());
  });
  expect(await run('--run-id', 'march')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`in process ${first.pid}`),
  });
  first.kill('SIGKILL');
  await once(first, 'exit');
  server.onMessage = () => {};
  expect(await run('--option', 'count=1')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('"march" of "dues" was cut off'),
  });
  expect(server.received.map(({ recipients }) => recipients.join())).toEqual([
    'c0@example.com',
    'c0@example.com',
    'ops@example.com',
  ]);
});

/** Passes a server's bytes on until `limit` of them have gone by, and then drops the line. */
async function proxyTo(url, state) {
  const target = new URL(url);
  const proxy = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname);
    const drop = () => [client, upstream].map((socket) => socket.destroy());
    for (const socket of [client, upstream]) socket.on('error', drop).on('close', drop);
    client.pipe(upstream);
    upstream.on('data', (chunk) => {
      state.limit -= chunk.length;
      if (state.limit < 0) drop();
      else client.write(chunk);
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  return Object.assign(new URL(url), { host: `127.0.0.1:${proxy.address().port}` }).href;
}

test.for([[{ by: 'who' }], [undefined]])(
  'a database lost mid-stream is never a short or empty report (burst: %o)',
  async ([burst], context) => {
    const [line, out, seen] = [{ limit: 200_000 }, folder(), { rows: 0 }];
    const database = await proxyTo(await freshUrl(context, 'postgres'), line);
    const sql = 'select n % 3 as who, n as amount from generate_series(1, 30000) n';
    const data = ({ db }) => db.stream(sql).filter(() => ++seen.rows > 0);
    const { run, server } = await customers(
      { database, data, burst, save: join(out, burst ? '{{key}}.csv' : 'all.csv') },
      { to: 'team@example.com', whenEmpty: 'notice', alert: 'ops@example.com' },
    );
    expect((await failure(run())).code).toMatch(/CONNECTION_FAILED|QUERY_FAILED/);
    expect([seen.rows > 1000, readdirSync(out), server.log()]).toEqual([true, [], [['ops@example.com']]]);
    line.limit = Number.POSITIVE_INFINITY;
    expect(await run({ resume: true })).toMatchObject({ ok: true, rowCount: 30_000 });
  },
);

const blocks = [
  ['a folder in its place', (path) => mkdirSync(join(path, 'dues.csv'), { recursive: true }), 'it is a folder'],
  ['a file in place of its folder', (path) => writeFileSync(path, ''), 'not a folder'],
  [
    'a full disk',
    (path) => [mkdirSync(path), symlinkSync('/dev/full', join(path, 'dues.csv'))],
    'the disk is full',
    '/dev/full',
  ],
];

test.for(blocks)(
  'an output with %s is not mailed, and stops no other',
  async ([, block, message, ...devices], context) => {
    needs(context, ...devices);
    const out = folder();
    const { run, server } = await customers({ save: join(out, '{{key}}/dues.csv') });
    block(join(out, 'b'));
    const result = await run();
    expect([statuses(result), result.problems, server.received.length]).toEqual([
      { a: 'done', b: 'failed', c: 'done' },
      [expect.stringContaining(message)],
      2,
    ]);
    rmSync(join(out, 'b'), { recursive: true });
    expect([(await run({ resume: true })).ok, server.log().map(([who]) => who[0])]).toEqual([true, ['a', 'b', 'c']]);
  },
);

test('an output with no permission is not mailed, and stops no other', async () => {
  // Permissions do not bind root, so that gives itself up. By then the code has loaded, which another user may not read.
  const script = `
    import { Report } from '${pathToFileURL(root('dist/index.js'))}';
    const report = (save, mailer) => new Report({
      name: 'dues',
      data: () => [...'abc'].map((who) => ({ who })),
      burst: { by: 'who' },
      save,
      mail: { from: 'reports@example.com', to: ({ key }) => key + '@example.com', mailer },
    });
    if (process.getuid() === 0) {
      process.env.TALLYPRESS_HISTORY = 'rehearsal/history';
      await report('rehearsal/{{key}}.csv', process.env.REHEARSAL_URL).run();
      process.setgid(65534);
      process.setuid(65534);
    }
    process.env.TALLYPRESS_HISTORY = 'history';
    console.log(JSON.stringify(await report('{{key}}/dues.csv').run({ resume: process.argv.includes('resume') })));`;
  const [cwd, server, rehearsal] = [folder({ 'dues.mjs': script }), await faultyServer(), await faultyServer()];
  const env = { SMTP_URL: server.url, REHEARSAL_URL: rehearsal.url };
  const run = async (...args) => JSON.parse((await node(['dues.mjs', ...args], { cwd, env })).stdout);
  chmodSync(cwd, 0o777);
  mkdirSync(join(cwd, 'b'), 0o500);
  const result = await run();
  expect([statuses(result), result.problems, server.received.length]).toEqual([
    { a: 'done', b: 'failed', c: 'done' },
    [expect.stringContaining('permission is denied')],
    2,
  ]);
  chmodSync(join(cwd, 'b'), 0o777);
  expect([(await run('resume')).ok, server.log().map(([who]) => who[0])]).toEqual([true, ['a', 'b', 'c']]);
});

test('with a history that cannot be written, only the alert is sent', async () => {
  const { run, server } = await customers({}, { alert: 'ops@example.com' });
  process.env.TALLYPRESS_HISTORY = file('history', '');
  expect([(await failure(run())).code, server.log()]).toEqual(['FILE_NOT_WRITABLE', [['ops@example.com']]]);
});
