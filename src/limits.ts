import { type Place, TallypressError } from './errors.js';
import { heapWatch } from './heap.js';
import { type Shape, shape } from './shape.js';

/**
 * The most that is taken of each thing. Past it comes the error `LIMIT_EXCEEDED`. `Infinity` lifts a limit.
 *
 * @example
 * await readTable(upload, { limits: { rows: 50_000, columns: 200 } });
 */
export interface Limits {
  /** Characters in one cell of a file. By default 10,000,000. */
  readonly cellSize?: number;
  /** Of a file, a pivot or a transposed table. By default 20,000. */
  readonly columns?: number;
  /** JSON lists and objects inside one another. By default 1,000. */
  readonly nesting?: number;
  /** Bytes of a workbook once it is unzipped. By default 2,000,000,000. */
  readonly unpackedSize?: number;
  /** Unzipped bytes of a workbook's shared strings, which are held in memory. By default 200,000,000. */
  readonly sharedStrings?: number;
  /** Width × height of a PNG or JPEG. By default 100,000,000. */
  readonly pixels?: number;
  /** Held in memory at once. By default 10,000,000. */
  readonly rows?: number;
  /** Of one dimension of a cube. By default 10,000. */
  readonly bins?: number;
}

export type LimitName = keyof Limits;
export type SettledLimits = Required<Limits>;

const DEFAULTS: SettledLimits = {
  cellSize: 10_000_000,
  columns: 20_000,
  nesting: 1000,
  unpackedSize: 2_000_000_000,
  sharedStrings: 200_000_000,
  pixels: 100_000_000,
  rows: 10_000_000,
  bins: 10_000,
};

const limitShape = shape.either(shape.whole(1), shape.oneOf(Number.POSITIVE_INFINITY));

export const limitsShape: Shape = shape.object(
  Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, limitShape])),
);

let ofProject: Limits | undefined;

/** The config hands its limits over as it loads, so that code which awaits nothing can obey them too. */
export function adoptLimits(limits: Limits | undefined): void {
  ofProject = limits;
}

/** The defaults, under the project's limits, under each of `given` in turn. */
export function settleLimits(...given: (Limits | undefined)[]): SettledLimits {
  const entries = [DEFAULTS, ofProject, ...given].flatMap((limits) => Object.entries(limits ?? {}));
  return Object.fromEntries(entries.filter(([, most]) => most !== undefined)) as SettledLimits;
}

/** A row is held whole while its end is sought, so it has a bound too: its longest cell, and this much beside. */
export const rowSize = ({ cellSize }: SettledLimits): number => cellSize + 32_000_000;

interface Excess extends Place {
  /** What there is too much of, and where, as the start of a sentence. */
  readonly what: string;
  /** What to do in place of raising the limit. */
  readonly remedy: string;
  /** Where the limit can be raised, if not in both usual places. */
  readonly setIn?: string;
}

/** The one way to refuse. */
export function overLimit(name: string, most: number, { what, remedy, setIn, ...place }: Excess): TallypressError {
  const raise = `raise \`limits.${name}\` in ${setIn ?? "the call's options or the config file"}`;
  return new TallypressError('LIMIT_EXCEEDED', `${what}, and the limit is ${most}. ${remedy}, or ${raise}.`, place);
}

const rowLoad = (source: string, file?: string) => ({
  what: `${source} has too many rows to hold in memory`,
  remedy: 'Take fewer, stream them with no sorting',
  file,
});

export const tooManyRows = (most: number, source: string, file?: string): TallypressError =>
  overLimit('rows', most, rowLoad(source, file));

/** For whoever collects rows. It is told their count after each batch, and refuses past `most` or in a full heap. */
export function rowGuard(most: number, source: string, file?: string): (count: number) => void {
  const watch = heapWatch(rowLoad(source, file));
  return (count) => {
    if (count > most) throw tooManyRows(most, source, file);
    watch(count);
  };
}
