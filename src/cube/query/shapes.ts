import { isPlainObject, type Shape, shape } from '../../shape.js';
import { timeZoneShape } from '../../values/regional.js';
import { COMPARISONS, type CubeQuery } from './types.js';

export const scalarShape = shape.test(
  'text, a number, a boolean or a Date',
  (value) =>
    (typeof value === 'string' && !value.includes('\0') && !/\p{Surrogate}/u.test(value)) ||
    typeof value === 'boolean' ||
    Number.isFinite(value) ||
    (value instanceof Date && !Number.isNaN(value.getTime())),
);

export const oneOrMore = (item: Shape) => shape.either(item, shape.list(item));

const none = shape.oneOf(null);
const rangeKeys = { min: scalarShape, max: scalarShape };
const matches = oneOrMore(shape.either(scalarShape, none, shape.object(rangeKeys)));

export const isQualified = (value: unknown): value is { is?: unknown; not?: unknown; id?: unknown } =>
  isPlainObject(value) && ['is', 'not', 'id'].some((key) => Object.hasOwn(value, key));

const qualified: Shape = {
  ...shape.object({ is: matches, not: matches, id: oneOrMore(shape.either(scalarShape, none)) }),
  expected: 'an object of "is", "not" and "id"',
  accepts: isQualified,
};

export const whereShape = shape.record(shape.either(qualified, matches));

export const binningKeys = {
  binWidth: shape.either(shape.positive, shape.text, shape.record(shape.whole(0))),
  binCount: shape.whole(1),
  bins: shape.list(shape.either(none, shape.object({ ...rangeKeys, label: shape.text }))),
};

const level: Shape = {
  ...shape.object({ hierarchy: shape.text, level: shape.text }, ['hierarchy']),
  expected: 'a level of a hierarchy',
  accepts: (value) => isPlainObject(value) && Object.hasOwn(value, 'hierarchy'),
};

const figure = shape.either(shape.number, shape.text);

export const queryKeys: Record<keyof CubeQuery, Shape> = {
  metric: shape.text,
  by: shape.list(
    shape.either(shape.text, level, shape.object({ dimension: shape.text, ...binningKeys }, ['dimension'])),
  ),
  measures: shape.list(shape.text),
  where: whereShape,
  filters: shape.either(shape.list(shape.text), shape.record(scalarShape)),
  having: shape.record(shape.object(Object.fromEntries(COMPARISONS.map((key) => [key, figure])))),
  sortBy: shape.list(
    shape.either(shape.text, shape.object({ column: shape.text, order: shape.oneOf('asc', 'desc') }, ['column'])),
  ),
  limit: shape.whole(0),
  offset: shape.whole(0),
  fill: shape.oneOf('bins', 'all', 'none'),
  timeZone: timeZoneShape,
  totals: shape.boolean,
  identifiers: shape.boolean,
  edges: shape.boolean,
};

export const queryShape = shape.object(queryKeys);
