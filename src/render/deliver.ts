import { once } from 'node:events';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { pluginsLoaded } from '../config.js';
import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import { DraftFile } from './draft-file.js';
import { type Format, type FormatRef, findFormat, formatOfFile } from './format.js';
import type { Send } from './output.js';

/** A render that has everything but a destination. `signal` stops it when the destination goes away. */
export type Job = (format: Format, send: Send, signal?: AbortSignal) => Promise<void>;

export interface SaveSettings {
  /** By default, the one that the file's extension stands for. */
  format?: FormatRef;
}

export interface ResponseSettings {
  /** The name that a browser offers when saving. */
  filename?: string;
  /** Ask the browser to save the file rather than show it. */
  download?: boolean;
}

export async function toContent(job: Job, ref: FormatRef): Promise<string | Buffer> {
  await pluginsLoaded();
  const format = findFormat(ref);
  const chunks: Buffer[] = [];
  await job(format, (chunk) => void chunks.push(chunk));
  const content = Buffer.concat(chunks);
  return format.binary ? content : content.toString();
}

interface Target extends SaveSettings {
  readonly file: string | URL;
}

export function targetFormat({ file, format }: Target): { path: string; format: Format } {
  const path = file instanceof URL ? fileURLToPath(file) : file;
  assertShape(
    shape.test('the path of a file', (value) => typeof value === 'string' && value !== ''),
    path ?? null,
    'file to save',
  );
  return { path, format: format === undefined ? formatOfFile(path) : findFormat(format) };
}

/** Renders to each file in turn. None of them appears until all are written. */
export async function toFiles(job: Job, targets: readonly Target[]): Promise<void> {
  await pluginsLoaded();
  const drafts = targets.map(targetFormat).map(({ path, format }) => ({ format, file: new DraftFile(path) }));
  try {
    for (const { format, file } of drafts) {
      await job(format, (chunk) => file.write(chunk));
      await file.finish();
    }
    for (const { file } of drafts) await file.publish();
  } catch (error) {
    await Promise.all(drafts.map(({ file }) => file.discard()));
    throw error;
  }
}

/** The render starts when the stream is first read, waits while it is not, and stops when it is destroyed. */
export function toStream(job: Job, ref: FormatRef): Readable {
  const closed = new AbortController();
  let started = false;
  let resume: (() => void) | undefined;
  const send = (chunk: Buffer) =>
    new Promise<void>((resolve) => {
      resume = resolve;
      if (stream.destroyed || stream.push(chunk)) resolve();
    });
  const run = async () => {
    await pluginsLoaded();
    await job(findFormat(ref), send, closed.signal);
    stream.push(null);
  };
  const stream: Readable = new Readable({
    read() {
      resume?.();
      if (started) return;
      started = true;
      run().catch((error: Error) => stream.destroy(error));
    },
    destroy(error, done) {
      closed.abort(new TallypressError('ABORTED', 'Stopped: the reader closed the stream.'));
      resume?.();
      done(error);
    },
  });
  return stream;
}

/** Waits for the first chunk, so that an early failure rejects while the caller can still answer with an error page. */
export async function toResponse(
  job: Job,
  ref: FormatRef,
  { filename, download }: ResponseSettings,
): Promise<Response> {
  assertShape(shape.object({ filename: shape.text, download: shape.boolean }), { filename, download }, 'call');
  await pluginsLoaded();
  const format = findFormat(ref);
  const stream = toStream(job, format);
  await once(stream, 'readable');
  // An error that comes before the body is read stays on the stream, for the reader to find.
  stream.on('error', () => {});
  const chunks = stream[Symbol.asyncIterator]();
  const body = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const next = await chunks.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
      cancel: () => void stream.destroy(),
    },
    { highWaterMark: 0 },
  );
  const headers = new Headers({ 'content-type': format.mediaType, 'x-content-type-options': 'nosniff' });
  if (filename !== undefined || download) headers.set('content-disposition', disposition(filename, download));
  return new Response(body, { headers });
}

/** RFC 6266: a plain name for old clients, and the real one in UTF-8. */
function disposition(filename: string | undefined, download = false): string {
  const kind = download ? 'attachment' : 'inline';
  if (filename === undefined) return kind;
  const plain = filename.replace(/[^\x20-\x7e]|["\\/%]/g, '_');
  if (plain === filename) return `${kind}; filename="${plain}"`;
  const hex = (byte: number) => `%${byte.toString(16).padStart(2, '0').toUpperCase()}`;
  const encoded = filename
    .replace(/[\\/\p{Cc}]/gu, '_')
    .replace(/[^\w.-]+/g, (run) => [...Buffer.from(run)].map(hex).join(''));
  return `${kind}; filename="${plain}"; filename*=UTF-8''${encoded}`;
}
