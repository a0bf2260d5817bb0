import { quote } from '../choices.js';
import { pluginsLoaded } from '../config.js';
import { TallypressError } from '../errors.js';
import { type Limits, limitsShape, rowGuard, settleLimits } from '../limits.js';
import { pacer } from '../pace.js';
import { assertShape, shape } from '../shape.js';
import type { AnyRow, Column } from '../values/column.js';
import type { TypeSpecs } from '../values/declared.js';
import { emitWarning } from '../warnings.js';
import { breakFinder, GroupIndex } from './group-index.js';
import { assertGroupNames, groupColumns } from './grouping.js';
import { type FromOptions, fromOptionsKeys } from './object-rows.js';
import { Operations } from './operations.js';
import { type Batch, type Opener, objectOpener, type ReadContext, type Reading, withStep } from './reading.js';
import type { ColumnName, NoTypes, RowFrom } from './row-types.js';
import { sliceStep } from './steps/rows.js';
import type { Step, StepMaker } from './steps/step.js';
import { type CheckedSummary, columnSum, Summarizer, type Summary, type SummaryRow, type SumOf } from './summary.js';
import { Table } from './table.js';

const ALONE: ReadContext = { warn: emitWarning };

/**
 * Rows that pass through in flat memory. Operations only describe the work; it happens when the
 * stream is rendered, iterated or reduced. A stream of a file can be read again and again.
 *
 * @example
 * await save(streamTable('huge.csv').filter((row) => row.region === 'North'), 'north.xlsx');
 */
export class RowStream<Row extends object = AnyRow> extends Operations<Row, 'stream'> implements AsyncIterable<Row> {
  /** @internal */
  readonly open: Opener;

  private constructor(open: Opener) {
    super();
    this.open = open;
  }

  /** Streams an iterable or async iterable of objects. Undeclared types come from the first 1,000. */
  static from<Source extends object, const Types extends TypeSpecs = NoTypes>(
    objects: Iterable<Source> | AsyncIterable<Source>,
    options: FromOptions<Types> = {},
  ): RowStream<RowFrom<Source, Types>> {
    assertShape(shape.object(fromOptionsKeys), options, 'options for RowStream.from');
    if (!isIterable(objects)) {
      throw new TallypressError('INVALID_DATA', `RowStream.from needs an iterable of objects, not ${quote(objects)}.`);
    }
    return new RowStream(objectOpener(objects, options));
  }

  /** @internal */
  static of<Row extends object = AnyRow>(open: Opener): RowStream<Row> {
    return new RowStream(open);
  }

  /** The rows from `start` up to, but not including, `end`. The source is read no further. */
  slice(start: number, end?: number): RowStream<Row> {
    return this.step(sliceStep(start, end));
  }

  /** Groups the rows. To render the groups, rows of one group must come together; `summarize` takes any order. */
  groupBy<const By extends ColumnName<Row>>(...by: [By, ...By[]]): GroupedStream<Row, By> {
    assertGroupNames(by);
    return new GroupedStream(this, by);
  }

  /** One row of figures for the whole stream. */
  summarize<const Spec extends Summary<Row>>(
    spec: Spec & CheckedSummary<Row, Spec>,
  ): Promise<Table<SummaryRow<Row, never, Spec>>> {
    return summarize(this.open, [], spec);
  }

  /** The exact sum of a column. */
  async sum<Name extends ColumnName<Row>>(column: Name): Promise<SumOf<Row[Name]>> {
    return (await reduce(this.open, (columns) => columnSum(columns, column))) as SumOf<Row[Name]>;
  }

  /** Reads every row into memory. */
  async toTable(options: { limits?: Limits } = {}): Promise<Table<Row>> {
    assertShape(shape.object({ limits: limitsShape }), options, 'options for toTable');
    await pluginsLoaded();
    return collect(this.open, ALONE, options.limits);
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Row> {
    const reading = await this.open(ALONE);
    try {
      for await (const batch of reading.batches) yield* batch as readonly Row[];
    } finally {
      await reading.close();
    }
  }

  /** @internal */
  step<Next extends object>(make: StepMaker): RowStream<Next> {
    return new RowStream(withStep(this.open, make));
  }
}

/** A stream with the columns that group it. */
export class GroupedStream<Row extends object = AnyRow, By extends keyof Row = ColumnName<Row>> {
  /** @internal */
  constructor(
    readonly rows: RowStream<Row>,
    /** The columns grouped by, outermost first. */
    readonly by: readonly string[],
  ) {}

  /** One row for each innermost group. Memory grows with the groups, not with the rows. */
  summarize<const Spec extends Summary<Row>>(
    spec: Spec & CheckedSummary<Row, Spec>,
  ): Promise<Table<SummaryRow<Row, By, Spec>>> {
    return summarize(this.rows.open, this.by, spec);
  }

  /** @internal The rows, checked to come group by group. */
  get open(): Opener {
    return withStep(this.rows.open, ({ columns }) => contiguityCheck(columns, groupColumns(columns, this.by)));
  }
}

export function isIterable(value: unknown): value is Iterable<object> | AsyncIterable<object> {
  return typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

interface Reducer<Result> {
  /** The only columns that it looks at, if it knows. */
  readonly reads?: readonly string[];
  add(rows: Batch): void;
  result(): Result;
}

export async function reduce<Result>(
  open: Opener,
  start: (columns: readonly Column[], reading: Reading) => Reducer<Result>,
  context = ALONE,
) {
  const reading = await open(context);
  try {
    const reducer = start(reading.columns, reading);
    const pace = pacer(context.signal);
    for await (const batch of (reducer.reads && reading.narrowed?.(reducer.reads)) ?? reading.batches) {
      reducer.add(batch);
      await pace();
    }
    return reducer.result();
  } finally {
    await reading.close();
  }
}

export function collect<Row extends object>(open: Opener, context?: ReadContext, limits?: Limits): Promise<Table<Row>> {
  const start = (columns: readonly Column[], { limits: ofSource, file }: Reading) => {
    const guard = rowGuard(settleLimits(ofSource, limits).rows, file ?? 'The data', file);
    const rows: AnyRow[] = [];
    const add = (batch: Batch) => {
      guard(rows.length + batch.length);
      for (const row of batch) rows.push(row);
    };
    return { add, result: () => Table.of<Row>({ columns, rows }) };
  };
  return reduce(open, start, context);
}

async function summarize<Row extends object>(open: Opener, by: readonly string[], spec: Summary<AnyRow>) {
  return Table.of<Row>(await reduce(open, (columns) => new Summarizer(columns, by, spec)));
}

function contiguityCheck(columns: readonly Column[], by: readonly Column[]): Step {
  const breakAt = breakFinder(by);
  // For each level, the names met so far inside the present outer group.
  const seen = by.map((column) => new GroupIndex<true>([column]));
  let count = 0;
  const check = (row: AnyRow) => {
    count++;
    const first = breakAt(row);
    if (first < 0) return;
    const column = by[first] as Column;
    if (seen[first]?.find(row)) {
      const message =
        `Row ${count} goes back to the group ${quote(row[column.name])} of "${column.name}", which has ended. ` +
        'A stream can be grouped only if it is sorted: sort the source, or read it into a Table.';
      throw new TallypressError('ROWS_NOT_SORTED', message, { column: column.name });
    }
    for (let level = first; level < by.length; level++) {
      if (level > first) seen[level] = new GroupIndex([by[level] as Column]);
      seen[level]?.entry(row, () => true);
    }
  };
  const apply = (rows: Batch) => {
    for (const row of rows) check(row);
    return rows;
  };
  return { apply, columns: () => columns, exact: true };
}
