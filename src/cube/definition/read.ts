import { failureOf, TallypressError } from '../../errors.js';
import { capital, labelOf } from '../../labels.js';
import { settleLimits } from '../../limits.js';
import { assertShape } from '../../shape.js';
import { bindAggregate } from '../../values/aggregates/registry.js';
import { CUBE_LABELS } from '../labels.js';
import { given, listOf, named } from '../names.js';
import { type Dimension, type Field, type Filter, type Join, joinsOf, type Measure, type Model } from './model.js';
import { definitionShape } from './shapes.js';
import type {
  CubeDefinition,
  DimensionDefinition,
  FieldDefinition,
  FilterDefinition,
  MeasureDefinition,
} from './types.js';

const LIMITS = { rows: 100_000, values: 1000, dimensions: 8 };

type FindJoin = (name: string) => Join;

const invalid = (message: string) => new TallypressError('INVALID_DEFINITION', capital(message));

export function readDefinition(definition: CubeDefinition): Model {
  assertShape(definitionShape, definition ?? null, 'cube', 'INVALID_DEFINITION');
  const { from, key = 'id', timeZone = 'UTC' } = definition;
  const alias = from.slice(from.lastIndexOf('.') + 1);
  const [, findJoin] = resolve(definition.joins, 'join', (name, join, find: FindJoin) => {
    const { table = name, through, on, many = false, key = 'id' } = join;
    if (name === alias) throw invalid(`The join "${name}" has the name of the fact table. Give it another.`);
    if (given(on).length === 0) throw invalid(`The join "${name}" needs a pair of columns in \`on\`.`);
    return { name, table, many, on: given(on), key: listOf(key), through: through ? find(through) : undefined };
  });
  const [dimensions] = resolve(definition.dimensions, 'dimension', (name, each) => dimensionOf(name, each, findJoin));
  const [measures] = resolve(definition.measures, 'measure', (name, each, find: (name: string) => Measure) => {
    if (dimensions.has(name)) throw invalid(`"${name}" is both a dimension and a measure. Rename one of them.`);
    return measureOf(name, each, find, findJoin);
  });
  if (measures.size === 0) throw invalid("A cube needs a measure, such as `{ count: { type: 'count' } }`.");
  const [hierarchies] = resolve(definition.hierarchies, 'hierarchy', (_, levels) =>
    levels.map((level) => named(dimensions, level, 'dimension', 'INVALID_DEFINITION').name),
  );
  const [filters] = resolve(definition.filters, 'filter', (name, each) =>
    filterOf(`the filter "${name}"`, { ...each, title: each.title ?? labelOf(name) }, findJoin),
  );
  return {
    from,
    alias,
    key: listOf(key),
    dimensions,
    measures,
    hierarchies,
    filters,
    scope: definition.scope && filterOf('the scope', definition.scope, findJoin),
    metrics: new Map(given(definition.metrics)),
    timeZone,
    // A cube is often defined before the config has loaded.
    get limits() {
      return { bins: settleLimits().bins, ...LIMITS, ...Object.fromEntries(given(definition.limits)) };
    },
    labels: { ...CUBE_LABELS, ...Object.fromEntries(given(definition.labels)) },
  };
}

/** Makes each entry of a record, where one may refer to others but not to itself. */
function resolve<From, To>(
  record: Readonly<Record<string, From>> | undefined,
  kind: string,
  make: (name: string, from: From, find: (name: string) => To) => To,
): [Map<string, To>, (name: string) => To] {
  const [sources, made, begun] = [new Map(given(record)), new Map<string, To>(), new Set<string>()];
  const find = (name: string): To => {
    if (made.has(name)) return made.get(name) as To;
    if (begun.has(name)) throw invalid(`The ${kind} "${name}" depends on itself.`);
    begun.add(name);
    made.set(name, make(name, named(sources, name, kind, 'INVALID_DEFINITION'), find));
    return find(name);
  };
  return [new Map([...sources.keys()].map((name) => [name, find(name)])), find];
}

const pathTo = (join: Join): Join[] => [...(join.through ? pathTo(join.through) : []), join];

const joinsNamed = (names: FieldDefinition['join'], find: FindJoin) =>
  joinsOf(listOf(names).map((name) => ({ joins: pathTo(find(name)) })));

