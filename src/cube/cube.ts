import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import { isTabular } from '../table/tabular.js';
import type { Model } from './definition/model.js';
import { readDefinition } from './definition/read.js';
import type { CubeDefinition, NamesOf } from './definition/types.js';
import { formHtml } from './form/html.js';
import { parametersOf } from './form/parameters.js';
import { readParameters } from './form/parse.js';
import { binningOf, checkQuery, demandsOf } from './query/check.js';
import { whereShape } from './query/shapes.js';
import type { CubeQuery, Where } from './query/types.js';
import type { CubeResult } from './result/result.js';
import type { CubeSource, SourceOptions } from './source.js';

const callShape = shape.object({
  scope: whereShape,
  timeout: shape.positive,
  signal: shape.signal,
  onWarning: shape.function,
});
const searchShape = shape.either(
  shape.text,
  shape.test('URLSearchParams', (value) => value instanceof URLSearchParams),
);

/**
 * The dimensions and measures of a table of facts. A query gives the same answer from a database, which then does
 * the work, as from rows in memory.
 *
 * @example
 * const Orders = new Cube({
 *   from: 'orders',
 *   dimensions: { region: { type: 'category' }, day: { type: 'time' } },
 *   measures: { revenue: { type: 'sum', column: 'amount' } },
 * });
 * const result = await Orders.query(db, { by: ['region', { dimension: 'day', binWidth: 'month' }] });
 * await save(result.crossTab(), 'revenue.xlsx');
 */
export class Cube<
  Dimension extends string = string,
  Measure extends string = string,
  Filter extends string = never,
  Metric extends string = never,
  Hierarchy extends string = never,
> {
  /** As it was given or inferred. Spread it into a new cube to add to it. */
  readonly definition: CubeDefinition<Dimension, Measure, Filter, Metric, Hierarchy>;
  readonly #model: Model;

  constructor(definition: CubeDefinition<Dimension, Measure, Filter, Metric, Hierarchy>) {
    this.definition = definition;
    this.#model = readDefinition(definition as CubeDefinition);
    rehearse(this.#model);
  }

  /** A cube with a dimension for each column and foreign key of a table, a count, and sums and averages. */
  static async infer(source: CubeSource, from?: string): Promise<Cube> {
    const name = from ?? (isTabular(source) ? 'facts' : null);
    assertShape(shape.text, name, 'table name for Cube.infer');
    const { inferFrom } = await import('./source.js');
    return new Cube<string, string>(await inferFrom(source, name as string));
  }

  /** `options.scope` restricts the facts further, whatever the query says: to one customer's, for example. */
  async query(
    source: CubeSource,
    query: CubeQuery<NamesOf<Dimension, Measure, Filter, Metric, Hierarchy>> = {},
    options: SourceOptions & { readonly scope?: Where<Dimension> } = {},
  ): Promise<CubeResult<Dimension, Measure>> {
    assertShape(callShape, options, 'options for a cube query');
    const model = this.#model;
    const checked = checkQuery(query as CubeQuery, model, options.scope);
    return (await import('./source.js')).answerFrom(source, model, checked, options);
  }

  /** An HTML form of the parameters, filled in with a query. `parse` reads what it sends. */
  form(
    query: CubeQuery<NamesOf<Dimension, Measure, Filter, Metric, Hierarchy>> = {},
    options: { action?: string } = {},
  ): string {
    assertShape(shape.object({ action: shape.text }), options, 'options for a form');
    return formHtml(this.#parametersOf(query as CubeQuery), this.#model, options.action);
  }

  /** A query as the form would send it, for a link. It has no leading `?`. */
  queryString(query: CubeQuery<NamesOf<Dimension, Measure, Filter, Metric, Hierarchy>>): string {
    return String(new URLSearchParams(this.#parametersOf(query as CubeQuery)));
  }

  /** Reads and checks a query string. A parameter that is not the cube's is an error, unless it is in `ignore`. */
  parse(
    search: string | URLSearchParams,
    options: { ignore?: readonly string[] } = {},
  ): CubeQuery<NamesOf<Dimension, Measure, Filter, Metric, Hierarchy>> {
    assertShape(searchShape, search ?? null, 'query string');
    assertShape(shape.object({ ignore: shape.list(shape.text) }), options, 'options for parse');
    const query = readParameters(new URLSearchParams(search), this.#model, options.ignore ?? []);
    checkQuery(query, this.#model);
    return query as never;
  }

  #parametersOf(query: CubeQuery) {
    checkQuery(query, this.#model);
    return parametersOf(query, this.#model);
  }
}

/** Tries the queries and bins that a definition holds, so that a fault in them shows when the cube is made. */
function rehearse(model: Model): void {
  const attempt = (what: string, check: () => unknown) => {
    try {
      check();
    } catch (cause) {
      if (!(cause instanceof TallypressError)) throw cause;
      throw new TallypressError('INVALID_DEFINITION', `Invalid cube, in ${what}: ${cause.message}`, { cause });
    }
  };
  for (const each of model.dimensions.values()) attempt(each.field.owner, () => binningOf(each.binning, each, model));
  for (const { owner, where } of [...model.filters.values(), ...(model.scope ? [model.scope] : [])]) {
    if (typeof where !== 'function') attempt(owner, () => demandsOf(where, model));
  }
  // A scope's function may read the request that it runs in, and there is none yet.
  const unscoped = { ...model, scope: undefined };
  for (const metric of model.metrics.keys()) attempt(`the metric "${metric}"`, () => checkQuery({ metric }, unscoped));
}
