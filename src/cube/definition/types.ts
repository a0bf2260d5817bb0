import type { Dialect } from '../../sources/sql/database.js';
import type { AggregateName } from '../../values/aggregates/registry.js';
import type { AnyRow, ColumnType, Value } from '../../values/column.js';
import type { CubeLabels } from '../labels.js';
import type { Binning, CubeQuery, Names, Scalar, Where } from '../query/types.js';

/** SQL that the cube's author wrote, for every database or for each. */
export type SqlText = string | { readonly [Name in Dialect]?: string };

/** The rows that are joined to a fact, by the join's name. One with no match is `null`. */
export type Joined = Readonly<Record<string, AnyRow | null>>;

/** Where a dimension or a measure gets its values. */
export interface FieldDefinition {
  /** By default, its own name. */
  readonly column?: string;
  /** The join that has the column, or those that an expression needs. */
  readonly join?: string | readonly string[];
  /** An expression for a database. The fact table goes by its name, and a joined one by the join's. */
  readonly sql?: SqlText;
  /** The same expression for rows in memory. */
  value?(row: AnyRow, joined: Joined): unknown;
  /** In place of the type that the source gives. */
  readonly valueType?: ColumnType;
  /** Each value is rounded to this many places. */
  readonly scale?: number;
  /** Times with no offset are instants in UTC, not readings of a wall clock. */
  readonly utc?: boolean;
}

interface Titled {
  /** For forms and charts. By default, made from the name. */
  readonly title?: string;
}

interface Categories {
  /** The column that tells apart things of the same name. */
  readonly id?: string;
  /** The usual values, in their order. A form offers them. */
  readonly values?: readonly Scalar[];
}

interface Customs {
  /** Turns what a query gives into a stored value, or throws. */
  parse?(given: Scalar): Scalar;
  /** Orders stored values. */
  compare?(a: NonNullable<Value>, b: NonNullable<Value>): number;
  /** The text that is shown for a stored value. */
  format?(value: NonNullable<Value>): string;
}

export type DimensionDefinition = FieldDefinition &
  Titled &
  (
    | ({ readonly type: 'category' } & Categories)
    | ({ readonly type: 'custom' } & Categories & Customs)
    | ({ readonly type: 'number' | 'time' } & Binning)
  );

export type MeasureDefinition<Measure extends string = string> = Titled & {
  /** `%` or a currency code to show the figures with. */
  readonly unit?: string;
} & (
    | ({ readonly type: AggregateName /** Takes each value once. */; readonly distinct?: boolean } & FieldDefinition)
    | {
        readonly type: 'ratio';
        readonly of: Measure;
        readonly to: Measure /** By default 4. */;
        readonly scale?: number;
      }
    | {
        readonly type: 'formula';
        readonly of: readonly Measure[];
        /** Is called only when none of the figures is empty. */
        value(figures: Record<Measure, number>): unknown;
        /** By default a decimal with 2 places. */
        readonly valueType?: ColumnType;
        readonly scale?: number;
      }
  );

export interface JoinDefinition {
  /** By default, the join's name. */
  readonly table?: string;
  /** Columns of the table that is joined from, each with its match in this one: `{ customer_id: 'id' }`. */
  readonly on: Readonly<Record<string, string>>;
  /** The join to start from, in a snowflake. By default the facts. */
  readonly through?: string;
  /** A row may have several matches. */
  readonly many?: boolean;
  /** The primary key of a to-many table. By default `id`. */
  readonly key?: string | readonly string[];
}

export interface FilterDefinition<Dimension extends string = string> extends Titled {
  /** The type of the value that a query must give. */
  readonly parameter?: ColumnType;
  readonly where?: Where<Dimension> | ((parameter: never) => Where<Dimension>);
  /** A condition for a database. Each `?` is bound to the parameter. */
  readonly sql?: SqlText;
  /** The same condition for rows in memory. */
  test?(row: AnyRow, joined: Joined, parameter: Value): unknown;
  readonly join?: string | readonly string[];
}

export interface Limits {
  /** Of one dimension. By default the project's `limits.bins`, or 10,000. */
  readonly bins: number;
  /** Of a result, before `having` and `limit`. By default 100,000. */
  readonly rows: number;
  /** In one query's `where`. By default 1,000. */
  readonly values: number;
  /** To group by at once. By default 8. */
  readonly dimensions: number;
}

export interface CubeDefinition<
  Dimension extends string = string,
  Measure extends string = string,
  Filter extends string = string,
  Metric extends string = string,
  Hierarchy extends string = string,
> {
  /** The table or view of facts, with its schema if it needs one: `sales.orders`. */
  readonly from: string;
  /** Its primary key, which only to-many joins need. By default `id`. */
  readonly key?: string | readonly string[];
  readonly joins?: Readonly<Record<string, JoinDefinition>>;
  readonly dimensions: Readonly<Record<Dimension, DimensionDefinition>>;
  readonly measures: Readonly<Record<Measure, MeasureDefinition<NoInfer<Measure>>>>;
  /** Dimensions from the widest to the narrowest. */
  readonly hierarchies?: Readonly<Record<Hierarchy, readonly NoInfer<Dimension>[]>>;
  readonly filters?: Readonly<Record<Filter, FilterDefinition<NoInfer<Dimension>>>>;
  /** A filter that no query can turn off. */
  readonly scope?: Omit<FilterDefinition<NoInfer<Dimension>>, 'parameter' | 'title'>;
  /** Stored queries. */
  readonly metrics?: Readonly<
    Record<Metric, NoInfer<Omit<CubeQuery<NamesOf<Dimension, Measure, Filter, never, Hierarchy>>, 'metric'>>>
  >;
  /** Where days begin, for instants. By default UTC. */
  readonly timeZone?: string;
  readonly limits?: Partial<Limits>;
  readonly labels?: Partial<CubeLabels>;
}

export interface NamesOf<
  Dimension extends string,
  Measure extends string,
  Filter extends string,
  Metric extends string,
  Hierarchy extends string,
> extends Names {
  dimension: Dimension;
  measure: Measure;
  filter: Filter;
  metric: Metric;
  hierarchy: Hierarchy;
}
