import { messageOf, TallypressError } from '../../errors.js';
import { capital } from '../../labels.js';
import { assertShape, isPlainObject } from '../../shape.js';
import { Decimal } from '../../values/decimal.js';
import type { Dimension, Measure, Model } from '../definition/model.js';
import { given, listOf, named, overLimit } from '../names.js';
import type { Bounds, CheckedQuery, Demand, Grouping, Test } from './checked.js';
import { extendMetric, filtersOf, hasBinning, levelsOf } from './extend.js';
import { isQualified, queryShape, whereShape } from './shapes.js';
import { assertBinCount, assertModest } from './size.js';
import type { Binning, Comparison, CubeQuery, Match, Range, Scalar, Where } from './types.js';
import { type Moment, readMoment, readNumber, readSpan, readValue, unfit } from './values.js';

const invalid = (message: string) => new TallypressError('INVALID_OPTIONS', capital(message));

export function checkQuery(asked: CubeQuery, model: Model, scope?: Where): CheckedQuery {
  assertShape(queryShape, asked, 'cube query');
  const query = extendMetric(asked, model);
  const { limits } = model;
  const own = demandsOf(query.where, model);
  const count = own.reduce((sum, { values, ranges }) => sum + values.length + ranges.length, 0);
  if (count > limits.values)
    throw overLimit(`The query filters by ${count} values`, 'values', limits.values, 'Use fewer');
  const by = levelsOf(query, model).map(({ dimension: name, ...binning }) => {
    const dimension = named(model.dimensions, name, 'dimension');
    const asked = own.find(({ field, not }) => field === dimension.field && !not);
    return { dimension, asked, ...binningOf(hasBinning(binning) ? binning : dimension.binning, dimension, model) };
  });
  assertModest(by, query.fill !== 'none', limits);
  const names = query.measures?.length ? [...new Set(query.measures)] : [...model.measures.keys()].slice(0, 1);
  const measures = names.map((name) => named(model.measures, name, 'measure'));
  const having = given(query.having).flatMap(([name, bounds]) => {
    const measure = named(model.measures, name, 'measure');
    return given<unknown>(bounds).map(([key, bound]) => ({
      measure,
      comparison: key as Comparison,
      bound: readNumber(bound, `the measure "${name}"`),
    }));
  });
  const sortable = new Map<string, Dimension | Measure>(by.map(({ dimension }) => [dimension.name, dimension]));
  for (const [name, measure] of model.measures) sortable.set(name, measure);
  const sortBy = (query.sortBy ?? []).map((key) => {
    const { column, order = 'asc' } = typeof key === 'string' ? { column: key } : key;
    return { by: named(sortable, column, 'sort key'), descending: order === 'desc' };
  });
  const ordering = sortBy.flatMap(({ by }) => ('kind' in by ? by : []));
  const tests = [...(model.scope ? [{ filter: model.scope, parameter: null }] : []), ...testsOf(query, model)];
  return {
    by,
    measures,
    needed: [...new Set([...measures, ...having.map(({ measure }) => measure), ...ordering])],
    demands: [...own, ...[scope, ...tests.map(whereOf)].flatMap((where) => demandsOf(where, model))],
    tests: tests.filter(({ filter }) => (filter.sql ?? filter.test) !== undefined),
    having,
    sortBy: sortBy.filter(({ by }, at) => sortBy.findIndex((other) => other.by === by) === at),
    limit: query.limit ?? Number.POSITIVE_INFINITY,
    offset: query.offset ?? 0,
    fill: query.fill ?? 'bins',
    timeZone: query.timeZone ?? model.timeZone,
    totals: query.totals ?? true,
    identifiers: query.identifiers ?? true,
    edges: query.edges ?? false,
  };
}

