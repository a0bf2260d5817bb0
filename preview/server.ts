import { once } from 'node:events';
import { access, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileError, messageOf, TallypressError } from '../src/errors.js';
import { assertShape } from '../src/shape.js';
import { listAssets, mediaTypeOf } from './assets.js';
import { isPath, type Question, questionShape, type Target } from './protocol.js';
import { Renderers } from './renderers.js';
import { Watcher } from './watcher.js';

const [FIRST_PORT, PORTS_TRIED] = [4720, 100];
const LONGEST_QUESTION = 1 << 20;

const HEADERS = {
  // The frames inherit this policy, so a report's HTML can load nothing from elsewhere either.
  'content-security-policy':
    "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; " +
    "img-src 'self' data: blob:; font-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

export async function startPreview(target: Target, port: number | undefined): Promise<{ url: string; close(): void }> {
  for (const file of [target.file, target.template]) {
    if (file === undefined || !isPath(file)) continue;
    await access(file).catch((cause: unknown) => {
      throw fileError('read', file, cause);
    });
  }
  const assets = listAssets();
  const server = createServer();
  const bound = await listen(server, port);
  const pages = new Set<ServerResponse>();
  const renderers = new Renderers(target, (sighting) => watcher.add(sighting));
  const watcher = new Watcher(refresh);

  function refresh() {
    renderers.forget();
    for (const page of pages) page.write('data: changed\n\n');
  }

  async function route(request: IncomingMessage, response: ServerResponse) {
    if (!isOwn(request, bound)) return reply(response, 403, `Open http://127.0.0.1:${bound}/ from the address bar.`);
    const [path = ''] = (request.url ?? '').split('?');
    const asset = request.method === 'GET' && assets.get(path);
    if (asset) return reply(response, 200, await readFile(asset), mediaTypeOf(asset));
    switch (`${request.method} ${path}`) {
      case 'GET /changes':
        response.writeHead(200, { ...HEADERS, 'content-type': 'text/event-stream' }).write('retry: 500\n\n');
        pages.add(response.on('close', () => pages.delete(response)));
        return;
      case 'POST /refresh':
        refresh();
        return reply(response, 204, '');
      case 'POST /render':
        return render(renderers, request, response);
      default:
        return reply(response, 404, 'The preview serves only its own page.');
    }
  }

  server.on('request', (request, response) =>
    route(request, response).catch((error: unknown) =>
      reply(response, error instanceof TallypressError ? 400 : 500, messageOf(error)),
    ),
  );
  return {
    url: `http://127.0.0.1:${bound}/`,
    close() {
      watcher.close();
      renderers.close();
      server.close().closeAllConnections();
    },
  };
}

async function listen(server: Server, asked: number | undefined): Promise<number> {
  for (let port = asked ?? FIRST_PORT; ; port++) {
    try {
      await once(server.listen(port, '127.0.0.1'), 'listening');
      return (server.address() as AddressInfo).port;
    } catch (cause) {
      const busy = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
      if (busy && asked === undefined && port < FIRST_PORT + PORTS_TRIED) continue;
      const reason = busy ? 'is in use' : `cannot be opened (${messageOf(cause)})`;
      throw new TallypressError('INVALID_OPTIONS', `Port ${port} ${reason}. Choose another with --port.`, { cause });
    }
  }
}

/** Any site can make a browser call this machine: under its own name (DNS rebinding), or under ours. */
function isOwn({ headers }: IncomingMessage, port: number): boolean {
  const { host = '', origin = `http://${host}`, 'sec-fetch-site': site = 'none' } = headers;
  const named = ['127.0.0.1', 'localhost'].some((name) => host === new URL(`http://${name}:${port}`).host);
  return named && origin === `http://${host}` && (site === 'none' || site === 'same-origin');
}

async function render(renderers: Renderers, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const left = new AbortController();
  response.on('close', () => left.abort());
  const answer = await renderers.ask(await questionOf(request), left.signal);
  if (!answer) return reply(response, 204, '');
  if (!answer.download) return reply(response, 200, JSON.stringify(answer), 'application/json');
  response.setHeader('content-disposition', `attachment; filename*=UTF-8''${encodeURIComponent(answer.download.name)}`);
  reply(response, 200, answer.download.bytes, 'application/octet-stream');
}

async function questionOf(request: IncomingMessage): Promise<Question> {
  let body = '';
  for await (const chunk of request.setEncoding('utf8')) if (body.length < LONGEST_QUESTION) body += chunk;
  let question: unknown;
  try {
    question = JSON.parse(body);
  } catch (cause) {
    throw new TallypressError('INVALID_OPTIONS', 'The request must be JSON of at most 1 MB.', { cause });
  }
  assertShape(questionShape, question, 'request');
  return question as Question;
}

function reply(
  response: ServerResponse,
  status: number,
  body: string | Uint8Array,
  type = 'text/plain; charset=utf-8',
) {
  response.writeHead(status, { ...HEADERS, 'content-type': type }).end(body);
}
