import { TallypressError } from '../errors.js';
import { assertShape, shape } from '../shape.js';
import { type AnyRow, type Column, columnOrBlank, type Value } from '../values/column.js';
import { localeShape } from '../values/regional.js';
import { emitWarning } from '../warnings.js';
import { ColumnIntake } from './intake.js';
import { type Ranking, rank } from './ranks.js';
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
  const rankings = keys.map((key) => {
    assertShape(keyShape, key ?? null, 'sort key');
    const { column, order = 'asc', locale = undefined } = typeof key === 'object' ? key : { column: key };
    if (typeof column === 'string') {
      const { type } = columnOrBlank(columns, column);
      return rank(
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
    return rank(values, intake.column.type, order, locale);
  });
  const given: Uint32Array = new Uint32Array(rows.length).map((_, index) => index);
  const positions = rankings.reduceRight(byRank, given);
  return rows.map((_, index) => rows[positions[index] as number] as AnyRow);
}

/** A counting sort. It is stable, so sorting by each key from the last to the first sorts by them all. */
function byRank(positions: Uint32Array, { ranks, count }: Ranking): Uint32Array {
  const starts = new Uint32Array(count + 1);
  for (const each of ranks) (starts[each + 1] as number)++;
  for (let at = 1; at < count; at++) (starts[at] as number) += starts[at - 1] as number;
  const sorted = new Uint32Array(positions.length);
  for (const position of positions) sorted[(starts[ranks[position] as number] as number)++] = position;
  return sorted;
}
