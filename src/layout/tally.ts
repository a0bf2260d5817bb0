import type { Accumulator } from '../values/aggregates/registry.js';
import type { Value } from '../values/column.js';
import type { Tally, TotalCell } from './bands.js';
import { GIVEN, type Plan } from './plan.js';

/** Every line of totals has a tally of its own, fed with rows: no total is ever made from other totals. */
export function startTally({ columns, totals }: Plan, grand = false): Tally {
  const names = totals.map(({ aggregate }) => aggregate.column.name);
  const accumulators = totals.map(({ aggregate }) => aggregate.start());
  return {
    add(row) {
      for (let at = 0; at < names.length; at++)
        (accumulators[at] as Accumulator).add(row[names[at] as string] as Value);
    },
    totals(label) {
      const cells: (TotalCell | undefined)[] = columns.map(() => undefined);
      totals.forEach(({ index, aggregate, column }, at) => {
        if (aggregate.name === GIVEN && !grand) return;
        const value = accumulators[at]?.result() ?? null;
        cells[index] = { aggregate: aggregate.name, value, text: column.display(value), column };
      });
      return { label, labelSpan: totals[0]?.index ?? columns.length, cells };
    },
  };
}
