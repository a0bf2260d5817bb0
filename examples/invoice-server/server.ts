import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { TallypressError } from 'tallypress';
import { Invoice, type InvoiceData } from 'tallypress/documents';

type Find = (number: string) => InvoiceData | undefined | Promise<InvoiceData | undefined>;

/** Serves `/invoices/NUMBER.FORMAT?language=de`. Checking who may see which invoice is up to `find`. */
export function invoiceServer(find: Find, log: (error: unknown) => void = console.error): Server {
  return createServer((request, response) => {
    answer(find, request, response).catch((error: unknown) => {
      log(error);
      const asked =
        error instanceof TallypressError && (error.code === 'INVALID_OPTIONS' || error.code === 'UNKNOWN_FORMAT');
      if (response.headersSent) response.destroy();
      else
        response
          .writeHead(asked ? 400 : 500, { 'content-type': 'text/plain; charset=utf-8' })
          .end(asked ? error.message : 'The invoice could not be made.');
    });
  });
}

async function answer(find: Find, request: IncomingMessage, response: ServerResponse): Promise<void> {
  // A client that hangs up stops its render.
  const gone = new AbortController();
  response.on('close', () => gone.abort(new Error('the client has gone.')));

  const url = new URL(request.url ?? '/', 'http://localhost');
  const [, number = '', format = ''] = /^\/invoices\/([\w-]+)\.(\w+)$/.exec(url.pathname) ?? [];
  const data = number ? await find(number) : undefined;
  if (!data) return void response.writeHead(404).end('There is no such invoice.');

  const options = Object.fromEntries(url.searchParams);
  const { headers, body } = await Invoice.response(format, {
    data,
    options,
    filename: `${number}.${format}`,
    signal: gone.signal,
  });
  response.writeHead(200, Object.fromEntries(headers));
  await pipeline(body ? Readable.fromWeb(body) : [], response);
}
