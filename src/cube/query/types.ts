/** A number may also be given as its digits, and a time as `2026`, `2026-Q2`, `2026-03` or any longer ISO text. */
export type Scalar = string | number | boolean | Date;

/** From `min`, inclusive, to `max`, exclusive. Either may be left out. */
export interface Range {
  readonly min?: string | number | Date | undefined;
  readonly max?: string | number | Date | undefined;
}

/** One thing that a value can match. `null` matches an empty value. */
export type Match = Scalar | Range | null;

type OneOrMore<Item> = Item | readonly Item[];

/** What a dimension must match: any of these, none of those under `not`, and any of the identifiers under `id`. */
export type Restriction =
  | OneOrMore<Match>
  | { readonly is?: OneOrMore<Match>; readonly not?: OneOrMore<Match>; readonly id?: OneOrMore<Scalar | null> };

export type Where<Dimension extends string = string> = { readonly [Name in Dimension]?: Restriction | undefined };

export type TimeUnit = 'minute' | 'hour' | 'day' | 'week' | 'month' | 'quarter' | 'year';

export type ListedBin = (Range & { readonly label?: string }) | null;

/** How a number or time dimension is divided. Give at most one of these. */
export interface Binning {
  /** A number, or a span of time such as `'quarter'`, `'15 minutes'` or `{ months: 1, days: 15 }`. */
  readonly binWidth?: number | string | { readonly [Unit in `${TimeUnit}s`]?: number };
  readonly binCount?: number;
  /** They may overlap and leave gaps. `null` is the bin of empty values. */
  readonly bins?: readonly ListedBin[];
}

export const COMPARISONS = ['min', 'max', 'gt', 'gte', 'lt', 'lte', 'eq', 'ne'] as const;

export type Comparison = (typeof COMPARISONS)[number];

/** The names that a cube declares. */
export interface Names {
  dimension: string;
  measure: string;
  filter: string;
  metric: string;
  hierarchy: string;
}

type Keyed<Name extends string, Item> = [Name] extends [never]
  ? Record<string, never>
  : { readonly [Key in Name]?: Item | undefined };

type Grouper<N extends Names = Names> =
  | N['dimension']
  | ({ readonly dimension: N['dimension'] } & Binning)
  | { readonly hierarchy: N['hierarchy'] /** The deepest to show. By default all. */; readonly level?: N['dimension'] };

/**
 * A question to a cube. It is plain data, so it can be stored, or come from a web request.
 *
 * @example
 * const query: CubeQuery = { by: ['region'], sortBy: [{ column: 'revenue', order: 'desc' }], limit: 5 };
 */
export interface CubeQuery<N extends Names = Names> {
  /** A stored query, which the rest of this one extends. */
  readonly metric?: N['metric'];
  readonly by?: readonly Grouper<N>[];
  /** By default, the cube's first. */
  readonly measures?: readonly N['measure'][];
  readonly where?: Where<N['dimension']>;
  /** Named filters: `true` for one that is on, or the value of its parameter. */
  readonly filters?: readonly N['filter'][] | Keyed<N['filter'], Scalar>;
  /** Keeps the rows whose measures pass. Totals are not affected. */
  readonly having?: Keyed<N['measure'], { readonly [Key in Comparison]?: number | string }>;
  /** By default, the dimensions in turn. */
  readonly sortBy?: readonly (
    | N['dimension']
    | N['measure']
    | { readonly column: N['dimension'] | N['measure']; readonly order?: 'asc' | 'desc' }
  )[];
  /** Totals are not affected. */
  readonly limit?: number;
  readonly offset?: number;
  /** Rows with no facts: by default for empty bins, with `all` for every combination of categories too. */
  readonly fill?: 'bins' | 'all' | 'none';
  readonly timeZone?: string;
  /** `false` saves the database a statement for each level of totals. */
  readonly totals?: boolean;
  /** `false` leaves the identifiers' columns out of the table. */
  readonly identifiers?: boolean;
  /** Adds each bin's edges to the table, as typed columns such as `amountMin` and `amountMax`. */
  readonly edges?: boolean;
}
