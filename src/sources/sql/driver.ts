import type { ColumnType } from '../../values/column.js';
import type { CompiledSql, Dialect } from './database.js';

/** A column as the database describes it. */
export interface Field {
  readonly name: string;
  /** Left out when only the values can tell. */
  readonly type?: Exclude<ColumnType, 'bigdecimal'> | undefined;
  /** Of a `decimal`. The values may raise it. */
  readonly scale?: number | undefined;
  /** A `datetime` that is a point in time. It comes with an offset, or else is in UTC. */
  readonly instant?: boolean;
  /** The type is only a hint, and gives way when the values are plainly of another. */
  readonly loose?: boolean;
}

export type FieldType = Omit<Field, 'name'>;

/** Cells by position: null, strings, numbers, bigints, booleans or bytes. Exact numbers and times come as text. */
export type Tuple = unknown[];

export interface Cursor {
  /** Known after the first `read`. */
  fields(): readonly Field[];
  /** The next rows, or none at the end. */
  read(): Promise<Tuple[]>;
  /** Leaves the connection fit for its next statement. */
  close(): Promise<void>;
}

export interface Statement extends CompiledSql {
  /** It holds several statements, and so has no parameters. */
  readonly script?: boolean;
  /** One of those begins a transaction. */
  readonly begins?: boolean;
  readonly file?: string | undefined;
}

/** Runs one statement at a time. */
export interface Connection {
  /** False once it is lost or closed. */
  readonly reusable: boolean;
  /** With `whole`, the rows are read with no pause, to the end or to a limit. */
  open(statement: Statement, whole: boolean): Cursor;
  /** Gives the number of rows changed. */
  execute(statement: Statement): Promise<number>;
  /** Starts a read-only transaction on one view of the data, and gives the function that ends it. */
  begin(): Promise<() => Promise<unknown>>;
  /** Asks the database to stop the statement that is running. */
  cancel?(): Promise<void>;
  /** Whether its socket keeps the process alive. */
  hold?(held: boolean): void;
  close(): Promise<void>;
}

/** All that differs from one database to the next. Its package loads with the first connection. */
export interface Driver {
  readonly dialect: Dialect;
  /** What messages call the database. It holds no password. */
  readonly label: string;
  /** How many statements may run at once. */
  readonly limit: number;
  /** The connections come from someone else's pool, which may have only one. */
  readonly borrows?: boolean;
  connect(): Promise<Connection>;
  close?(): Promise<void>;
}

export const plain = (sql: string): Statement => ({ sql, parameters: [] });

/** The statements that open a snapshot. Each ends with a read, since that is what fixes the view. */
export const BEGIN: Record<Dialect, readonly string[]> = {
  postgres: ['begin isolation level repeatable read, read only', 'select 1'],
  mysql: ['set transaction isolation level repeatable read', 'start transaction with consistent snapshot, read only'],
  sqlite: ['begin', 'select count(*) from sqlite_master'],
  duckdb: ['begin transaction read only', 'select count(*) from duckdb_tables()'],
};

export async function beginOn(connection: Pick<Connection, 'execute'>, dialect: Dialect) {
  for (const sql of BEGIN[dialect]) await connection.execute(plain(sql));
  return () => connection.execute(plain('rollback'));
}

/** The shortest number that stands for a 32-bit float: 1.1 for what a double shows as 1.100000023841858. */
export function shortFloat(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

/** Rewrites, in place, the cells of those columns that have a function. */
export function mend(rows: Tuple[], menders: readonly (((cell: never) => unknown) | undefined)[]): Tuple[] {
  menders.forEach((mender, at) => {
    if (mender) for (const row of rows) if (row[at] !== null) row[at] = mender(row[at] as never);
  });
  return rows;
}
