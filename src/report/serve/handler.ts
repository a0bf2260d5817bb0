import { loadProject } from '../../config.js';
import { failureOf } from '../../errors.js';
import { findFormat } from '../../render/format.js';
import { now } from '../../values/time.js';
import { essenceOf, negotiate } from './negotiate.js';
import { type NodeListener, nodeListener } from './node.js';
import { permit } from './permit.js';
import { refusal } from './refusal.js';
import { type HandlerSettings, type Served, servedBy } from './settings.js';

interface Handler<Context = unknown> {
  /** It never rejects. `context` is passed on to `authorize`. */
  (request: Request, context?: Context): Promise<Response>;
  /** The same for `node:http` and Express. Given a `next`, it passes on the paths that it does not serve. */
  readonly node: NodeListener;
}

interface Route {
  readonly name: string;
  readonly served: Served;
  readonly extension: string | undefined;
}

const FORMATS = ['html', 'pdf', 'xlsx', 'csv', 'json', 'text'];

/**
 * Serves chosen reports and controllers at `/NAME.EXTENSION?OPTION=VALUE`. It never saves, mails or writes history.
 * Authentication is the host's: with no `authorize`, anyone who reaches the handler is served.
 *
 * @example
 * const handler = createHandler({ reports: [report] });
 * createServer(handler.node).listen(3000, 'localhost');
 */
export function createHandler<Context = unknown>(settings: HandlerSettings<Context>): Handler<Context> {
  const all = servedBy(settings);
  const {
    formats = FORMATS,
    basePath = '/',
    authorize,
    onError = (error) => console.error(error),
    onWarning,
  } = settings;
  const prefix = new URL(basePath, 'http://localhost').pathname.replace(/\/?$/, '/');

  async function respond(
    { name, served, extension }: Route,
    request: Request,
    context: Context,
    tell: (error: unknown) => void,
  ) {
    if (request.method !== 'GET' && request.method !== 'HEAD') return refusal(405, [], { allow: 'GET, HEAD' });
    const permitted = await permit(served, { request, name, context }, authorize);
    if ('headers' in permitted) return permitted;
    await loadProject();
    // What runs a report loads on first use, as it does for `run`.
    const { deliver } = await import('./deliver.js');
    const offers = formats.map(findFormat);
    const order = { ...permitted, served, time: now(), onWarning, onCleanupError: tell };
    if (extension !== undefined) {
      const format = offers.find(({ extensions }) => extensions.includes(extension));
      if (format) return deliver(order, name, format, request, tell);
      return refusal(404, [`The extensions are: ${offers.flatMap(({ extensions }) => extensions).join(', ')}.`]);
    }
    const format = negotiate(request.headers.get('accept'), offers);
    const response = format
      ? await deliver(order, name, format, request, tell)
      : refusal(406, [`The types are: ${offers.map(({ mediaType }) => essenceOf(mediaType)).join(', ')}.`]);
    response.headers.set('vary', 'accept');
    return response;
  }

  async function answer(request: Request, context: unknown): Promise<Response | undefined> {
    const route = routeOf(new URL(request.url).pathname, prefix, all);
    if (!route) return undefined;
    // A logger that fails must not take the server with it.
    const report = async (error: unknown) => onError(failureOf(`Serving "${route.name}"`, error), request);
    const tell = (error: unknown) => void report(error).catch(console.error);
    return respond(route, request, context as Context, tell).catch((error: unknown) => {
      tell(error);
      return refusal(500);
    });
  }

  const handler = async (request: Request, context?: Context) => {
    const response = (await answer(request, context)) ?? refusal(404);
    return request.method === 'HEAD'
      ? new Response(null, { status: response.status, headers: response.headers })
      : response;
  };
  return Object.assign(handler, { node: nodeListener(answer) });
}

function routeOf(path: string, prefix: string, all: ReadonlyMap<string, Served>): Route | undefined {
  const rest = path.startsWith(prefix) ? decoded(path.slice(prefix.length)) : undefined;
  if (rest === undefined) return undefined;
  // A name may itself hold a dot.
  const dot = all.has(rest) ? -1 : rest.lastIndexOf('.');
  const name = dot < 0 ? rest : rest.slice(0, dot);
  const served = all.get(name);
  return served && { name, served, extension: dot < 0 ? undefined : rest.slice(dot + 1).toLowerCase() };
}

function decoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text);
  } catch {
    return undefined;
  }
}
