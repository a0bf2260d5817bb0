import type { Dialect } from '../../sources/sql/database.js';
import { KeyIndex } from '../key-index.js';
import { type Fragment, sql } from './kysely.js';
import type { Runner } from './schema.js';

export interface ForeignKey {
  readonly table: string;
  readonly on: [from: string, to: string][];
}

/** A row for each column of each key, in order. `target` is null for the primary key. */
const CATALOGUES: Record<Dialect, (schema: string | null, table: string) => Fragment> = {
  sqlite: (schema, table) => sql`
    select 'primary' as name, name as own, null as target, null as other, pk as place
    from pragma_table_info(${table}, ${schema ?? 'main'}) where pk > 0
    union all
    select cast(k.id as text), k."from", k."table",
      coalesce(k."to", (select name from pragma_table_info(k."table", ${schema ?? 'main'}) where pk = k.seq + 1)), k.seq
    from pragma_foreign_key_list(${table}, ${schema ?? 'main'}) as k order by 1, 5`,
  postgres: (schema, table) => sql`
    select c.conname as name, a.attname as own, b.attname as other,
      case when pg_table_is_visible(t.oid) then cast(t.relname as text) else n.nspname || '.' || t.relname end as target
    from pg_constraint c cross join unnest(c.conkey, c.confkey) with ordinality as k(own, other, place)
    join pg_attribute a on a.attrelid = c.conrelid and a.attnum = k.own
    left join pg_attribute b on b.attrelid = c.confrelid and b.attnum = k.other
    left join pg_class t on t.oid = c.confrelid left join pg_namespace n on n.oid = t.relnamespace
    where c.contype in ('p', 'f') and c.conrelid = to_regclass(concat_ws('.', quote_ident(${schema}), quote_ident(${table})))
    order by 1, k.place`,
  mysql: (schema, table) => sql`
    select constraint_name as name, column_name as own, referenced_column_name as other,
      concat(if(referenced_table_schema = database(), '', concat(referenced_table_schema, '.')), referenced_table_name) as target
    from information_schema.key_column_usage
    where table_schema = coalesce(${schema}, database()) and table_name = ${table}
      and (constraint_name = 'PRIMARY' or referenced_table_name is not null)
    order by 1, ordinal_position`,
  duckdb: (schema, table) => sql`
    select constraint_name as name, unnest(constraint_column_names) as own, unnest(referenced_column_names) as other,
      if(schema_name = current_schema(), '', schema_name || '.') || referenced_table as target
    from duckdb_constraints()
    where constraint_type in ('PRIMARY KEY', 'FOREIGN KEY') and database_name = current_database()
      and schema_name = coalesce(${schema}, current_schema()) and table_name = ${table}`,
};

export async function keysOf(runner: Runner, from: string): Promise<{ primary: string[]; foreign: ForeignKey[] }> {
  const [table = from, schema = null] = from.split('.').reverse();
  const types = { name: 'text', own: 'text', target: 'text?', other: 'text?' } as const;
  const { rows } = await runner.run(CATALOGUES[runner.dialect](schema, table), types);
  const [primary, foreign] = [[] as string[], new KeyIndex<ForeignKey>()];
  for (const { name = null, own, target, other } of rows) {
    if (target === null) primary.push(String(own));
    else foreign.entry([name], () => ({ table: String(target), on: [] })).on.push([String(own), String(other)]);
  }
  return { primary, foreign: foreign.entries };
}
