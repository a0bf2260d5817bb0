import { open } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { quote } from '../choices.js';
import { failureOf, fileError, TallypressError } from '../errors.js';
import { Spool } from '../spool.js';

/** A file's path or `file:` URL, its content as `{ text }` or bytes, or a Node or web stream of it. */
export type Source = string | URL | { text: string } | Uint8Array | ArrayBuffer | AsyncIterable<Uint8Array | string>;

/** Bytes that can be read any number of times, from any position. */
export interface Bytes {
  readonly size: number;
  /** Differs between two openings if the content may. */
  readonly version: string;
  read(position: number, length: number): Promise<Buffer>;
  /** Throws if the content has changed since it was opened. */
  assertUnchanged?(): Promise<void>;
  close(): Promise<void>;
}

/** A chunk is small, so that its rows die young. A read is large, since each is a trip to another thread. */
const [CHUNK_BYTES, READ_BYTES] = [32 * 1024, 256 * 1024];

export async function* chunksOf(bytes: Bytes, start = 0, end = bytes.size): AsyncGenerator<Buffer> {
  for await (const block of blocksOf(bytes, READ_BYTES, start, end))
    for (let from = 0; from < block.length; from += CHUNK_BYTES) yield block.subarray(from, from + CHUNK_BYTES);
}

export async function* blocksOf(bytes: Bytes, size: number, start = 0, end = bytes.size): AsyncGenerator<Buffer> {
  // Many passes end within their first chunk.
  const read = (at: number, length: number) => bytes.read(at, Math.min(length, end - at));
  let ahead: Promise<Buffer> | undefined;
  try {
    for (let at = start, length = CHUNK_BYTES; at < end; at += length, length = size) {
      const block = await (ahead ?? read(at, length));
      // The next block is fetched while this one is used.
      ahead = at > start && at + length < end ? read(at + length, size) : undefined;
      ahead?.catch(() => {});
      yield block;
    }
  } finally {
    // The file must not be closed under a read.
    await ahead?.catch(() => {});
  }
  await bytes.assertUnchanged?.();
}

/** The source's file, if it is one, and a function that opens it. A stream is spooled on the first call. */
export function byteSource(source: Source): { file?: string; open(): Promise<Bytes> } {
  if (typeof source === 'string' || source instanceof URL) {
    const file = pathOf(source);
    let piped: Promise<Bytes> | undefined;
    return { file, open: () => piped ?? openFile(file, (chunks) => (piped = spooled(chunks))) };
  }
  if (source instanceof Uint8Array) return inMemory(Buffer.from(source.buffer, source.byteOffset, source.length));
  if (source instanceof ArrayBuffer) return inMemory(Buffer.from(source));
  if (typeof source === 'object' && source !== null && Symbol.asyncIterator in source) {
    let spooling: Promise<Bytes> | undefined;
    // A stream that fails before it is read keeps its error for the reader, and must not bring the process down.
    (source as Partial<NodeJS.EventEmitter>).on?.('error', () => {});
    return { open: () => (spooling ??= spooled(source)) };
  }
  if (typeof source?.text === 'string') return inMemory(Buffer.from(source.text));
  throw new TallypressError('INVALID_DATA', `Cannot read ${quote(source)}. Give a path, { text }, bytes or a stream.`);
}

function pathOf(source: string | URL): string {
  const text = String(source);
  if (text.startsWith('file:')) return fileURLToPath(text);
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(text)) {
    throw new TallypressError(
      'FILE_NOT_FOUND',
      `${quote(text)} is no file, and nothing is fetched. Download it, and pass the bytes or the stream.`,
    );
  }
  if (!/[\r\n]/.test(text)) return text;
  throw new TallypressError(
    'FILE_NOT_FOUND',
    `${quote(text)} is no path. To read a string's own content, pass it as { text }.`,
  );
}

function inMemory(buffer: Buffer): { open(): Promise<Bytes> } {
  const read = async (position: number, length: number) => buffer.subarray(position, position + length);
  return { open: async () => ({ size: buffer.length, version: '', read, close: async () => {} }) };
}

async function spooled(chunks: AsyncIterable<Uint8Array | string>): Promise<Bytes> {
  const spool = new Spool();
  try {
    for await (const chunk of chunks) await spool.append(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
  } catch (thrown) {
    spool.close();
    throw failureOf('Reading the stream', thrown);
  }
  return {
    size: spool.size,
    version: '',
    read: (position, length) => spool.read(position, length),
    close: async () => {},
  };
}

async function openFile(file: string, spool: (chunks: AsyncIterable<Buffer>) => Promise<Bytes>): Promise<Bytes> {
  const failed = (cause: unknown): never => {
    throw fileError('read', file, cause);
  };
  const handle = await open(file).catch(failed);
  const status = await handle.stat().catch(failed);
  if (status.isDirectory()) {
    await handle.close();
    failed(Object.assign(new Error('It is a folder.'), { code: 'EISDIR' }));
  }
  if (!status.isFile()) return spool(handle.createReadStream());
  const read = async (position: number, length: number) => {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position).catch(failed);
    return buffer.subarray(0, bytesRead);
  };
  // The start is read several times over, to find the encoding, the separator and the header.
  let head: Promise<Buffer> | undefined;
  return {
    size: status.size,
    version: `${status.ino} ${status.size} ${status.mtimeMs}`,
    async read(position, length) {
      if (position + length > CHUNK_BYTES) return read(position, length);
      head ??= read(0, Math.min(CHUNK_BYTES, status.size));
      return (await head).subarray(position, position + length);
    },
    async assertUnchanged() {
      const { size, mtimeMs } = await handle.stat().catch(failed);
      if (size !== status.size || mtimeMs !== status.mtimeMs)
        failed(new Error('it changed while it was being read. Try again'));
    },
    close: () => handle.close(),
  };
}
