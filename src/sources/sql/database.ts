import type { Limits } from '../../limits.js';
import type { RowStream } from '../../table/row-stream.js';
import type { Merge, NoTypes } from '../../table/row-types.js';
import type { Table } from '../../table/table.js';
import type { AnyRow } from '../../values/column.js';
import type { RowOf, TypeSpec, TypeSpecs } from '../../values/declared.js';
import type { WarningHandler } from '../../warnings.js';

export type Dialect = 'sqlite' | 'postgres' | 'mysql' | 'duckdb';

/** Any `Kysely<…>`, or a transaction of one, from any copy of the package. */
export interface KyselyInstance {
  readonly isTransaction: boolean;
  readonly introspection: object;
}

/** A URL, a name from the config file, or a Kysely instance. */
export type DatabaseSource = string | URL | KyselyInstance;

/** A query that is already in its dialect, with that dialect's placeholders, as Kysely compiles one. */
export interface CompiledSql {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** SQL with `?` for each parameter, the path of a `.sql` file that holds such, or a Kysely query. */
export type Sql = string | URL | CompiledSql | { compile(): CompiledSql };

/**
 * The types of a query's columns, and what may stop the query.
 *
 * @example
 * const options: QueryOptions = { types: { fee: 'decimal' }, signal: AbortSignal.timeout(5000) };
 */
export interface QueryOptions<Types extends TypeSpecs = TypeSpecs> {
  /** In place of the types that the database gives. */
  types?: Types;
  /** For every column that `types` does not name. */
  defaultType?: TypeSpec;
  /** In milliseconds of waiting for the database. */
  timeout?: number;
  /** `rows` bounds what is read into memory. */
  limits?: Limits;
  signal?: AbortSignal;
  onWarning?: WarningHandler;
}

export interface StreamOptions<Types extends TypeSpecs = TypeSpecs> extends QueryOptions<Types> {
  /**
   * Reads every row into a temporary file first, so that types and widths come from all of them. By default that is
   * done only if a column has no type or scale, as a computed one often has not.
   */
  scan?: boolean;
}

/** The declared columns with their types, beside whatever else the query gives. */
type QueryRow<Types> = keyof Types extends never
  ? AnyRow
  : string extends keyof Types
    ? AnyRow
    : Merge<AnyRow, RowOf<Types>>;

/**
 * What can be asked of a database, or of one snapshot of it.
 *
 * @example
 * const members = (queries: Queries) => queries.query('select * from members');
 */
export interface Queries {
  readonly dialect: Dialect;
  /** Reads every row into memory. The column types come from the database. */
  query<const Types extends TypeSpecs = NoTypes>(
    sql: Sql,
    parameters?: readonly unknown[],
    options?: QueryOptions<Types>,
  ): Promise<Table<QueryRow<Types>>>;
  /** A cursor, in flat memory. The query runs each time that the stream is read, and not before. */
  stream<const Types extends TypeSpecs = NoTypes>(
    sql: Sql,
    parameters?: readonly unknown[],
    options?: StreamOptions<Types>,
  ): RowStream<QueryRow<Types>>;
  /** Runs several queries on one consistent, read-only view. Inside a snapshot, it is that same view. */
  snapshot<Result>(use: (queries: Queries) => Promise<Result>): Promise<Result>;
}

/**
 * A database that `connect` has opened, to query, change and close.
 *
 * @example
 * const clear = (db: Database) => db.execute('delete from drafts');
 */
export interface Database extends Queries {
  /** Runs a statement for its effect, or several if there are no parameters. */
  execute(sql: Sql, parameters?: readonly unknown[], options?: QueryOptions): Promise<{ changed: number }>;
  /** Stops what is still running, and closes the connections. */
  close(): Promise<void>;
}

/** @internal */
export function isKysely(value: unknown): value is KyselyInstance {
  return typeof Object(value).getExecutor === 'function' && 'introspection' in Object(value);
}
