import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { crc32, createDeflateRaw, type DeflateRaw, deflateRawSync } from 'node:zlib';
import { TallypressError } from '../../format.js';

/** Level 3 packs rows nearly as well as the default, in half the time. */
const LEVEL = 3;
/** Large pieces let the compressing thread work on without waiting for this one. */
const PIECE = 1 << 20;
const [LOCAL, DESCRIPTOR, CENTRAL, END] = [0x04034b50, 0x08074b50, 0x02014b50, 0x06054b50];
const [VERSION, DEFLATED, UTF8_NAME, SIZES_FOLLOW] = [20, 8, 0x800, 0x8];

interface Entry {
  readonly name: Buffer;
  readonly offset: number;
  readonly flags: number;
  crc: number;
  size: number;
  packed: number;
}

/** Little-endian numbers, each after its length in bytes. */
function fields(...numbers: (readonly [bytes: 2 | 4, value: number])[]): Buffer {
  const buffer = Buffer.alloc(numbers.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of numbers) {
    if (value >= 256 ** bytes - 1) {
      const message = 'A sheet or the workbook would pass 4 GB, or have 65,535 parts. Split the data, or write CSV.';
      throw new TallypressError('LIMIT_EXCEEDED', message);
    }
    at = buffer.writeUIntLE(value, at, bytes);
  }
  return buffer;
}

function figures({ crc, packed, size }: Entry): Buffer {
  const buffer = fields([4, 0], [4, packed], [4, size]);
  buffer.writeUInt32LE(crc);
  return buffer;
}

/**
 * A zip file that is written as it goes. One entry at a time may be streamed. It is our own because zip libraries
 * work out the checksum in JavaScript, which takes as long as writing the rows.
 */
export class Archive {
  readonly #write: (chunk: Buffer) => void;
  readonly #day: number;
  readonly #entries: Entry[] = [];
  #offset = 0;
  #open: { entry: Entry; deflate: DeflateRaw } | undefined;

  constructor(now: Date, write: (chunk: Buffer) => void) {
    const year = Math.min(127, Math.max(0, now.getUTCFullYear() - 1980));
    this.#day = (year << 9) | ((now.getUTCMonth() + 1) << 5) | now.getUTCDate();
    this.#write = write;
  }

  add(path: string, content: string | Buffer): void {
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    const packed = deflateRawSync(bytes, { level: LEVEL });
    this.#begin(path, { flags: UTF8_NAME, crc: crc32(bytes), size: bytes.length, packed: packed.length });
    this.#put(packed);
  }

  open(path: string): void {
    const entry = this.#begin(path, { flags: UTF8_NAME | SIZES_FOLLOW, crc: 0, size: 0, packed: 0 });
    const deflate = createDeflateRaw({ level: LEVEL, chunkSize: PIECE, highWaterMark: 2 * PIECE } as object);
    deflate.on('data', (chunk: Buffer) => {
      entry.packed += chunk.length;
      this.#put(chunk);
    });
    this.#open = { entry, deflate };
  }

  /** Adds to the open entry, and waits if compression has fallen behind. */
  async append(content: string | Buffer): Promise<void> {
    if (!this.#open) return;
    const { entry, deflate } = this.#open;
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    entry.crc = crc32(bytes, entry.crc);
    entry.size += bytes.length;
    // The next piece is handed to the thread only when the event loop turns.
    await (deflate.write(bytes) ? setImmediate() : once(deflate, 'drain'));
  }

  async close(): Promise<void> {
    if (!this.#open) return;
    const { entry, deflate } = this.#open;
    await once(deflate.end(), 'end');
    this.#open = undefined;
    this.#put(fields([4, DESCRIPTOR]), figures(entry));
  }

  end(): void {
    const [start, count] = [this.#offset, this.#entries.length];
    for (const entry of this.#entries) {
      const place = fields([2, 0], [2, 0], [2, 0], [4, 0], [4, entry.offset]);
      this.#put(fields([4, CENTRAL], [2, VERSION]), this.#description(entry), place, entry.name);
    }
    this.#put(fields([4, END], [2, 0], [2, 0], [2, count], [2, count], [4, this.#offset - start], [4, start], [2, 0]));
  }

  dispose(): void {
    this.#open?.deflate
      .destroy(new TallypressError('ABORTED', 'Stopped: the workbook was given up.'))
      .on('error', () => {});
    this.#open = undefined;
  }

  #begin(path: string, known: Omit<Entry, 'name' | 'offset'>): Entry {
    const entry = { ...known, name: Buffer.from(path), offset: this.#offset };
    this.#entries.push(entry);
    this.#put(fields([4, LOCAL]), this.#description(entry), entry.name);
    return entry;
  }

  /** What an entry's two headers have in common. Its time is noon. */
  #description(entry: Entry): Buffer {
    const kind = fields([2, VERSION], [2, entry.flags], [2, DEFLATED], [2, 12 << 11], [2, this.#day]);
    return Buffer.concat([kind, figures(entry), fields([2, entry.name.length], [2, 0])]);
  }

  #put(...chunks: Buffer[]): void {
    for (const chunk of chunks) {
      this.#offset += chunk.length;
      this.#write(chunk);
    }
  }
}
