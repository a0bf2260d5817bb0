import type { AnyRow, ColumnType, Value, ValueType } from '../../values/column.js';
import type { CubeLabels } from '../labels.js';
import type { Binning, CubeQuery, Scalar } from '../query/types.js';
import type { FilterDefinition, Joined, Limits, SqlText } from './types.js';

export interface Join {
  readonly name: string;
  readonly table: string;
  readonly through: Join | undefined;
  readonly on: readonly (readonly [from: string, to: string])[];
  readonly many: boolean;
  readonly key: readonly string[];
}

/** A column or an expression, which has a value for each fact with its joined rows. */
export interface Field {
  /** As messages name it: `the dimension "day"`. */
  readonly owner: string;
  /** None for an expression. It belongs to the last of `joins`, or to the facts. */
  readonly column: string | undefined;
  readonly sql: SqlText | undefined;
  readonly value: ((row: AnyRow, joined: Joined) => unknown) | undefined;
  /** Every join on the way, each after the one that it goes through. */
  readonly joins: readonly Join[];
  readonly needs: 'number' | 'time' | undefined;
  readonly declared: { readonly type: ColumnType; readonly scale?: number | undefined } | undefined;
  readonly utc: boolean;
}

export interface Dimension {
  readonly name: string;
  readonly title: string;
  readonly type: 'category' | 'number' | 'time';
  readonly field: Field;
  readonly id: Field | undefined;
  readonly values: readonly Scalar[];
  readonly binning: Binning;
  readonly parse: ((given: Scalar) => Scalar) | undefined;
  readonly compare: ((a: Value, b: Value) => number) | undefined;
  readonly format: ((value: Value) => string) | undefined;
}

interface Named {
  readonly name: string;
  readonly title: string;
  readonly unit: string | undefined;
}

export interface Aggregation extends Named {
  readonly kind: 'aggregate';
  readonly aggregate: string;
  /** None counts facts. */
  readonly field: Field | undefined;
  readonly distinct: boolean;
}

/** Worked out from other measures' figures: by a formula, or with none as the ratio of two. */
export interface Derivation extends Named {
  readonly kind: 'derived';
  readonly of: readonly Measure[];
  readonly formula: ((figures: Record<string, number>) => unknown) | undefined;
  readonly type: ValueType;
}

export type Measure = Aggregation | Derivation;

export interface Filter extends Omit<FilterDefinition, 'join'> {
  readonly owner: string;
  readonly title: string;
  readonly joins: readonly Join[];
}

/** A definition with its defaults filled in and its names resolved. Maps keep `constructor` from being a name. */
export interface Model {
  readonly from: string;
  /** What expressions call the fact table. */
  readonly alias: string;
  readonly key: readonly string[];
  readonly dimensions: ReadonlyMap<string, Dimension>;
  readonly measures: ReadonlyMap<string, Measure>;
  readonly hierarchies: ReadonlyMap<string, readonly string[]>;
  readonly filters: ReadonlyMap<string, Filter>;
  readonly scope: Filter | undefined;
  readonly metrics: ReadonlyMap<string, CubeQuery>;
  readonly timeZone: string;
  readonly limits: Limits;
  readonly labels: CubeLabels;
}

/** The joins that some fields and filters need, each once and after the one that it goes through. */
export function joinsOf(users: readonly ({ readonly joins: readonly Join[] } | undefined)[]): Join[] {
  return [...new Set(users.flatMap((user) => user?.joins ?? []))];
}

export function aggregationsOf(measure: Measure): Aggregation[] {
  return measure.kind === 'aggregate' ? [measure] : measure.of.flatMap(aggregationsOf);
}
