import type { RowStream } from '../../table/row-stream.js';
import type { Table } from '../../table/table.js';
import type { AnyRow } from '../../values/column.js';
import type { TypeSpecs } from '../../values/declared.js';
import type { WarningHandler } from '../../warnings.js';

export type Dialect = 'sqlite' | 'postgres' | 'mysql' | 'duckdb';

/** A query that is already in its dialect, with that dialect's placeholders, as Kysely compiles one. */
export interface CompiledSql {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** SQL with `?` for each parameter, the path of a `.sql` file that holds such, or a Kysely query. */
export type Sql = string | URL | CompiledSql | { compile(): CompiledSql };

export interface QueryOptions {
  /** In place of the types that the database gives. */
  types?: TypeSpecs;
  /** In milliseconds. */
  timeout?: number;
  signal?: AbortSignal;
  onWarning?: WarningHandler;
}

/** What can be asked of a database, or of one snapshot of it. */
export interface Queries {
  readonly dialect: Dialect;
  query(sql: Sql, parameters?: readonly unknown[], options?: QueryOptions): Promise<Table<AnyRow>>;
  stream(sql: Sql, parameters?: readonly unknown[], options?: QueryOptions): RowStream<AnyRow>;
  /** Runs several queries on one consistent, read-only view. Inside a snapshot, it is that same view. */
  snapshot<Result>(use: (queries: Queries) => Promise<Result>): Promise<Result>;
}

export interface Database extends Queries {
  execute(sql: Sql, parameters?: readonly unknown[], options?: QueryOptions): Promise<{ changed: number }>;
  close(): Promise<void>;
}
