import { isAscii, isUtf8, transcode } from 'node:buffer';
import { lazyPackage } from '../lazy.js';
import { type Bytes, blocksOf, chunksOf } from './bytes.js';
import type { Origin } from './origin.js';

const iconv = lazyPackage<typeof import('iconv-lite')>('iconv-lite');

const ENCODING_OPTION = 'Name the right one with `encoding` (--encoding).';

/** Checking is so quick that it would mostly wait for smaller blocks. */
const CHECKED_BYTES = 1024 * 1024;

const MARKS = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
] as const;

/** Settles the encoding: the given one, the marked one, UTF-8 if every byte fits, and otherwise Windows-1252. */
export async function detectEncoding(bytes: Bytes, given: string | undefined, origin: Origin): Promise<string> {
  if (given !== undefined && !/^utf-?8$/i.test(given)) {
    if (iconv().encodingExists(given)) return given;
    throw origin.error(`there is no encoding "${given}". Try utf-8, utf-16le or windows-1252.`, {}, 'INVALID_OPTIONS');
  }
  const head = await bytes.read(0, Math.min(bytes.size, 4096));
  const wide = MARKS.find(([, mark]) => mark.every((byte, at) => head[at] === byte))?.[0] ?? unmarkedUtf16(head);
  if (wide && given === undefined) return wide;
  if (head.includes(0)) {
    const line = head.subarray(0, head.indexOf(0)).filter((byte) => byte === 10).length + 1;
    throw origin.error(
      `there is a NUL byte here, so this is no text file, or one in an unusual encoding. ${ENCODING_OPTION}`,
      { line },
    );
  }
  const fault = await firstNonUtf8(bytes);
  if (!fault) return 'utf-8';
  if (given !== undefined || fault.mixed) {
    throw origin.error(
      `these bytes are not UTF-8${given ? '' : ', though others in the file are'}. Save the file in one encoding. ${given ? '' : ENCODING_OPTION}`.trim(),
      fault,
    );
  }
  origin.warn(
    'GUESSED_ENCODING',
    `this is not UTF-8, so the encoding is taken to be Windows-1252. If letters look wrong: ${ENCODING_OPTION}`,
    { line: fault.line },
  );
  return 'windows-1252';
}

/** Separators, digits and line ends have a zero byte in UTF-16, always on the same side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = (side: number) => head.filter((byte, at) => byte === 0 && at % 2 === side).length;
  if (!head.includes(0)) return undefined;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < head.length / 10 || Math.min(even, odd) * 20 > Math.max(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function firstNonUtf8(bytes: Bytes): Promise<{ line: number; mixed: boolean } | undefined> {
  let valid = true;
  for await (const piece of wholeCharacters(blocksOf(bytes, CHECKED_BYTES))) valid &&= isUtf8(piece);
  if (valid) return undefined;
  let [line, faultLine, good, bad] = [1, 0, 0, 0];
  for await (const piece of wholeCharacters(chunksOf(bytes))) {
    for (let at = 0; at < piece.length; line++) {
      const end = piece.indexOf(10, at);
      const text = piece.subarray(at, end < 0 ? undefined : end);
      if (!isUtf8(text)) [faultLine, bad] = [faultLine || line, bad + 1];
      else if (!isAscii(text)) good++;
      if (end < 0) break;
      at = end + 1;
    }
  }
  // Now and then a line of Windows-1252 is valid UTF-8 by chance.
  return { line: faultLine, mixed: good * 50 > bad };
}

/** Chunks that do not end inside a UTF-8 sequence. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const piece = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let end = piece.length;
    for (let back = 1; back <= 3 && end === piece.length; back++)
      if ((piece[piece.length - back] ?? 0) >= 0xc0) end -= back;
    rest = piece.subarray(end);
    yield piece.subarray(0, end);
  }
  yield rest;
}

/** For whole characters. By way of UTF-16 is several times faster than Node's own decoding, once one is not ASCII. */
const UTF_8 = {
  write(chunk: Buffer): string {
    try {
      return isAscii(chunk) ? chunk.toString() : transcode(chunk, 'utf8', 'utf16le').toString('utf16le');
    } catch {
      // The file has changed since it was checked, which the end of the pass reports.
      return chunk.toString();
    }
  },
  end: () => '',
};

/** The decoded text in pieces, without its byte-order mark. */
export async function* textOf(bytes: Bytes, encoding: string, origin: Origin): AsyncGenerator<string> {
  const decoder = encoding === 'utf-8' ? UTF_8 : iconv().getDecoder(encoding as 'utf8');
  const checked = (text: string) => {
    if (!text.includes('\ufffd') || /^utf/i.test(encoding)) return text;
    throw origin.error(`some bytes mean nothing in the encoding ${encoding}. ${ENCODING_OPTION}`);
  };
  let fenced: boolean | undefined;
  for await (const chunk of encoding === 'utf-8' ? wholeCharacters(chunksOf(bytes)) : chunksOf(bytes)) {
    let text = checked(decoder.write(chunk));
    if (fenced === undefined) text = text.replace(/^\ufeff+/, '');
    // Text that was copied from a chat or a README may still have its code fence.
    fenced ??= /^```\w*\r?\n/.test(text);
    yield fenced ? text.replace(/^```\w*$/gm, '') : text;
  }
  yield checked(decoder.end() ?? '');
}
