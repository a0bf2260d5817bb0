import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { expect, onTestFinished, vi } from 'vitest';
import { root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';

export const until = (holds) => vi.waitUntil(holds, { timeout: 60_000, interval: 10 });

/** A report of `count` customers, c0 and on, with two rows each. `more` is added to its definition. */
export const statements = (count, more = '') => `
import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { Report } from 'tallypress';
export default new Report({
  name: 'statements',
  data() {
    appendFileSync('collected', 'x');
    return Array.from({ length: ${2 * count} }, (_, at) => ({ customer: 'c' + (at % ${count}), line: at }));
  },
  burst: { by: 'customer' },
  save: 'out/{{key}}.csv',
  mail: { from: 'reports@example.com', to: ({ key }) => key + '@example.com', alert: 'alert@example.com' },
  ${more}
});`;

/** A folder of reports, a mail server on loopback, and ways to start commands there. */
export async function project(reports) {
  const cwd = folder({ 'package.json': '{}' });
  mkdirSync(join(cwd, 'reports'));
  for (const [name, text] of Object.entries(reports)) writeFileSync(join(cwd, 'reports', `${name}.mjs`), text);
  const mail = {
    received: [],
    alerts: [],
    /** Awaited when a message has arrived, before the server says so. */
    onMessage: () => {},
    /** Awaited before the server greets a connection. */
    onConnect: () => {},
    refuses: () => undefined,
  };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 1,
    onConnect: async (_session, done) => done(void (await mail.onConnect())),
    onRcptTo({ address }, _session, done) {
      const responseCode = mail.refuses(address);
      done(responseCode && Object.assign(new Error('Not this one'), { responseCode }));
    },
    async onData(stream, { envelope }, done) {
      const to = envelope.rcptTo[0].address.split('@')[0];
      const parsed = await simpleParser(stream).catch(() => undefined);
      // A worker that dies before the end of its message has sent nothing.
      if (!parsed) return;
      const message = { ...parsed, to };
      if (to === 'alert') mail.alerts.push(message);
      else await mail.onMessage(mail.received.push(message));
      done();
    },
  }).on('error', () => {});
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const SMTP_URL = `smtp://127.0.0.1:${server.server.address().port}`;

  function start(args, env = {}) {
    const child = spawn(process.execPath, [root('dist/cli/main.js'), ...args], {
      cwd,
      env: { ...process.env, SMTP_URL, ...env },
    });
    const process_ = { stdout: '', stderr: '', status: undefined, kill: (signal) => child.kill(signal) };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (process_[name] += chunk));
    const ended = once(child, 'close').then(([status]) => Object.assign(process_, { status }));
    const says = async (words) => {
      await until(() => process_.stderr.includes(words) || process_.status !== undefined);
      expect(process_.stderr).toContain(words);
      return process_;
    };
    onTestFinished(async () => {
      child.kill('SIGKILL');
      await ended;
    });
    return Object.assign(process_, { ended, says });
  }

  const run = (...args) => start(args).ended;
  return {
    cwd,
    mail,
    start,
    run,
    worker: (url, args = [], env = {}) => start(['worker', '--queue', url, ...args], env).says('listening'),
    history: async (...args) => JSON.parse((await run('history', '--json', ...args)).stdout),
  };
}

/** Who has been mailed, having checked that each was mailed once, and with their own two rows. */
export function mailedOnce(received, count) {
  const names = received.map(({ to }) => to);
  expect(names).toEqual([...new Set(names)]);
  for (const { to, attachments } of received) {
    const at = Number(to.slice(1));
    expect(attachments.map(({ filename, content }) => [filename, parse(content, { from: 2 })])).toEqual([
      [`${to}.csv`, [at, at + count].map((line) => [to, `${line}`])],
    ]);
  }
  return names;
}

/** A promise, and the function that resolves it. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { opened, open };
}
