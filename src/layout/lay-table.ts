import { assertShape, shape } from '../shape.js';
import { closingOnError, peek, type ReadContext, type Reading } from '../table/reading.js';
import { groupedBy, openTabular } from '../table/tabular.js';
import { BandMaker } from './band-maker.js';
import type { Band, LaidTable, Ruler } from './bands.js';
import { Measurer } from './measure.js';
import { type TableOptions, tableOptionsKeys } from './options.js';
import { type LayoutSettings, type PlainTable, planTable } from './plan.js';
import { startTally } from './tally.js';

export interface LayoutContext extends ReadContext {
  readonly settings: LayoutSettings;
  readonly plain: PlainTable | undefined;
  /** Awaited between bands. It is where backpressure, cancellation and the event loop get their turn. */
  pause(): Promise<void>;
  /** Told how many more rows have been painted. */
  progress(rows: number): void;
}

const optionsShape = shape.object(tableOptionsKeys);

/** Lays out tabular data, hands it to `paint`, and releases the source whatever happens. */
export async function layTable(
  data: unknown,
  options: TableOptions,
  context: LayoutContext,
  paint: (table: LaidTable) => Promise<void>,
): Promise<void> {
  assertShape(optionsShape, options, 'table options');
  let reading: Reading = await openTabular(data, context);
  const given = Object.entries(reading.totals ?? {}).map(([name, value]) => [name, { value }]);
  const totals = options.totals ?? Object.fromEntries(given);
  const plan = await closingOnError(reading, () =>
    planTable(
      reading.columns,
      reading.columns.length > 0 ? groupedBy(data) : [],
      { ...options, totals },
      context.settings,
      context.plain,
    ),
  );

  async function measure(ruler: Ruler, labels: readonly string[] = []) {
    const measurer = new Measurer(plan, ruler);
    if (!reading.survey?.exact) {
      const ahead = await peek(reading);
      reading = ahead.reading;
      if (!reading.survey?.exact) measurer.add(ahead.first);
    }
    for await (const batch of reading.survey?.batches() ?? []) {
      measurer.add(batch);
      await context.pause();
    }
    return measurer.finish(reading.survey?.exact ?? false, [plan.labels.total, ...labels]);
  }

  async function* bands(): AsyncGenerator<Band> {
    const maker = new BandMaker(plan);
    yield* maker.start();
    for await (const batch of reading.batches) {
      yield* maker.add(batch);
      context.progress(batch.length);
      await context.pause();
    }
    yield* maker.finish();
  }

  const { columns, spanningHeaders, style, grouping } = plan;
  const inlineHeader = plan.groups.some((group) => group.style === 'inline');
  const tally = () => (plan.totals.length > 0 ? startTally(plan) : undefined);
  try {
    await paint({
      title: options.title,
      columns,
      spanningHeaders,
      style,
      grouping,
      inlineHeader,
      bands: bands(),
      measure,
      tally,
    });
  } finally {
    await reading.close();
  }
}
