import { TallypressError } from '../../errors.js';
import type { Batch } from '../../table/reading.js';
import type { Accumulator, BoundAggregate } from '../../values/aggregates/registry.js';
import type { Value } from '../../values/column.js';
import { type Key, keyOf } from '../../values/compare.js';
import { holdsType } from '../../values/fits.js';
import type { Roles } from './roles.js';

/** Beyond these no chart can be read, and a column of ids has probably been taken for categories. */
const MOST_SERIES = 250;
const MOST_FIGURES = 1_000_000;

/** Not NaN, and small enough that stacks and spans of such numbers stay finite. */
export const isDrawable = (value: Value) => value !== null && Math.abs(Number(value)) <= 1e300;

interface Gathered {
  /** The value of the `series` column. Undefined when a `y` column makes the series. */
  readonly value: Value | undefined;
  readonly aggregate: BoundAggregate;
  /** By the index of x, with holes where there is no row, and `null` where the rows have no figure. */
  readonly cells: (Accumulator | null | undefined)[];
}

/** Combines rows by x and series as they pass, so that memory follows the size of the chart and not of the data. */
export class Gatherer {
  readonly xs: Value[] = [];
  readonly series: Gathered[];
  /** How many rows have no place on a time or number axis. */
  unplaced = 0;
  readonly #roles: Roles;
  readonly #combine: boolean;
  readonly #xIndexes = new Map<Key, number>();
  readonly #byValue = new Map<Key, Gathered[]>();

  constructor(roles: Roles, combine: boolean) {
    this.#roles = roles;
    this.#combine = combine;
    this.series = roles.series ? [] : roles.ys.map((aggregate) => ({ value: undefined, aggregate, cells: [] }));
  }

  add(batch: Batch): void {
    const { x, axis, series } = this.#roles;
    const [xKey, seriesKey, holds] = [keyOf(x.type), keyOf(series?.type ?? 'text'), holdsType(x.type)];
    for (const row of batch) {
      const value = row[x.name] ?? null;
      const key = xKey(value);
      let index = this.#xIndexes.get(key);
      if (index === undefined) {
        if (axis !== 'category' && (!holds(value) || (axis === 'number' && !isDrawable(value)))) {
          this.unplaced++;
          continue;
        }
        index = this.xs.push(value) - 1;
        if (this.#combine) this.#xIndexes.set(key, index);
      }
      const name = series ? (row[series.name] ?? null) : null;
      for (const { aggregate, cells } of series ? this.#seriesOf(seriesKey(name), name) : this.series) {
        const figure = row[aggregate.column.name] ?? null;
        cells[index] ??= figure === null ? null : aggregate.start();
        cells[index]?.add(figure);
      }
    }
    if (this.xs.length * this.series.length > MOST_FIGURES) {
      const message = `The chart has more than ${MOST_FIGURES} figures. Summarize or filter the rows first.`;
      throw new TallypressError('LIMIT_EXCEEDED', message, { column: x.name });
    }
  }

  #seriesOf(key: Key, value: Value): Gathered[] {
    let found = this.#byValue.get(key);
    if (found) return found;
    if (this.series.length === MOST_SERIES) {
      const column = this.#roles.series?.name;
      const message = `"${column}" makes more than ${MOST_SERIES} series. Choose a column with fewer values as "series".`;
      throw new TallypressError('LIMIT_EXCEEDED', message, { column });
    }
    found = this.#roles.ys.map((aggregate) => ({ value, aggregate, cells: [] }));
    this.#byValue.set(key, found);
    this.series.push(...found);
    return found;
  }
}
