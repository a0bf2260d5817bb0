import type { Value } from '../../values/column.js';
import type { Decimal } from '../../values/decimal.js';
import type { Dimension, Field, Filter, Measure } from '../definition/model.js';
import type { Comparison, CubeQuery, Scalar } from './types.js';
import type { Moment, Span } from './values.js';

export interface Bounds {
  readonly min: Decimal | Moment | undefined;
  readonly max: Decimal | Moment | undefined;
}

/** A field must match one of these, or with `not` none. The values get the field's type once that is known. */
export interface Demand {
  readonly field: Field;
  readonly not: boolean;
  readonly blank: boolean;
  readonly values: readonly Scalar[];
  readonly ranges: readonly Bounds[];
}

/** A filter by expression, with the value of its parameter. */
export interface Test {
  readonly filter: Filter;
  readonly parameter: Value;
}

export interface Grouping {
  readonly dimension: Dimension;
  readonly width?: Decimal | Span;
  readonly count?: number;
  readonly bins?: readonly ((Bounds & { readonly label: string | undefined }) | null)[];
  /** What the query itself asks of this dimension, which decides where the bins begin and end. */
  readonly asked: Demand | undefined;
}

/** A query with nothing in it but declared things and well-formed values. */
export interface CheckedQuery
  extends Required<Pick<CubeQuery, 'fill' | 'timeZone' | 'totals' | 'identifiers' | 'edges' | 'limit' | 'offset'>> {
  readonly by: readonly Grouping[];
  readonly measures: readonly Measure[];
  /** Those, and the ones that only choose or order the rows. */
  readonly needed: readonly Measure[];
  readonly demands: readonly Demand[];
  readonly tests: readonly Test[];
  readonly having: readonly { measure: Measure; comparison: Comparison; bound: Decimal }[];
  readonly sortBy: readonly { by: Dimension | Measure; descending: boolean }[];
}
