import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { Controller, createHandler, Report, Table } from 'tallypress';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { failure } from '../support/calls.ts';
import { folder } from '../support/folder.ts';

const ROWS = [
  { shop: 'north', amount: 5 },
  { shop: 'south', amount: 70 },
  { shop: 'north', amount: 30 },
];
const report = (more = {}) => new Report({ name: 'sales', data: () => Table.from(ROWS), save: 'unused.csv', ...more });
const burst = (more = {}) => report({ burst: { by: 'shop' }, save: '{{key}}.csv', ...more });

const Echo = new Controller({
  stages: ['body'],
  options: {
    day: 'date',
    tenant: { type: 'text', default: 'all' },
    top: 'integer?',
    tags: z.array(z.string()).optional(),
  },
}).formatter('*', { body: (f) => f.text(JSON.stringify(f.options)) });

function serve(reports, settings = {}) {
  const errors = [];
  const handler = createHandler({ reports, onError: (error) => errors.push(error), ...settings });
  return { errors, get: (path, init, context) => handler(new Request(`http://localhost${path}`, init), context) };
}

test.for([
  ['html', 'text/html; charset=utf-8', 'inline', '<!doctype html'],
  ['PDF', 'application/pdf', 'inline', '%PDF-'],
  ['xlsx', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet', 'attachment', 'PK'],
  ['csv', 'text/csv', 'attachment', 'shop,amount'],
])(
  'the extension %s picks the format and the headers, and HEAD agrees with no query run',
  async ([extension, type, kind, start]) => {
    const data = vi.fn(() => ROWS);
    const { get } = serve([report({ data })]);
    const response = await get(`/sales.${extension}`, { headers: { accept: 'application/json' } });
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'content-type': expect.stringContaining(type),
      'content-disposition': expect.stringMatching(
        new RegExp(`^${kind}; filename="sales-[\\d-]{10}.${extension.toLowerCase()}"$`),
      ),
      'cache-control': 'private, no-store',
    });
    expect((await response.text()).slice(0, start.length).toLowerCase()).toBe(start.toLowerCase());
    const head = await get(`/sales.${extension}`, { method: 'HEAD' });
    expect([head.status, head.body, [...head.headers]]).toEqual([200, null, [...response.headers]]);
    expect(data).toHaveBeenCalledOnce();
  },
);

test.for([
  ['', 'text/html'],
  ['*/*, text/csv', 'text/csv'],
  ['text/html;q=0.2, APPLICATION/JSON ; q=0.9', 'application/json'],
  ['text/*, text/html;q=0', 'text/csv'],
  ['image/png;note="a,text/html", text/plain;q=0.1', 'text/plain'],
  ['image/gif', 406],
  ['*/*;q=0', 406],
])('Accept: %s', async ([accept, expected]) => {
  const { status, headers } = await serve([report()]).get('/sales', { headers: { accept } });
  expect(status === 200 ? headers.get('content-type').split(';')[0] : status).toBe(expected);
  expect(headers.get('vary')).toBe('accept');
});

test('only what is chosen is served, at one path and by two methods', async () => {
  const { get } = serve({ 'v1.2 März': report() }, { basePath: '/my reports', formats: ['csv'] });
  for (const path of ['', '.csv']) expect((await get(`/my reports/v1.2 März${path}`)).status).toBe(200);
  for (const path of ['sales.csv', 'v1.2 März.pdf', 'x/v1.2 März.csv', '../v1.2 März.csv', 'constructor', '%ff', ''])
    expect((await get(`/my reports/${path}`)).status, path).toBe(404);
  const posted = await get('/my reports/v1.2 März', { method: 'POST' });
  expect([posted.status, posted.headers.get('allow')]).toEqual([405, 'GET, HEAD']);
});

test('options come from the query, and a 400 gives every reason', async () => {
  const { get } = serve({ echo: Echo });
  const text = await (await get('/echo.txt?day=2026-03-01&top=&tags=a&tags=b')).text();
  expect(JSON.parse(text)).toEqual({ day: '2026-03-01', tenant: 'all', top: null, tags: ['a', 'b'] });
  const refused = await get('/echo.txt?top=many&tenant=a&tenant=b&template=x&__proto__=1');
  expect(await refused.json()).toMatchObject({
    status: 400,
    reasons: [
      /^"day" is missing/,
      /"tenant" is given more/,
      /"top" must be/,
      /"template" is unknown/,
      /"__proto__" is unk/,
    ].map((each) => expect.stringMatching(each)),
  });
});