function testsOf(query: CubeQuery, model: Model): Test[] {
  return filtersOf(query).flatMap(([name, value]): Test[] => {
    const filter = named(model.filters, name, 'filter');
    if (!filter.parameter) return readValue(value, 'boolean', filter.owner) ? [{ filter, parameter: null }] : [];
    if (typeof value === 'boolean' && filter.parameter !== 'boolean') {
      if (value) throw invalid(`${filter.owner} needs a value: \`filters: { ${name}: … }\`.`);
      return [];
    }
    return [{ filter, parameter: readValue(value, filter.parameter, filter.owner) }];
  });
}

function whereOf({ filter, parameter }: Test): Where | undefined {
  if (typeof filter.where !== 'function') return filter.where;
  const where = filter.where(parameter as never);
  assertShape(whereShape, where ?? null, `result of ${filter.owner}`, 'INVALID_DEFINITION');
  return where;
}

export const isRange = (match: unknown): match is Range => isPlainObject(match);

export function demandsOf(where: Where | undefined, model: Model): Demand[] {
  return given(where).flatMap(([name, restriction]) => {
    const dimension = named(model.dimensions, name, 'dimension');
    return given(isQualified(restriction) ? restriction : { is: restriction }).map(([key, matches]): Demand => {
      const field = key === 'id' ? dimension.id : dimension.field;
      if (!field) throw invalid(`The dimension "${name}" has no identifier. Filter by its values.`);
      const all = listOf(matches as Match);
      const scalars = all.filter((match): match is Scalar => match !== null && !isRange(match));
      const ranges = all.filter(isRange).map((range) => boundsOf(range, dimension));
      // An empty range restricts nothing, as when both fields of a form are left blank.
      const blank = all.includes(null) || ranges.some(({ min, max }) => !min && !max);
      const demand = { field, not: key === 'not', blank, ranges };
      if (dimension.type === 'time') {
        const periods = scalars.map((each) => readMoment(each, field.owner));
        return { ...demand, values: [], ranges: [...ranges, ...periods.map((min) => ({ min, max: endOf(min) }))] };
      }
      if (dimension.type === 'number') for (const each of scalars) readNumber(each, field.owner);
      return { ...demand, values: key === 'id' ? scalars : scalars.map((each) => parsed(each, dimension)) };
    });
  });
}

const endOf = (moment: Moment): Moment => ({ ...moment, epoch: moment.end });

function parsed(value: Scalar, { parse, field }: Dimension): Scalar {
  try {
    return parse ? parse(value) : value;
  } catch (cause) {
    throw new TallypressError('INVALID_VALUE', `${capital(field.owner)} refused a value: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function boundsOf({ min, max }: Range, { type, field }: Dimension): Bounds {
  if (type === 'category') throw invalid(`${field.owner} is a category, so it takes values and no range.`);
  const read = type === 'time' ? readMoment : readNumber;
  const bound = (value: unknown) => (value === undefined ? undefined : read(value, field.owner));
  return { min: bound(min), max: bound(max) };
}

export function binningOf(binning: Binning, dimension: Dimension, { limits }: Model): Partial<Grouping> {
  const { binWidth, binCount, bins } = binning;
  const { owner } = dimension.field;
  if (!hasBinning(binning)) return {};
  if (dimension.type === 'category') throw invalid(`${owner} is a category, so it has no bins.`);
  if ([binWidth, binCount, bins].filter((each) => each !== undefined).length > 1) {
    throw invalid(`Give ${owner} only one of "binWidth", "binCount" and "bins".`);
  }
  const count = binCount ?? bins?.length ?? 0;
  assertBinCount(count, dimension.field, limits);
  if (binCount !== undefined) return { count };
  if (bins) {
    if (bins.length === 0 || bins.some((bin) => bin && (bin.min ?? bin.max) === undefined)) {
      throw invalid(`${owner} needs one bin or more, each with a "min" or a "max", or null for empty values.`);
    }
    return { bins: bins.map((bin) => bin && { ...boundsOf(bin, dimension), label: bin.label }) };
  }
  if (dimension.type === 'time') return { width: readSpan(binWidth, owner) };
  const width = readNumber(binWidth, owner);
  if (width.compare(Decimal.ZERO) <= 0) throw unfit(binWidth, owner, 'a bin width above 0');
  return { width };
}
