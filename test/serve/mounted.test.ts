import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import { Hono } from 'hono';
import { connect, createHandler, Report } from 'tallypress';
import { describe, expect, onTestFinished, test, vi } from 'vitest';

const fix = (user) => (user ? { options: { user } } : new Response('Sign in', { status: 401 }));

/** Each mounts a handler at /reports, behind a sign-in that leaves the user where its framework would. */
const HOSTS = {
  'node:http': (settings) =>
    createHandler({ ...settings, basePath: '/reports', authorize: ({ request }) => fix(request.headers.get('x-user')) })
      .node,
  Express(settings) {
    const handler = createHandler({ ...settings, authorize: ({ context }) => fix(context.user) });
    const signIn = (request, _, next) => {
      request.user = request.get('x-user');
      next();
    };
    return express()
      .use('/reports', signIn, handler.node)
      .get('/reports/help', (_, response) => response.send('Help'));
  },
  Hono(settings) {
    const handler = createHandler({
      ...settings,
      basePath: '/reports',
      authorize: ({ context }) => fix(context.get('user')),
    });
    const app = new Hono().use((c, next) => {
      c.set('user', c.req.header('x-user'));
      return next();
    });
    return getRequestListener(app.all('/reports/*', (c) => handler(c.req.raw, c)).fetch);
  },
};

const ENDLESS = 'with recursive n(i) as (select 1 union all select i + 1 from n) select i from n';

describe.for(Object.keys(HOSTS))('in %s', (host) => {
  async function serve(definition) {
    const errors = [];
    const reports = [new Report({ name: 'r', options: { user: '', n: 1 }, save: 'unused.csv', ...definition })];
    const server = createServer(HOSTS[host]({ reports, onError: (error) => errors.push(error) }));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => server.close().closeAllConnections());
    const get = (path, init) =>
      fetch(`http://127.0.0.1:${server.address().port}/reports/${path}`, { headers: { 'x-user': 'ada' }, ...init });
    return { get, errors };
  }

  test("a report is served to the host's user", async () => {
    const { get } = await serve({ data: ({ options }) => [options] });
    expect(await (await get('r.json?n=2')).json()).toEqual([{ user: 'ada', n: 2 }]);
    expect((await get('r.csv', { method: 'HEAD' })).headers.get('content-disposition')).toMatch(/^attachment/);
    const others = [get('r', { headers: {} }), get('r?user=bo'), get('r', { method: 'POST', body: 'x' }), get('help')];
    expect((await Promise.all(others)).map(({ status }) => status)).toEqual([
      401,
      400,
      405,
      host === 'Express' ? 200 : 404,
    ]);
  });

  test('an endless cursor streams, and is freed for cleanup when the client leaves', async () => {
    const database = await connect('sqlite::memory:');
    await database.execute('create table held (n integer); insert into held values (1)');
    const dropped = [];
    const { get, errors } = await serve({
      database,
      data: ({ db }) => db.stream(`${ENDLESS}, held`, [], { types: { i: 'integer' }, scan: false }),
      // SQLite drops no table that a cursor is reading.
      cleanup: async ({ db }) => dropped.push(await db.execute('drop table held')),
    });
    const reader = (await get('r.csv')).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toMatch(/^i\r?\n1\r?\n/);
    await reader.cancel();
    await vi.waitFor(() => expect(dropped.length + errors.length).toBe(1), 20_000);
    expect(errors).toEqual([]);
    await database.close();
  });

  test('a client that leaves before the first byte stops the data', async () => {
    const [leave, cleanup] = [new AbortController(), vi.fn()];
    const data = async ({ signal }) => {
      leave.abort();
      await once(signal, 'abort');
      return [];
    };
    const { get, errors } = await serve({ data, cleanup });
    await expect(get('r.pdf', { signal: leave.signal })).rejects.toThrow();
    await vi.waitFor(() => expect(cleanup).toHaveBeenCalledOnce(), 20_000);
    expect(errors).toEqual([]);
  });

  test.for([700, 1100, 2100, 9000])('a failure after %i rows never passes for a whole document', async (count) => {
    function* data() {
      for (let at = 0; at < count; at++) yield { text: 'x'.repeat(100) };
      throw new Error('password hunter2');
    }
    const { get, errors } = await serve({ data });
    let received = '';
    const read = async () => {
      const response = await get('r.csv');
      for await (const chunk of response.body) received += Buffer.from(chunk);
      return response.status;
    };
    expect([500, 'broken']).toContain(await read().catch(() => 'broken'));
    expect(received).not.toContain('hunter2');
    expect(errors).toMatchObject([{ message: expect.stringContaining('hunter2') }]);
  });
});