/** A user's function, whose failures are reported as its owner's. */
function guarded<Given extends unknown[], Result>(what: string, call: ((...given: Given) => Result) | undefined) {
  if (!call) return undefined;
  return (...parameters: Given): Result => {
    try {
      return call(...parameters);
    } catch (thrown) {
      throw failureOf(capital(what), thrown);
    }
  };
}

function fieldOf(owner: string, name: string, from: FieldDefinition, needs: Field['needs'], find: FindJoin): Field {
  const { column, sql, value, scale, valueType = scale === undefined ? undefined : 'decimal', utc = false } = from;
  const computed = sql !== undefined || value !== undefined;
  if (computed && column !== undefined) throw invalid(`${owner} has both a column and an expression. Give one.`);
  if (!computed && listOf(from.join).length > 1) throw invalid(`${owner} reads a column, so it takes one \`join\`.`);
  return {
    owner,
    column: computed ? undefined : (column ?? name),
    sql,
    value: guarded(owner, value),
    joins: joinsNamed(from.join, find),
    needs,
    declared: valueType && { type: valueType, scale },
    utc,
  };
}

function dimensionOf(name: string, from: DimensionDefinition, find: FindJoin): Dimension {
  const owner = `the dimension "${name}"`;
  const needs = from.type === 'number' || from.type === 'time' ? from.type : undefined;
  const { id, values = [] } = from.type === 'category' || from.type === 'custom' ? from : {};
  const { parse, compare, format } = from.type === 'custom' ? from : {};
  const { binWidth, binCount, bins } = from.type === 'number' || from.type === 'time' ? from : {};
  return {
    name,
    title: from.title ?? labelOf(name),
    type: needs ?? 'category',
    field: fieldOf(owner, name, from, needs, find),
    id: id ? fieldOf(`the identifier of "${name}"`, id, { join: from.join }, undefined, find) : undefined,
    values,
    binning: { binWidth, binCount, bins },
    parse,
    compare: guarded(owner, compare as Dimension['compare']),
    format: guarded(owner, format as Dimension['format']),
  };
}

function measureOf(
  name: string,
  from: MeasureDefinition,
  find: (name: string) => Measure,
  findJoin: FindJoin,
): Measure {
  const owner = `the measure "${name}"`;
  const common = { name, title: from.title ?? labelOf(name), unit: from.unit };
  if ('to' in from) {
    const type = { type: 'decimal', scale: from.scale ?? 4 } as const;
    return { ...common, kind: 'derived', of: [find(from.of), find(from.to)], formula: undefined, type };
  }
  if ('of' in from) {
    const { valueType = 'decimal', scale = 2 } = from;
    const type = { type: valueType, ...(valueType.endsWith('decimal') && { scale }) };
    return { ...common, kind: 'derived', of: from.of.map(find), formula: guarded(owner, from.value), type };
  }
  const { type: aggregate, distinct = false } = from;
  assertAggregate(aggregate, owner);
  const counted = { ...common, kind: 'aggregate', aggregate, distinct } as const;
  if (aggregate === 'count' && !distinct && (from.column ?? from.sql ?? from.value) === undefined) {
    // A joined row is there exactly when the column that it was matched by has a value.
    const column = joinsNamed(from.join, findJoin).at(-1)?.on[0]?.[1];
    return { ...counted, field: column ? fieldOf(owner, column, from, undefined, findJoin) : undefined };
  }
  const needs = /^(sum|avg|median|variance|deviation)(Population)?$/.test(aggregate) ? 'number' : undefined;
  return { ...counted, field: fieldOf(owner, name, from, needs, findJoin) };
}

function assertAggregate(aggregate: string, owner: string): void {
  try {
    bindAggregate(aggregate, { name: '', type: 'integer' });
  } catch (error) {
    // Whether it suits the column is known only when there is a source.
    if (error instanceof TallypressError && error.code === 'UNKNOWN_AGGREGATE') {
      throw invalid(`${owner} must be a ratio, a formula or an aggregate. ${error.message}`);
    }
  }
}

function filterOf(owner: string, { join, ...from }: FilterDefinition, find: FindJoin): Filter {
  if ((from.where ?? from.sql ?? from.test) === undefined) {
    throw invalid(`${owner} needs \`where\`, or else \`sql\` for databases and \`test\` for rows in memory.`);
  }
  const where = typeof from.where === 'function' ? guarded(owner, from.where) : from.where;
  const test = guarded(owner, from.test);
  return { ...from, owner, title: from.title ?? '', where, test, joins: joinsNamed(join, find) };
}
