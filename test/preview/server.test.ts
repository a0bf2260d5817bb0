import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { tallypress } from '../support/calls.ts';
import { folder } from '../support/folder.ts';
import { preview, SALES } from './support.ts';

test('it serves its own page to its own page, and nothing else to anyone', async () => {
  const { url, cwd } = await preview({ 'sales.csv': SALES }, ['sales.csv']);
  const { hostname, port } = new URL(url);
  expect(hostname).toBe('127.0.0.1');
  const call = async (path, headers = {}, body) => {
    const [response] = await once(
      request({ hostname, port, path, headers, method: body ? 'POST' : 'GET' }).end(body),
      'response',
    );
    await text(response);
    return response.statusCode;
  };
  const question = (more) => JSON.stringify({ tab: 'csv', choices: {}, ...more });
  for (const path of ['/', '/main.js', '/pdfjs/pdf.mjs', '/fonts/bold.ttf']) expect(await call(path), path).toBe(200);
  expect(await call('/', { host: `localhost:${port}` })).toBe(200);
  const foreign = [
    { host: `example.test:${port}` },
    { host: `localhost.example.test:${port}` },
    { origin: 'http://example.test' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
  ];
  for (const headers of foreign) {
    expect(await call('/', headers)).toBe(403);
    expect(await call('/render', headers, question())).toBe(403);
  }
  for (const path of [
    '/sales.csv',
    `${cwd}/sales.csv`,
    '/../package.json',
    '/pdfjs/fonts/../../package.json',
    '/%2e%2e/x',
  ])
    expect(await call(path), path).toBe(404);
  for (const body of ['{', 'null', question({ tab: 'png' }), question({ choices: { file: 'package.json' } })])
    expect(await call('/render', {}, body), body).toBe(400);

  const second = await tallypress(['preview', '--port', port], { cwd });
  expect([second.status, second.stderr]).toEqual([1, `error: Port ${port} is in use. Choose another with --port.\n`]);
});

test('a missing file and a wrong port are refused at once', async () => {
  const cwd = folder();
  expect((await tallypress(['preview', 'gone.csv'], { cwd })).stderr).toContain('There is no file "gone.csv"');
  expect((await tallypress(['preview', '--port', '70000'], { cwd })).status).toBe(2);
});
