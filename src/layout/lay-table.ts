import { checkShape, shape } from '../shape.js';
import { closingOnError, peek, type ReadContext, type Reading } from '../table/reading.js';
import { groupedBy, openTabular } from '../table/tabular.js';
import { BandMaker } from './band-maker.js';
import type { Band, LaidTable, Ruler, Tally, Totals } from './bands.js';
import { HiddenRows } from './hidden-rows.js';
import { Measurer } from './measure.js';
import { type TableOptions, tableOptionsKeys } from './options.js';
import { planTable, type Target } from './plan.js';
import { FooterTally } from './tally.js';
import { checkTextTotals } from './text-totals.js';

export interface LayoutContext extends ReadContext, Target {
  /** Awaited between bands. It is where backpressure, cancellation and the event loop get their turn. */
  pause(): Promise<void>;
  /** Hands on what has been written, however little. */
  flush(): Promise<void>;
  /** Told how many more rows have been painted. */
  progress(rows: number): void;
}

const optionsShape = shape.object(tableOptionsKeys);

/** Lays out tabular data, hands it to `paint`, and releases the source whatever happens. */
export async function layTable(
  data: unknown,
  asked: TableOptions,
  context: LayoutContext,
  paint: (table: LaidTable) => Promise<void>,
): Promise<void> {
  const options = checkShape(optionsShape, asked, 'table options');
  let reading: Reading = await openTabular(data, context);
  const given = Object.entries(reading.totals ?? {}).map(([name, value]) => [name, { value }]);
  const totals = options.totals ?? Object.fromEntries(given);
  const plan = await closingOnError(reading, () =>
    planTable(reading.columns, reading.columns.length > 0 ? groupedBy(data) : [], { ...options, totals }, context),
  );
  reading = await checkTextTotals(reading, plan.overText, () => context.pause());

  const hidden = plan.running && plan.style.carryForward ? new HiddenRows() : undefined;

  async function measure(ruler: Ruler, labels: readonly string[] = []) {
    const measurer = new Measurer(plan, ruler);
    if (!reading.survey?.exact) {
      const ahead = await peek(reading);
      reading = ahead.reading;
      if (!reading.survey?.exact) measurer.add(ahead.first, true);
    }
    for await (const batch of reading.survey?.batches() ?? []) {
      measurer.add(batch, reading.survey?.exact === true);
      await context.pause();
    }
    return measurer.finish(reading.survey?.exact ?? false, labels);
  }

  async function* bands(): AsyncGenerator<Band> {
    const maker = new BandMaker(plan, hidden);
    yield* maker.start();
    for await (const batch of reading.batches) {
      yield* maker.add(batch);
      context.progress(batch.length);
      await context.pause();
      if (reading.live) await context.flush();
    }
    yield* maker.finish();
  }

  const { spanningHeaders, style, grouping, running } = plan;
  const inlineHeader = plan.groups.some((group) => group.style === 'inline');
  const tally = (): Tally | undefined => {
    const own = running && new FooterTally([running]);
    if (!own) return undefined;
    return {
      add(row) {
        for (const each of hidden?.beside(row) ?? []) own.add(each);
        own.add(row);
      },
      totals: (label) => own.lines(undefined, label)[0] as Totals,
    };
  };
  try {
    await paint({
      title: options.title,
      columns: plan.columns.map(({ laid }) => laid),
      spanningHeaders,
      style,
      grouping,
      inlineHeader,
      live: reading.live === true,
      bands: bands(),
      measure,
      tally,
    });
  } finally {
    await reading.close();
  }
}
