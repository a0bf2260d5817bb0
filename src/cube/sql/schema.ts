import { TallypressError } from '../../errors.js';
import { capital } from '../../labels.js';
import type { Dialect, Queries, QueryOptions } from '../../sources/sql/database.js';
import { tokenize } from '../../sources/sql/lexer.js';
import type { Batch } from '../../table/reading.js';
import { reduce } from '../../table/row-stream.js';
import type { Table } from '../../table/table.js';
import type { Column } from '../../values/column.js';
import type { TypeSpecs } from '../../values/declared.js';
import type { Field, Join, Model } from '../definition/model.js';
import type { SqlText } from '../definition/types.js';
import { compile, type Fragment, id, joined, raw, sql } from './kysely.js';

export const tableId = (name: string): Fragment => id(...name.split('.'));

/** Runs statements on one database, with a call's options. */
export class Runner {
  readonly dialect: Dialect;
  readonly #columns = new Map<string, readonly Column[]>();

  constructor(
    private readonly queries: Queries,
    readonly options: Omit<QueryOptions, 'types'>,
  ) {
    this.dialect = queries.dialect;
  }

  run(statement: Fragment, types: TypeSpecs = {}): Promise<Table> {
    return this.queries.query(compile(statement, this.dialect), [], { ...this.options, types });
  }

  /** Shows the rows to `see`, a batch at a time. */
  pass(statement: Fragment, types: TypeSpecs, see: (rows: Batch) => void): Promise<void> {
    const rows = this.queries.stream(compile(statement, this.dialect), [], { ...this.options, types });
    return reduce(rows.open, () => ({ add: see, result() {} }));
  }

  async columnsOf(table: string): Promise<readonly Column[]> {
    const columns =
      this.#columns.get(table) ?? (await this.run(sql`select * from ${tableId(table)} where 1 = 0`)).columns;
    this.#columns.set(table, columns);
    return columns;
  }
}

export const columnId = (model: Model, join: Join | undefined, name: string) => id(join?.name ?? model.alias, name);

/** The facts with some joins. They are left joins, so a fact with no match is kept. */
export function fromClause(model: Model, joins: readonly Join[]): Fragment {
  const clauses = joins.map((join) => {
    const pairs = join.on.map(([from, to]) => sql`${columnId(model, join.through, from)} = ${id(join.name, to)}`);
    return sql`left join ${tableId(join.table)} as ${id(join.name)} on ${joined(pairs, ' and ')}`;
  });
  return joined([sql`from ${tableId(model.from)} as ${id(model.alias)}`, ...clauses], ' ');
}

/** A definition's SQL, with `parameter` in place of each `?`. */
export function authored(text: SqlText | undefined, owner: string, dialect: Dialect, parameter?: Fragment): Fragment {
  const invalid = (fault: string) => new TallypressError('INVALID_DEFINITION', `${capital(owner)} ${fault}`);
  const own = typeof text === 'object' ? text[dialect] : text;
  if (own === undefined) throw invalid(`has no \`sql\` for ${dialect}, so it cannot run on this database.`);
  const pieces = tokenize(own, dialect).map(({ kind, text }) => {
    if (kind !== 'placeholder') return raw(kind === 'comment' ? ' ' : kind === 'escape' ? '?' : text);
    if (!parameter) throw invalid('has a ? in its SQL. Only a filter that declares a `parameter` can bind one.');
    return parameter;
  });
  return sql`(${joined(pieces, '')})`;
}

export function expressionOf(field: Field, model: Model, dialect: Dialect): Fragment {
  if (field.column !== undefined) return columnId(model, field.joins.at(-1), field.column);
  return authored(field.sql, field.owner, dialect);
}
