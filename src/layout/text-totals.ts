import { type Batch, closingOnError, peek, type Reading } from '../table/reading.js';
import type { BoundAggregate } from '../values/aggregates/registry.js';

/** Gives each aggregate the first value of its column, which it refuses. Returns those whose columns have none here. */
export function tryOnText(aggregates: readonly BoundAggregate[], rows: Batch): readonly BoundAggregate[] {
  return aggregates.filter(({ column: { name }, start }) => {
    const value = rows.find((row) => (row[name] ?? null) !== null)?.[name];
    if (value !== undefined) start().add(value);
    return value === undefined;
  });
}

/**
 * Refuses the sum of a text column before a table is begun, as far as its rows can be seen ahead: all those of a
 * table or a file, and the first of a cursor. A column with no values passes.
 */
export async function checkTextTotals(
  source: Reading,
  aggregates: readonly BoundAggregate[],
  pause: () => Promise<void>,
): Promise<Reading> {
  if (aggregates.length === 0 || source.live) return source;
  const { first, reading } = await closingOnError(source, () => peek(source));
  await closingOnError(reading, async () => {
    tryOnText(aggregates, first);
    if (!reading.survey?.exact) return;
    for await (const batch of reading.survey.batches()) {
      tryOnText(aggregates, batch);
      await pause();
    }
  });
  return reading;
}
