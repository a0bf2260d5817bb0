import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { SaxesParser } from 'saxes';
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from 'yauzl';
import { messageOf, TallypressError } from '../../errors.js';
import { heapWatch } from '../../heap.js';
import { type Bytes, chunksOf } from '../bytes.js';
import type { Origin } from '../origin.js';

/** Is told an XML part's elements, with no namespace prefixes, which differ from one program to the next. */
export interface XmlListener {
  open?(name: string, attributes: Record<string, string>): void;
  /** `text` is what stood since the last tag. */
  close?(name: string, text: string): void;
}

class BytesReader extends RandomAccessReader {
  constructor(private readonly bytes: Bytes) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(chunksOf(this.bytes, start, end), { objectMode: false });
  }
}

/** No program nests a workbook's XML nearly so deep. */
const DEEPEST = 100;
/** Of a row: worksheet, sheetData, row. */
const ROW_DEPTH = 3;

const local = (name: string) => name.slice(name.indexOf(':') + 1);

/** The zip file of a workbook. */
export class Package {
  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
    private readonly origin: Origin,
  ) {}

  static async open(bytes: Bytes, origin: Origin): Promise<Package> {
    try {
      const zip = await fromRandomAccessReaderPromise(new BytesReader(bytes), bytes.size, { autoClose: false });
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      // yauzl stops a part that unpacks to more than it claims, so the claims can be trusted.
      const size = [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
      if (size > origin.limits.unpackedSize)
        throw origin.overLimit('unpackedSize', `the workbook unpacks to ${size} bytes`, 'Save the sheet as CSV');
      return new Package(zip, entries, origin);
    } catch (cause) {
      throw damaged(origin, cause);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** A part's text in pieces. */
  async *text(path: string): AsyncGenerator<string> {
    try {
      const entry = this.entries.get(path.toLowerCase());
      if (!entry) throw new Error(`${path} is missing`);
      const decoder = new TextDecoder();
      for await (const chunk of await this.zip.openReadStreamPromise(entry))
        yield decoder.decode(chunk as Buffer, { stream: true });
    } catch (cause) {
      throw damaged(this.origin, cause);
    }
  }

  /** Parses a part, and yields after each piece so that the listener's findings can be passed on. */
  async *parse(path: string, listener: XmlListener): AsyncGenerator<void> {
    const parser = new SaxesParser({ position: false, xmlns: false });
    let text = '';
    let [depth, sinceRow] = [0, 0];
    const addText = (more: string) => {
      text += more;
    };
    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > DEEPEST) throw damaged(this.origin, `${path} is nested too deeply`);
      text = '';
      listener.open?.(local(name), attributes);
    });
    parser.on('text', addText);
    parser.on('cdata', addText);
    parser.on('closetag', ({ name }) => {
      if (depth-- <= ROW_DEPTH) sinceRow = 0;
      listener.close?.(local(name), text);
    });
    parser.on('error', (cause) => {
      throw damaged(this.origin, cause);
    });
    for await (const piece of this.text(path)) {
      this.origin.checkRowSize(sinceRow);
      sinceRow += piece.length;
      yield void parser.write(piece);
    }
    parser.close();
  }

  /** For a part whose content is kept in memory, such as the shared strings. `held` counts the entries kept so far. */
  async read(path: string | undefined, listener: XmlListener, held = () => 0): Promise<void> {
    if (path === undefined) return;
    const size = this.entries.get(path.toLowerCase())?.uncompressedSize ?? 0;
    if (size > this.origin.limits.sharedStrings) {
      const what = `${path} unpacks to ${size} bytes that must be held in memory`;
      throw this.origin.overLimit('sharedStrings', what, 'Save the sheet as CSV');
    }
    const { file } = this.origin;
    const what = `${file ?? 'The workbook'} has too much in ${path} to hold in memory`;
    const watch = heapWatch({ what, remedy: 'Save the sheet as CSV', file }, 'entries');
    for await (const _ of this.parse(path, listener)) watch(held());
  }

  /** What a part refers to. Each `type` is the last word of the relationship's name, such as `styles`. */
  async relations(part: string): Promise<{ id: string; type: string; path: string }[]> {
    const [folder, found] = [posix.dirname(part), [] as { id: string; type: string; path: string }[]];
    const path = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
    await this.read(this.has(path) ? path : undefined, {
      open(_name, { Id: id = '', Type: type, Target: target = '' }) {
        if (type) found.push({ id, type: posix.basename(type), path: posix.resolve('/', folder, target).slice(1) });
      },
    });
    return found;
  }
}

function damaged(origin: Origin, cause: unknown): TallypressError {
  if (cause instanceof TallypressError) return cause;
  return origin.error(
    `the workbook is damaged or cut short (${messageOf(cause).split('\n')[0]}). Save it again as XLSX.`,
    {},
    'INVALID_FILE',
    cause,
  );
}