test('a report with no controller takes only its own plain options, typed by their values', async () => {
  const options = { least: 10, all: true, secret: { pin: 1 } };
  const { get } = serve({
    own: report({ options, data: ({ options: { least, all } }) => [{ least, all }] }),
    bare: report(),
  });
  expect(await (await get('/own.json?least=2.5&all=false')).json()).toEqual([{ least: 2.5, all: false }]);
  expect(await (await get('/own.json?least=')).json()).toEqual([{ least: 10, all: true }]);
  for (const path of ['/own?least=x', '/own?secret=1', '/bare?any=1']) expect((await get(path)).status).toBe(400);
});

test('what the host fixes, no query changes', async () => {
  const { get } = serve({ echo: Echo }, { authorize: ({ context }) => ({ options: { tenant: context } }) });
  expect(await (await get('/echo.txt?day=2026-03-01', {}, 'acme')).text()).toContain('"tenant":"acme"');
  const refused = await get('/echo.txt?day=2026-03-01&tenant=other', {}, 'acme');
  expect(await refused.json()).toMatchObject({ status: 400, reasons: ['"tenant" cannot be set here.'] });
});

test.for([
  [false, 403],
  [new Response('Sign in', { status: 401 }), 401],
  [undefined, 500],
  [{ options: { tenant: undefined } }, 500],
  [{ options: { tenant: null } }, 500],
  [{ options: { tennant: 'acme' } }, 500],
  [{ options: { top: 'hush' } }, 500],
  [{ tenant: 'acme' }, 500],
  [{ key: 'acme' }, 500],
])('an answer of %j from authorize serves nothing', async ([verdict, status]) => {
  const { get, errors } = serve({ echo: Echo }, { authorize: () => verdict });
  const response = await get('/echo.txt?day=2026-03-01');
  expect([response.status, errors.length]).toEqual([status, status === 500 ? 1 : 0]);
  expect(await response.text()).not.toMatch(/hush|tenant/);
});

test('a burst report serves the granted key and no other', async () => {
  expect((await failure(() => serve([burst()]))).message).toMatch(/burst by "shop".*authorize/);
  const render = ({ key, rows }) => ({ title: `${key} has ${rows.length}` });
  const { get } = serve([burst({ render })], {
    authorize: ({ context, key }) => (context === 'boss' ? { key } : context),
  });
  const own = await get('/sales.csv', {}, { key: 'north' });
  expect(own.headers.get('content-disposition')).toContain('sales-north-');
  expect(parse(await own.text())).toEqual([
    ['shop', 'amount'],
    ['north', '5'],
    ['north', '30'],
  ]);
  expect(await (await get('/sales.txt?key=south', {}, 'boss')).text()).toMatch(/^south has 1/);
  for (const [query, context] of [
    ['?key=south', { key: 'north' }],
    ['', true],
    ['', { key: null }],
    ['?key=', 'boss'],
  ])
    expect((await get(`/sales.csv${query}`, {}, context)).status).toBe(403);
  expect((await get('/sales.csv', {}, { key: 'west' })).status).toBe(404);
});

test('a failure reaches the host and not the client, and cleanup runs', async () => {
  const cleanup = vi.fn();
  const { get, errors } = serve([report({ data: () => Promise.reject(new Error('password hunter2')), cleanup })]);
  expect(await (await get('/sales.pdf')).json()).toEqual({ status: 500, title: 'Internal Server Error', reasons: [] });
  expect(errors).toMatchObject([{ code: 'HOOK_FAILED', message: expect.stringContaining('hunter2') }]);
  expect(cleanup).toHaveBeenCalledOnce();
});

test('a failed cleanup is told, and leaves the document whole', async () => {
  const { get, errors } = serve([report({ cleanup: () => Promise.reject(new Error('stuck')) })]);
  expect(await (await get('/sales.json')).json()).toEqual(ROWS);
  expect(errors).toMatchObject([{ stage: 'cleanup' }]);
});

test('nothing is saved, mailed or recorded', async () => {
  const [out, seen] = [folder(), []];
  vi.stubEnv('TALLYPRESS_HISTORY', join(out, 'history'));
  const mail = { from: 'a@example.com', to: 'b@example.com', mailer: `outbox:${out}` };
  const { get } = serve([report({ save: join(out, 'sales.csv'), mail, prepare: ({ dryRun }) => seen.push(dryRun) })]);
  expect(await (await get('/sales.json')).json()).toEqual(ROWS);
  vi.unstubAllEnvs();
  expect([readdirSync(out), seen]).toEqual([[], [true]]);
});

test.for([[[Echo]], [[report(), report()]], [{ a: 'sales' }], [{ a: undefined }], [undefined]])(
  'wrong settings are refused at once: %#',
  async ([reports]) => {
    expect((await failure(() => createHandler({ reports }))).code).toBe('INVALID_DEFINITION');
  },
);
