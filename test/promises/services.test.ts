// schedule-1 and redis-1.json are as the first release stored them. They are never changed: later versions must go on
// from them. In Redis, a run and its worker were killed with a mailed, b's message in flight, and c's job waiting.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tree } from '../plugins/tree.ts';
import { project } from '../queue/project.ts';
import { freshQueue } from '../queue/redis.ts';
import { root } from '../support/calls.ts';
import { loadDump } from './redis-dump.ts';
import { yearly } from './yearly.ts';

const NAME = 'dues: north';
const NEWER = 'has format 2, and this Tallypress reads up to 1. Upgrade Tallypress.';
const newer = (text) => text.replace(/(version\\?":)1/g, '$12');
const sent = ({ mail }) => mail.received.map(({ to, attachments: [file] }) => [to, file.filename, `${file.content}`]);
const C = ['c', 'c-2026-04-01.csv', 'who,amount,paid,note\nc,2.50,2026-03-03T09:00:00.000Z,\n'];

async function inRedis(context, edit) {
  const queue = freshQueue(context);
  const shop = await project({ yearly });
  await loadDump(queue, shop.cwd, edit);
  tree({ 'out/b-2026-04-01.csv': 'who,amount,paid,note\nb,1.50,2026-03-02T09:00:00.000Z,\n' }, shop.cwd);
  const statuses = async () =>
    (await shop.history(NAME, 'Q1 2026', '--queue', queue.url)).parts.map(({ key, status }) => `${key} ${status}`);
  const key = `${queue.prefix}:schedule:dues%003a%0020north:bookmark`;
  return { ...shop, queue, statuses, flags: ['--queue', queue.url], bookmark: () => queue.redis.get(key) };
}

async function onDisk(_context, edit = (text) => text) {
  const history = process.env.TALLYPRESS_HISTORY;
  cpSync(root('test/promises/schedule-1'), history, { recursive: true });
  const name = readdirSync(history, { recursive: true }).find((path) => path.endsWith('bookmark.json'));
  const bookmark = () => readFileSync(join(history, name), 'utf8');
  writeFileSync(join(history, name), edit(bookmark()));
  return { ...(await project({ yearly })), flags: [], bookmark };
}

describe('a run of format 1 in Redis', () => {
  test('is listed, and a worker finishes its waiting job from the stored rows', async (context) => {
    const shop = await inRedis(context);
    expect(await shop.history(...shop.flags)).toMatchObject([{ runId: 'Q1 2026', date: '2026-04-01' }]);
    expect(await shop.statuses()).toEqual(['a done', 'b uncertain', 'c pending']);
    const worker = await shop.worker(shop.queue.url);
    await worker.says('c: done');
    await worker.says('b@example.com');
    expect(sent(shop)).toEqual([C]);
    expect(await shop.statuses()).toEqual(['a done', 'b uncertain', 'c done']);
  });

  test('resumes with only what is left, and resends its uncertain message as it was', async (context) => {
    const shop = await inRedis(context);
    const run = shop.start(['run', NAME, '--resume', ...shop.flags]);
    await run.says('parts to do');
    await shop.worker(shop.queue.url);
    await run.ended;
    expect(sent(shop)).toEqual([C]);
    expect((await shop.run('run', NAME, '--run-id', 'Q1 2026', '--resend', ...shop.flags)).status).toBe(0);
    expect(shop.mail.received.slice(1)).toMatchObject([
      { to: 'b', messageId: '<5024b1b4-d785-4b1b-a257-200ec7f956ea@example.com>' },
    ]);
    expect(await shop.statuses()).toEqual(['a done', 'b done', 'c done']);
  });
});

test('a run of a newer format in Redis is neither read, resumed nor worked on', async (context) => {
  const shop = await inRedis(context, newer);
  for (const args of [
    ['history', NAME, 'Q1 2026'],
    ['run', NAME, '--resume'],
  ])
    expect(await shop.run(...args, ...shop.flags)).toMatchObject({ status: 1, stderr: expect.stringContaining(NEWER) });

  const other = await inRedis(context, newer);
  await (await other.worker(other.queue.url)).says('A worker has an older version of Tallypress than this run');
  expect([sent(shop), sent(other)]).toEqual([[], []]);
});

describe.each([
  ['on disk', onDisk],
  ['in Redis', inRedis],
])("a schedule's bookmark %s", (_where, stored) => {
  test('of format 1 has its open tick finished, and the later ones told as missed', async (context) => {
    const shop = await stored(context);
    if (shop.queue) await shop.worker(shop.queue.url);
    const scheduler = await shop.start(['schedule', ...shop.flags]).says('next run at');
    expect(scheduler.stderr).toContain('finishing the run 2024-04-01T00:00:00Z');
    expect(scheduler.stderr).toMatch(/2025-04-01T00:00:00Z .*missed/);
    const names = sent(shop).map(([, name]) => name);
    expect(names.filter((name) => name.includes('2024'))).toEqual([...'abc'].map((key) => `${key}-2024-04-01.csv`));
    expect(JSON.parse(await shop.bookmark()).open).toBeUndefined();
  });

  test('of a newer format is refused and left alone', async (context) => {
    const shop = await stored(context, newer);
    const before = await shop.bookmark();
    await shop.start(['schedule', ...shop.flags]).says(NEWER);
    expect([await shop.bookmark(), sent(shop)]).toEqual([before, []]);
  });
});
