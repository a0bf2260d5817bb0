import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { refusal } from './refusal.js';

/** A listener for `node:http`, and middleware for Express. */
export type NodeListener = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

/** `answer` gives undefined for a path that is not ours, and never rejects. */
export function nodeListener(
  answer: (request: Request, incoming: IncomingMessage) => Promise<Response | undefined>,
): NodeListener {
  const serve = async (incoming: IncomingMessage, outgoing: ServerResponse, next?: () => void) => {
    const left = new AbortController();
    const leave = () => outgoing.writableFinished || left.abort(new Error('the client has left.'));
    // Slow middleware before us may have outlasted the client.
    if (outgoing.destroyed) return;
    outgoing.once('close', leave);
    const request = webRequest(incoming, left.signal);
    const found = request && (await answer(request, incoming));
    if (!found && next) return next();
    const response = found ?? refusal(request ? 404 : 400);
    outgoing.statusCode = response.status;
    for (const [name, value] of response.headers) {
      if (name === 'vary' || name === 'set-cookie') outgoing.appendHeader(name, value);
      else outgoing.setHeader(name, value);
    }
    if (response.body) await pipeline(response.body, outgoing);
    else outgoing.end();
  };
  // A broken connection is how a client learns that a document is not whole. The host has been told already.
  return (incoming, outgoing, next) => void serve(incoming, outgoing, next).catch(() => outgoing.destroy());
}

/** Undefined for what the web's Request cannot hold, such as TRACE or a malformed Host. */
function webRequest(
  { method = 'GET', url = '/', headers, socket }: IncomingMessage,
  signal: AbortSignal,
): Request | undefined {
  try {
    // The origin is parsed alone, so that a Host header cannot supply a path.
    const host = headers.host ?? headers[':authority'] ?? 'localhost';
    const { origin } = new URL(`${'encrypted' in socket ? 'https' : 'http'}://${host}`);
    const fields = Object.entries(headers).filter(([name]) => !name.startsWith(':'));
    return new Request(url.startsWith('/') ? origin + url : url, {
      method,
      headers: fields.map(([name, value]): [string, string] => [name, String(value)]),
      signal,
    });
  } catch {
    return undefined;
  }
}
