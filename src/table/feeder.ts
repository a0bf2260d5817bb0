import { failureOf, TallypressError } from '../errors.js';
import { assertShape, isPlainObject, shape } from '../shape.js';
import type { TypeSpecs } from '../values/declared.js';
import type { FromOptions } from './object-rows.js';
import type { NoTypes, RowFrom } from './row-types.js';
import { Table } from './table.js';

/** Where a feeder's items go: a function, or anything with `push` or `add`, such as an array or a Set. */
type Collector<Item> = ((item: Item) => unknown) | { push(item: Item): unknown } | { add(item: Item): unknown };

const DROPPED = Symbol('dropped');

const collectorShape = shape.test('a function, or have push or add', (value) =>
  [value, (value as { push?: unknown } | null)?.push, (value as { add?: unknown } | null)?.add].some(
    shape.function.accepts,
  ),
);

/**
 * Filters and transforms items as they arrive, in the order in which those were given.
 * One that is added later applies to later items.
 *
 * @example
 * const feeder = new Feeder<Order>().filter((order) => order.open).transform((order) => ({ ...order, fee: 2 }));
 * feeder.push({ id: 1, open: true }, { id: 2, open: false }).toTable();
 */
export class Feeder<In, Out = In> {
  readonly #stages: ((item: unknown) => unknown)[] = [];
  readonly #kept: unknown[] = [];
  #collect: ((item: unknown) => unknown) | undefined;
  #count = 0;

  filter(test: (item: Out) => unknown): this {
    assertShape(shape.function, test ?? null, 'filter');
    this.#stages.push((item) => (immediate(test(item as Out)) ? item : DROPPED));
    return this;
  }

  /** The function returns the new item, or changes the one that it is given, which is a copy if it is a plain object. */
  transform<Next = void>(change: (item: Out) => Next): Feeder<In, undefined extends Next ? Out : Next> {
    assertShape(shape.function, change ?? null, 'transform');
    this.#stages.push((item) => {
      const own = isPlainObject(item) ? { ...item } : item;
      const result = immediate(change(own as Out));
      return result === undefined ? own : result;
    });
    return this as never;
  }

  /** Hands what passes to a collector of yours, in place of keeping it for `toTable`. */
  into(collector: Collector<Out>): this {
    assertShape(collectorShape, collector ?? null, 'collector');
    const collect =
      typeof collector === 'function'
        ? collector
        : 'push' in collector
          ? collector.push.bind(collector)
          : collector.add.bind(collector);
    this.#collect = collect as (item: unknown) => unknown;
    for (const item of this.#kept.splice(0)) this.#collect(item);
    return this;
  }

  push(...items: In[]): this {
    for (const item of items) this.#take(item);
    return this;
  }

  /** Pushes every item of a source, and waits for a collector that is async. */
  async feed(items: Iterable<In> | AsyncIterable<In>): Promise<this> {
    for await (const item of items) await this.#take(item);
    return this;
  }

  /** What has passed so far. */
  toTable<const Types extends TypeSpecs = NoTypes>(options?: FromOptions<Types>): Table<RowFrom<Out & object, Types>> {
    if (this.#collect)
      throw new TallypressError(
        'INVALID_DATA',
        "This feeder's items have gone to its collector, so it has none for a table.",
      );
    return Table.from(this.#kept as (Out & object)[], options);
  }

  #take(item: In): unknown {
    this.#count++;
    try {
      const passed = this.#stages.reduce<unknown>((each, stage) => (each === DROPPED ? each : stage(each)), item);
      if (passed === DROPPED) return undefined;
      return this.#collect ? this.#collect(passed) : this.#kept.push(isPlainObject(passed) ? { ...passed } : passed);
    } catch (thrown) {
      throw failureOf(`Feeding item ${this.#count}`, thrown);
    }
  }
}

function immediate<T>(result: T): T {
  if (result instanceof Promise) throw new Error('a filter or transform returned a promise, and cannot be async');
  return result;
}
