import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { assertShape, shape } from '../../shape.js';
import { type FromOptions, fromOptionsKeys, ObjectRows } from '../../table/object-rows.js';
import type { Merge, NoTypes } from '../../table/row-types.js';
import { Table } from '../../table/table.js';
import { type AnyRow, assertDistinctNames } from '../../values/column.js';
import type { RowOf } from '../../values/declared.js';
import { emitWarning } from '../../warnings.js';
import { type LevelOptions, planLevel } from './level.js';
import { type ModelOptions, type ModelRow, modelOptionsKeys } from './options.js';

/** Options that are known only by their interface say nothing of the columns. */
type TableRow<Model, Options> = keyof ModelOptions<Model> extends keyof Options
  ? undefined extends Options['only' & keyof Options]
    ? AnyRow
    : TypedRow<Model, Options>
  : TypedRow<Model, Options>;
type TypedRow<Model, Options> = Merge<
  ModelRow<Model, Options>,
  Options extends { types: infer Types } ? RowOf<Types> : NoTypes
>;

/**
 * Makes a table of the nested objects that an ORM returns.
 *
 * @example
 * const growers = await orm.query.growers.findMany({ with: { teas: true } });
 * modelTable(growers, { only: ['name'], include: { teas: { only: ['name'] } } });
 */
export function modelTable<Model extends object>(models: Iterable<Model>): Table<TableRow<Model, NoTypes>>;
export function modelTable<Model extends object, const Options extends ModelOptions<Model> & FromOptions>(
  models: Iterable<Model>,
  options: Options,
): Table<TableRow<Model, Options>>;
export function modelTable(models: Iterable<object>, options: FromOptions = {}): Table<object> {
  assertShape(shape.object({ ...modelOptionsKeys, ...fromOptionsKeys }), options, 'options for modelTable');
  if (typeof models !== 'object' || models === null || !(Symbol.iterator in models)) {
    const given = typeof Object(models).then === 'function' ? 'a query (await it first)' : quote(models);
    throw new TallypressError('INVALID_DATA', `modelTable needs a list of objects, not ${given}.`);
  }
  const { types, onWarning: warn = emitWarning, ...own } = options;
  const all = [...models] as Record<string, unknown>[];
  const { columns, rows } = planLevel(all, own as LevelOptions, { prefix: '', options: [], models: [], warn });
  assertDistinctNames(columns);
  const objects = all.flatMap(rows).map((cells) => Object.fromEntries(columns.map((name, at) => [name, cells[at]])));
  const reader = new ObjectRows(types, warn, columns);
  const typed = reader.take(objects);
  return Table.of({ columns: reader.columns, rows: typed });
}
