import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import { type AnyRow, type Column, type ColumnType, columnOrBlank, type Value } from '../values/column.js';
import { type Comparator, comparator } from '../values/compare.js';
import { asText } from '../values/convert.js';
import { holdsType } from '../values/fits.js';
import { localeShape } from '../values/regional.js';
import { epochOf } from '../values/time.js';
import { emitWarning } from '../warnings.js';
import { ColumnIntake } from './intake.js';
import type { ColumnName } from './row-types.js';
import { eachRow } from './steps/step.js';

type SortValue<Row> = ColumnName<Row> | ((row: Row) => unknown);

/** A column or a function of the row, alone or with an order. Empty cells come last in either order. */
export type SortKey<Row> =
  | SortValue<Row>
  | { column: SortValue<Row>; order?: 'asc' | 'desc' /** For text. By default `en-US`. */; locale?: string };

const valueShape = shape.either(shape.text, shape.function);
const keyShape = shape.either(
  valueShape,
  shape.object({ column: valueShape, order: shape.oneOf('asc', 'desc'), locale: localeShape }, ['column']),
);

/** A stable sort by several keys. */
export function sortRows(
  columns: readonly Column[],
  rows: readonly AnyRow[],
  keys: readonly SortKey<AnyRow>[],
): AnyRow[] {
  const comparators = keys.map((key) => {
    assertShape(keyShape, key ?? null, 'sort key');
    const { column, order = 'asc', locale = undefined } = typeof key === 'object' ? key : { column: key };
    if (typeof column === 'string') {
      const { type } = columnOrBlank(columns, column);
      return orderOf(
        rows.map((row) => row[column] as Value),
        type,
        order,
        locale,
      );
    }
    if (column.length > 1) {
      const message =
        'sortBy takes a function of one row that gives its key, not one that compares two rows. ' +
        "Write (row) => row.amount, or { column: 'amount', order: 'desc' }.";
      throw new TallypressError('INVALID_OPTIONS', message);
    }
    const intake = new ColumnIntake('sort key', undefined, emitWarning);
    const values = intake.take(eachRow('sort key', column)(rows));
    return orderOf(values, intake.column.type, order, locale);
  });
  const positions = Array.from(rows, (_, index) => index);
  positions.sort((a, b) => {
    for (const compare of comparators) {
      const order = compare(a, b);
      if (order !== 0) return order;
    }
    return 0;
  });
  return positions.map((index) => rows[index] as AnyRow);
}

const [FITS, ODD, EMPTY] = [0, 1, 2];

/** Compares positions in `values`: cells of the type in `order`, then a tolerant column's odd ones, then empty ones. */
function orderOf(values: Value[], type: ColumnType, order: 'asc' | 'desc', locale?: string): Comparator<number> {
  const holds = holdsType(type);
  const classes = Uint8Array.from(values, (value) => (value === null ? EMPTY : holds(value) ? FITS : ODD));
  const sign = order === 'desc' ? -1 : 1;
  const compare = comparator(type, locale);
  // Collating text and parsing times are slow, so each is done once a value and not once a comparison.
  const ranks = type === 'text' ? collated(values, compare) : type === 'datetime' ? epochs(values, classes) : undefined;
  return (a, b) => {
    if (classes[a] !== classes[b]) return (classes[a] as number) - (classes[b] as number);
    if (classes[a] === EMPTY) return 0;
    if (classes[a] === ODD) return comparator('text', locale)(asText(values[a]), asText(values[b]));
    const ranked = ranks ? (ranks[a] as number) - (ranks[b] as number) : 0;
    return sign * (ranked || compare(values[a] as Value, values[b] as Value));
  };
}

function collated(values: Value[], compare: Comparator): number[] {
  const distinct = [...new Set(values)].filter((value) => value !== null).sort(compare);
  const ranks = new Map<Value, number>(distinct.map((value, rank) => [value, rank]));
  return values.map((value) => ranks.get(value) ?? 0);
}

function epochs(values: Value[], classes: Uint8Array): number[] {
  return values.map((value, index) => (classes[index] === FITS ? epochOf(value as string) : 0));
}
