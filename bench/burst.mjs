// Statements a second: in one process, through one worker and through two. Each is a 20-line PDF, saved and mailed
// to an SMTP server on loopback. Build first. The runs through a queue need TEST_REDIS_URL.
//   node bench/burst.mjs [STATEMENTS]
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { SMTPServer } from 'smtp-server';
import { CLI, printHeader, printRow } from './measure.mjs';

const count = Number(process.argv[2] ?? 2000);
if (!Number.isInteger(count) || count < 1) throw new Error('Give the number of statements, such as 2000.');

const REPORT = `
import { writeFileSync } from 'node:fs';
import { Report } from 'tallypress';
process.on('exit', () => writeFileSync('usage-' + process.pid, JSON.stringify(process.resourceUsage())));
export default new Report({
  name: 'statements',
  *data() {
    for (let at = 0; at < ${count} * 20; at++)
      yield { customer: 'c' + Math.floor(at / 20), invoice: 'INV-' + at, item: 'Item ' + (at % 97), amount: (at % 9973) / 4 };
  },
  burst: { by: 'customer' },
  render: { title: 'Statement', totals: { amount: 'sum' } },
  save: 'out/{{key}}.pdf',
  mail: { from: 'billing@example.com', to: ({ key }) => key + '@example.com', body: 'Your statement is attached.' },
});`;

let recipients = [];
const server = new SMTPServer({
  authOptional: true,
  disabledCommands: ['STARTTLS'],
  disableReverseLookup: true,
  onData(stream, { envelope }, done) {
    recipients.push(envelope.rcptTo[0].address);
    stream.resume().on('end', done);
  },
}).on('error', () => {});
await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));

function start(cwd, ...args) {
  const SMTP_URL = `smtp://127.0.0.1:${server.server.address().port}`;
  const env = { ...process.env, SMTP_URL, TALLYPRESS_HISTORY: join(cwd, 'history') };
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env, stdio: ['ignore', 'ignore', 'pipe'] });
  let said = '';
  child.stderr.on('data', (chunk) => {
    said = `${said}${chunk}`.slice(-2000);
  });
  const usage = once(child, 'close').then(([status]) => {
    if (status !== 0) throw new Error(`"tallypress ${args[0]}" failed: ${said}`);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(join(cwd, `usage-${child.pid}`), 'utf8'));
    return { cpu: (userCPUTime + systemCPUTime) / 1000, megabytes: Math.round(maxRSS / 1024) };
  });
  return { child, usage };
}

/** Deletes the keys of a prefix, and gives the bytes that they took. */
async function removeKeys(prefix) {
  const redis = new Redis(process.env.TEST_REDIS_URL);
  let bytes = 0;
  for await (const keys of redis.scanStream({ match: `${prefix}:*` })) {
    for (const key of keys) {
      bytes += await redis.memory('USAGE', key, 'SAMPLES', 0);
      await redis.unlink(key);
    }
  }
  redis.disconnect();
  return bytes;
}

async function measure(workerCount) {
  const cwd = mkdtempSync(join(tmpdir(), 'tallypress-burst-'));
  writeFileSync(join(cwd, 'report.mjs'), REPORT);
  const prefix = `tallypress-bench-${randomBytes(6).toString('hex')}`;
  const queue = workerCount > 0 ? ['--queue', `${process.env.TEST_REDIS_URL}?prefix=${prefix}`] : [];
  const workers = Array.from({ length: workerCount }, () => start(cwd, 'worker', 'report.mjs', ...queue));
  const row = { workers: workerCount };
  recipients = [];
  try {
    await Promise.all(workers.map(({ child }) => once(child.stderr, 'data')));
    const began = performance.now();
    const run = await start(cwd, 'run', 'report.mjs', '--log', 'none', ...queue).usage;
    row['a second'] = Math.round(count / ((performance.now() - began) / 1000));
    if (recipients.length !== count || new Set(recipients).size !== count) throw new Error('Not one mail each.');
    for (const { child } of workers) child.kill();
    const usages = await Promise.all(workers.map(({ usage }) => usage));
    const each = (total) => Number((total / count).toFixed(1));
    Object.assign(row, { 'run CPU ms each': each(run.cpu), 'run MB': run.megabytes });
    row['PDF kB'] = Math.round(statSync(join(cwd, 'out/c0.pdf')).size / 1000);
    if (workerCount > 0) {
      row['worker CPU ms each'] = each(usages.reduce((sum, { cpu }) => sum + cpu, 0));
      row['worker MB'] = Math.max(...usages.map(({ megabytes }) => megabytes));
    }
  } finally {
    for (const { child } of workers) child.kill('SIGKILL');
    await Promise.allSettled(workers.map(({ usage }) => usage));
    if (workerCount > 0) row['Redis kB each'] = Number(((await removeKeys(prefix)) / count / 1000).toFixed(1));
    rmSync(cwd, { recursive: true, force: true });
  }
  return row;
}

if (!process.env.TEST_REDIS_URL) console.warn('Skipped the runs through a queue: TEST_REDIS_URL is not set.');
const load = loadavg()[0].toFixed(1);
console.log(`${count} statements; ${cpus().length} × ${cpus()[0].model}; Node ${process.version}; load ${load}`);
const rows = [];
for (const workerCount of process.env.TEST_REDIS_URL ? [0, 1, 2] : [0]) rows.push(await measure(workerCount));
const titles = Object.keys(rows.at(-1));
printHeader(...titles);
for (const row of rows) printRow(...titles.map((title) => row[title] ?? ''));
server.close();
