import { TallypressError } from '../../errors.js';
import type { Model } from '../definition/model.js';
import { given, named } from '../names.js';
import type { Binning, CubeQuery, Scalar } from './types.js';

type Level = { readonly dimension: string } & Binning;

/** A query's groupers, with hierarchies spelt out. */
export function levelsOf({ by = [] }: CubeQuery, model: Model): Level[] {
  const levels = by.flatMap((each): Level[] => {
    if (typeof each === 'string') return [{ dimension: each }];
    if (!('hierarchy' in each)) return [each];
    const all = named(model.hierarchies, each.hierarchy, 'hierarchy');
    const depths = new Map(all.map((name, depth) => [name, depth + 1]));
    const depth = each.level === undefined ? all.length : named(depths, each.level, 'level');
    return all.slice(0, depth).map((dimension) => ({ dimension }));
  });
  const seen = new Set<string>();
  for (const { dimension } of levels) {
    if (seen.has(dimension)) {
      throw new TallypressError('INVALID_OPTIONS', `The query groups by "${dimension}" twice. Name it once.`);
    }
    seen.add(named(model.dimensions, dimension, 'dimension').name);
  }
  return levels;
}

export function filtersOf({ filters }: CubeQuery): [string, Scalar][] {
  return Array.isArray(filters) ? filters.map((name) => [name, true]) : given(filters as Record<string, Scalar>);
}

export const hasBinning = ({ binWidth, binCount, bins }: Binning) => (binWidth ?? binCount ?? bins) !== undefined;

/** Lays a query over the metric that it names. Lists are joined, and the query wins where both name the same thing. */
export function extendMetric(query: CubeQuery, model: Model): CubeQuery {
  if (query.metric === undefined) return query;
  const metric = named(model.metrics, query.metric, 'metric');
  const levels = new Map(levelsOf(metric, model).map((level) => [level.dimension, level]));
  for (const level of levelsOf(query, model)) {
    if (hasBinning(level) || !levels.has(level.dimension)) levels.set(level.dimension, level);
  }
  const merged = <Item>(pick: (from: CubeQuery) => [string, Item][]) =>
    Object.fromEntries([...pick(metric), ...pick(query)]);
  return {
    ...merged((from) => given<unknown>({ ...from })),
    by: [...levels.values()],
    measures: [...(metric.measures ?? []), ...(query.measures ?? [])],
    where: merged(({ where }) => given(where)),
    filters: merged(filtersOf),
    having: merged(({ having }) => given(having)),
  };
}
