import { faultsOf, isPlainObject, type Shape, shape } from '../../shape.js';
import { COLUMN_TYPES } from '../../values/column.js';
import { currencyShape, timeZoneShape } from '../../values/regional.js';
import { CUBE_LABELS } from '../labels.js';
import { binningKeys, oneOrMore, queryKeys, scalarShape, whereShape } from '../query/shapes.js';

const { text } = shape;
const name = shape.test('a name', (value) => typeof value === 'string' && value !== '');
const names = oneOrMore(name);
const sql = shape.either(text, shape.object({ sqlite: text, postgres: text, mysql: text, duckdb: text }));
const valueType = shape.oneOf(...COLUMN_TYPES);
const scale = shape.whole(0, 18);

/** An object whose `type` decides which other keys it may have. */
function byType(type: Shape, keysOf: (type: unknown) => [Record<string, Shape>, string[]?]): Shape {
  return {
    expected: 'an object',
    accepts: isPlainObject,
    inspect(object: Record<string, unknown>, path) {
      const [keys, required = []] = keysOf(object.type);
      return faultsOf(shape.object({ type, title: text, ...keys }, ['type', ...required]), object, path);
    },
  };
}

const field = { column: name, join: names, sql, value: shape.function, valueType, scale, utc: shape.boolean };
const categories = { ...field, id: name, values: shape.list(scalarShape) };

const dimension = byType(shape.oneOf('category', 'number', 'time', 'custom'), (type) => {
  if (type === 'category') return [categories];
  if (type !== 'custom') return [{ ...field, ...binningKeys }];
  return [{ ...categories, parse: shape.function, compare: shape.function, format: shape.function }];
});

const unit = shape.either(shape.oneOf('%'), currencyShape);

const measure = byType(text, (type) => {
  if (type === 'ratio') return [{ unit, of: name, to: name, scale }, ['of', 'to']];
  if (type !== 'formula') return [{ unit, ...field, distinct: shape.boolean }];
  return [{ unit, of: shape.list(name), value: shape.function, valueType, scale }, ['of', 'value']];
});

const condition = { where: shape.either(whereShape, shape.function), sql, test: shape.function, join: names };
const { metric: _, ...metricKeys } = queryKeys;
const limit = shape.whole(1);

const definitionKeys = {
  from: name,
  key: names,
  joins: shape.record(
    shape.object({ table: name, on: shape.record(name), through: name, many: shape.boolean, key: names }, ['on']),
  ),
  dimensions: shape.record(dimension),
  measures: shape.record(measure),
  hierarchies: shape.record(shape.list(name)),
  filters: shape.record(shape.object({ ...condition, parameter: valueType, title: text })),
  scope: shape.object(condition),
  metrics: shape.record(shape.object(metricKeys)),
  timeZone: timeZoneShape,
  limits: shape.object({ bins: limit, rows: limit, values: limit, dimensions: limit }),
  labels: shape.object(Object.fromEntries(Object.keys(CUBE_LABELS).map((key) => [key, text]))),
};

export const definitionShape = shape.object(definitionKeys, ['from', 'dimensions', 'measures']);
