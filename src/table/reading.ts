import { failureOf, TallypressError, throwIfAborted } from '../errors.js';
import type { Limits } from '../limits.js';
import { isPlainObject } from '../shape.js';
import type { AnyRow, Column } from '../values/column.js';
import type { WarningHandler } from '../warnings.js';
import { type FromOptions, ObjectRows } from './object-rows.js';
import type { StepMaker } from './steps/step.js';
import type { TableData } from './table.js';

export type Batch = readonly AnyRow[];

/** Rows travel in batches of about this many, and a stream's types and widths come from its first. */
export const BATCH_ROWS = 1000;

export interface ReadContext {
  readonly warn: WarningHandler;
  readonly signal?: AbortSignal | undefined;
}

/** One pass over some rows. Whoever opens it must close it. */
export interface Reading {
  readonly columns: readonly Column[];
  readonly batches: AsyncIterable<Batch> | Iterable<Batch>;
  /** A further pass that has no side effects, for sizing columns. Files and tables have one; cursors do not. */
  readonly survey?: Survey | undefined;
  /** In place of `batches`: rows that may lack any column but these, from a source that saves work by that. */
  narrowed?(columns: readonly string[]): AsyncIterable<Batch>;
  /** Grand totals that came with the rows, by column. */
  readonly totals?: AnyRow | undefined;
  /** Whether each batch should be shown as soon as it comes, with no reading ahead. */
  readonly live?: boolean | undefined;
  /** Those that the source was given. They hold wherever its rows are collected. */
  readonly limits?: Limits | undefined;
  /** The file that the rows come from, for messages. */
  readonly file?: string | undefined;
  close(): Promise<void>;
}

interface Survey {
  batches(): AsyncIterable<Batch> | Iterable<Batch>;
  /** False when it may hold more rows, or fewer columns, than the reading itself. */
  readonly exact: boolean;
}

export type Opener = (context: ReadContext) => Promise<Reading>;

/** Gives at least one batch, so that a filter that passes nothing still lets its reader pause. */
function* inBatches(rows: Batch): Generator<Batch> {
  if (rows.length <= 2 * BATCH_ROWS) yield rows;
  else for (let at = 0; at < rows.length; at += BATCH_ROWS) yield rows.slice(at, at + BATCH_ROWS);
}

export function tableReading({ columns, rows, totals }: TableData): Reading {
  const batches = () => inBatches(rows);
  return { columns, totals, batches: batches(), survey: { batches, exact: true }, close: async () => {} };
}

/** Reads ahead until it has `BATCH_ROWS` rows, and gives those rows and a reading that still starts with them. */
export async function peek(reading: Reading): Promise<{ first: Batch; reading: Reading }> {
  const source = iteratorOf(reading.batches);
  let first: Batch = [];
  let done = false;
  while (!done && first.length < (reading.live ? 1 : BATCH_ROWS)) {
    const next = await source.next();
    if (next.done) done = true;
    else first = first.concat(next.value);
  }
  async function* batches() {
    if (first.length > 0) yield first;
    for (let next = done ? undefined : await source.next(); next && !next.done; next = await source.next())
      yield next.value;
  }
  const survey = done ? { batches: () => [first], exact: true } : reading.survey;
  const close = async () => {
    await source.return?.();
    await reading.close();
  };
  return {
    first,
    reading: {
      columns: reading.columns,
      batches: batches(),
      survey,
      live: reading.live,
      limits: reading.limits,
      file: reading.file,
      close,
    },
  };
}

/** Runs `use`, and closes the reading if that throws. */
export async function closingOnError<T>(reading: Pick<Reading, 'close'>, use: () => Promise<T> | T): Promise<T> {
  try {
    return await use();
  } catch (error) {
    await reading.close();
    throw error;
  }
}

/** Puts a step behind a source. */
export function withStep(open: Opener, make: StepMaker): Opener {
  return async (context) => {
    const source = await open(context);
    return closingOnError(source, async () => {
      const step = make({ columns: source.columns, warn: context.warn, isBlank: () => false });
      // A computed column takes its type from the first rows, so those must be there before the columns are.
      const { reading } = await peek(source);
      const input = iteratorOf(reading.batches);
      const next = await input.next();
      const first = step.apply(next.done ? [] : next.value);
      async function* batches() {
        yield* inBatches(first);
        while (!step.satisfied?.()) {
          const batch = await input.next();
          if (batch.done) break;
          yield* inBatches(step.apply(batch.value));
        }
        yield* inBatches(step.finish?.() ?? []);
      }
      const { survey } = reading;
      async function* sketches() {
        for await (const batch of survey?.batches() ?? []) yield step.sketch?.(batch) ?? batch;
      }
      // A step that stops early should not cost a pass over all that it leaves unread.
      const sketch =
        survey && !step.satisfied ? { batches: sketches, exact: survey.exact && step.exact === true } : undefined;
      const { live, limits, file, close } = reading;
      return { columns: step.columns(), batches: batches(), survey: sketch, live, limits, file, close };
    });
  };
}

const consumed = new WeakSet<object>();

/** Reads an iterable or async iterable of objects. With `live`, each is a batch of its own. */
export function objectOpener(
  objects: Iterable<object> | AsyncIterable<object>,
  options: FromOptions,
  live = false,
): Opener {
  return async (context) => {
    const source = iteratorOf(objects);
    if (consumed.has(objects)) {
      const message =
        'These rows come from a source that can be read only once, and it has been. Call toTable() to keep them.';
      throw new TallypressError('STREAM_CONSUMED', message);
    }
    if ('next' in objects || Symbol.asyncIterator in objects) consumed.add(objects);
    const reader = new ObjectRows(options.types, options.onWarning ?? context.warn);
    let done = false;
    const nextBatch = async () => {
      const taken: object[] = [];
      try {
        while (taken.length < (live ? 1 : BATCH_ROWS) && !done) {
          const step = source.next();
          const next = 'then' in step ? await step : step;
          if (next.done) done = true;
          // A source may refill one object for every row, so each is copied at once.
          else taken.push(isPlainObject(next.value) ? { ...next.value } : next.value);
          throwIfAborted(context.signal);
        }
      } catch (thrown) {
        throw failureOf('Reading the rows', thrown);
      }
      return reader.take(taken);
    };
    const close = async () => {
      if (done) return;
      done = true;
      await source.return?.();
    };
    const first = await closingOnError({ close }, nextBatch);
    async function* batches() {
      yield first;
      while (!done) yield await nextBatch();
    }
    return { columns: reader.columns, batches: batches(), live, close };
  };
}

function iteratorOf<T>(items: Iterable<T> | AsyncIterable<T>): Iterator<T> | AsyncIterator<T> {
  return Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
}
