import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, render, response, save, stream, Table } from 'tallypress';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure, node, range, root } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { FIVE } from '../support/formats.ts';

/** 300,000 rows that tell how many have been taken, and whether they were let go. */
function watched(failAt = -1) {
  const state = { taken: 0, released: false };
  async function* rows() {
    try {
      for (; state.taken < 300_000; state.taken++) {
        if (state.taken === failAt) throw new Error('connection lost');
        yield { id: state.taken, text: `row ${(state.taken * 2654435761) % 1e9}` };
      }
    } finally {
      state.released = true;
    }
  }
  return { state, rows: rows() };
}

async function untilStill(read) {
  for (let last = -1; read() !== last; await sleep(400)) last = read();
  return read();
}

describe.each(FIVE)('%s', (format) => {
  test('a paused reader stops the source, a resumed one restarts it, and a closed one releases it', async () => {
    const { state, rows } = watched();
    const output = stream(rows, format);
    const chunks = output[Symbol.asyncIterator]();
    await chunks.next();
    const paused = await untilStill(() => state.taken);
    expect(paused).toBeLessThan(60_000);
    while (state.taken === paused) await chunks.next();
    expect(state.released).toBe(false);
    output.destroy();
    await vi.waitFor(() => expect(state.released).toBe(true), 10_000);
    expect(state.taken).toBeLessThan(300_000);
  });

  test('timers fire while 20,000 rows are drawn from memory', async () => {
    const table = Table.from(range(20_000, (at) => Object.fromEntries(range(16, (column) => [`c${column}`, at / 4]))));
    let rows = 0;
    const seen = new Set();
    const timer = setInterval(() => seen.add(rows), 1);
    await render(table, format, { onProgress: (progress) => (rows = progress.rows) });
    clearInterval(timer);
    expect(rows).toBe(20_000);
    expect([...seen].filter((count) => count > 0 && count < 20_000)).not.toEqual([]);
  });

  test('a source that fails half-way leaves the earlier file, and nothing else', async () => {
    const out = folder({ report: 'earlier' });
    const error = await failure(save(watched(20_000).rows, join(out, 'report'), { format }));
    expect(error.message).toContain('connection lost');
    expect([readdirSync(out), readFileSync(join(out, 'report'), 'utf8')]).toEqual([['report'], 'earlier']);
  });

  test('with a fixed clock, renders that run together give the bytes that they give alone', async () => {
    vi.stubEnv('SOURCE_DATE_EPOCH', '1767600000');
    onTestFinished(() => void vi.unstubAllEnvs());
    const one = (n) =>
      render(
        range(n % 10 === 0 ? 1500 : n, (at) => ({ name: `Łódź ${n}`, amount: at + 0.5 })),
        format,
        { title: `Report ${n}`, locale: n % 2 ? 'de-DE' : 'en-US' },
      );
    const together = await Promise.all(range(50, one));
    for (const n of [49, 10, 7, 0]) expect(Buffer.from(await one(n)).equals(Buffer.from(together[n]))).toBe(true);
    expect((await buffer(stream([{ a: 1 }], format))).equals(Buffer.from(await render([{ a: 1 }], format)))).toBe(true);
  });
});

test('a signal stops a render, even one that hangs', async () => {
  const { state, rows } = watched();
  const stop = new AbortController();
  const out = folder();
  expect(
    (
      await failure(
        save(rows, join(out, 'a.csv'), { signal: stop.signal, onProgress: ({ rows }) => rows > 9000 && stop.abort() }),
      )
    ).code,
  ).toBe('ABORTED');
  await vi.waitFor(() => expect(state.released).toBe(true));
  expect(readdirSync(out)).toEqual([]);
  const Hanging = new Controller({ stages: [], setup: () => new Promise(() => {}) });
  expect((await failure(Hanging.render('text', { signal: AbortSignal.timeout(10) }))).code).toBe('ABORTED');
});

test('save makes folders, keeps permissions, follows links and explains a bad path', async () => {
  const out = folder({ 'secret.csv': '', plain: '' });
  await save([{ a: 1 }], join(out, 'deep/er/a.csv'));
  expect(readFileSync(join(out, 'deep/er/a.csv'), 'utf8')).toBe('a\n1\n');
  chmodSync(join(out, 'secret.csv'), 0o600);
  symlinkSync('secret.csv', join(out, 'link.csv'));
  await save([{ a: 2 }], join(out, 'link.csv'));
  expect([
    lstatSync(join(out, 'link.csv')).isSymbolicLink(),
    statSync(join(out, 'secret.csv')).mode & 0o777,
    readFileSync(join(out, 'secret.csv'), 'utf8'),
  ]).toEqual([true, 0o600, 'a\n2\n']);
  expect(await failure(save([{ a: 1 }], join(out, 'plain/a.csv')))).toMatchObject({
    code: 'FILE_NOT_WRITABLE',
    message: expect.stringContaining('not a folder'),
  });
  expect((await failure(save([{ a: 1 }], join(out, 'a.xls')))).message).toContain('Did you mean "xlsx"?');
});

test('a response has the right headers, rejects early, and lets its source go when cancelled', async () => {
  const answer = await response([{ a: 1 }], 'csv', { filename: 'Käse "1"\r\n.csv', download: true });
  expect(Object.fromEntries(answer.headers)).toMatchObject({
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': `attachment; filename="K_se _1___.csv"; filename*=UTF-8''K%C3%A4se%20%221%22__.csv`,
  });
  expect(await answer.text()).toBe('a\n1\n');
  expect((await failure(response([{ a: 1 }], 'pdf', { totals: { b: 'sum' } }))).code).toBe('UNKNOWN_COLUMN');
  await expect((await response(watched(50_000).rows, 'csv')).text()).rejects.toThrow('connection lost');
  const { state, rows } = watched();
  await (await response(rows, 'csv')).body.cancel();
  await vi.waitFor(() => expect(state.released).toBe(true));
});

test('a CSV export loads no heavy library', async () => {
  const hook = `import { writeSync } from 'node:fs';
    export const resolve = (name, context, next) => (writeSync(2, name + '\\n'), next(name, context));`;
  const script = (format) => `
    const { register, createRequire } = await import('node:module');
    register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    await (await import('tallypress')).render([{ a: 1 }], '${format}');
    console.error(Object.keys(createRequire(process.cwd() + '/').cache).join('\\n'));`;
  const loaded = async (format) => {
    const { status, stderr } = await node(['--input-type=module', '-e', script(format)], { cwd: root() });
    return [
      status,
      ...['pdfkit', 'exceljs', 'fontkit', 'nodemailer', 'kysely', 'handlebars'].filter((name) =>
        new RegExp(`(^|node_modules.)${name}\\b`, 'm').test(stderr),
      ),
    ];
  };
  expect(await loaded('csv')).toEqual([0]);
  expect(await loaded('xlsx')).toEqual([0, 'exceljs']);
  expect(await loaded('pdf')).toEqual([0, 'pdfkit', 'fontkit']);
});
