import { TallypressError } from '../../errors.js';
import { type Job, toResponse } from '../../render/deliver.js';
import type { Format } from '../../render/format.js';
import { dateOf } from '../run.js';
import { safeName } from '../safe-name.js';
import { draw, type Order } from './draw.js';
import { essenceOf } from './negotiate.js';
import { PRIVATE, refusal } from './refusal.js';

/** What a browser can show. Anything else is offered as a download. */
const SHOWN = /^(text\/(html|plain)|application\/(pdf|json)|image\/.*)$/;

/** Streams a document. `tell` gets each error, since the one that breaks the stream says nothing. */
export async function deliver(
  order: Order,
  name: string,
  format: Format,
  request: Request,
  tell: (error: unknown) => void,
) {
  let status: 404 | 499 | 500 | undefined;
  const job: Job = async (_, send, closed) => {
    if (request.method === 'HEAD') return;
    const signal = AbortSignal.any([request.signal, ...(closed ? [closed] : [])]);
    try {
      if (await draw(order, format, send, signal)) return;
      status = 404;
    } catch (error) {
      status = signal.aborted ? 499 : 500;
      if (status === 500) tell(error);
    }
    // Some servers write the message of a stream's error to the client.
    throw new TallypressError(status === 499 ? 'ABORTED' : 'RENDER_FAILED', 'The document is not whole.');
  };
  const { served, key, time } = order;
  const stem = [name, ...(key === undefined ? [] : [key]), dateOf(served, { time })].map(safeName).join('-');
  const filename = [stem, ...format.extensions.slice(0, 1)].join('.');
  try {
    const response = await toResponse(job, format, { filename, download: !SHOWN.test(essenceOf(format.mediaType)) });
    for (const [header, value] of Object.entries(PRIVATE)) response.headers.set(header, value);
    if (status === undefined) return response;
  } catch (error) {
    if (status === undefined) throw error;
  }
  return refusal(status, status === 404 ? ['There are no rows for this key.'] : []);
}
