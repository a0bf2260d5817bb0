import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import { isPlainObject } from '../shape.js';
import type { Queries } from '../sources/sql/database.js';
import { isTabular, openTabular, type Tabular } from '../table/tabular.js';
import { emitWarning, onceEach, type WarningHandler } from '../warnings.js';
import { inferDefinition, type Schema } from './definition/infer.js';
import type { Model } from './definition/model.js';
import type { Engine } from './engine.js';
import { answerQuery } from './finish/answer.js';
import { memoryEngine } from './memory/engine.js';
import { readFacts } from './memory/facts.js';
import { tableNamed } from './memory/join-rows.js';
import { fieldsOf } from './plan/plan.js';
import type { CheckedQuery } from './query/checked.js';
import { CubeResult } from './result/result.js';
import { sqlEngine } from './sql/engine.js';
import { keysOf } from './sql/keys.js';
import { Runner } from './sql/schema.js';

/** A database, the facts as rows, or tables by name for a cube with joins. */
export type CubeSource = Queries | Tabular<object> | Readonly<Record<string, Tabular<object>>>;

export interface SourceOptions {
  /** In milliseconds, for each statement. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  readonly onWarning?: WarningHandler;
}

function isDatabase(source: unknown): source is Queries {
  if (typeof (source as Partial<Queries> | null)?.snapshot === 'function') return true;
  if (isTabular(source) || isPlainObject(source)) return false;
  const message = `A cube needs a database from connect(), a Table, a RowStream or tables by name, not ${quote(source)}.`;
  throw new TallypressError('INVALID_DATA', message);
}

export async function answerFrom<Dimension extends string, Measure extends string>(
  source: CubeSource,
  model: Model,
  query: CheckedQuery,
  options: SourceOptions,
) {
  return new CubeResult<Dimension, Measure>(
    await withEngine(source, model, query, options, (engine) => answerQuery(query, model, engine)),
  );
}

export const inferFrom = async (source: CubeSource, from: string) =>
  inferDefinition(from, await schemaOf(source, from));

/** Lends `use` the engine for a source. On a database, all of its statements see one snapshot. */
async function withEngine<Result>(
  source: CubeSource,
  model: Model,
  query: CheckedQuery,
  { timeout, signal, onWarning = emitWarning }: SourceOptions,
  use: (engine: Engine) => Promise<Result>,
): Promise<Result> {
  const [fields, warn] = [fieldsOf(query), onceEach(onWarning)];
  if (!isDatabase(source)) {
    const facts = await readFacts(source, model, fields, query.tests, { warn, signal });
    return use(memoryEngine(facts, signal)).finally(() => facts.close());
  }
  return source.snapshot(async (queries) =>
    use(await sqlEngine(new Runner(queries, { timeout, signal, onWarning: warn }), model, fields, query.tests)),
  );
}

async function schemaOf(source: CubeSource, from: string): Promise<Schema> {
  if (!isDatabase(source)) {
    const reading = await openTabular(tableNamed(source, from, true), { warn: emitWarning });
    await reading.close();
    return {
      columns: reading.columns,
      primary: reading.columns.some(({ name }) => name === 'id') ? ['id'] : [],
      foreign: [],
    };
  }
  return source.snapshot(async (queries) => {
    const runner = new Runner(queries, {});
    const columns = await runner.columnsOf(from);
    const { primary, foreign: keys } = await keysOf(runner, from);
    const foreign = [];
    for (const key of keys) foreign.push({ ...key, columns: await runner.columnsOf(key.table) });
    return { columns, primary, foreign };
  });
}
