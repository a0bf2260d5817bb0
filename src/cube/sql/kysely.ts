import type { Kysely, RawBuilder } from 'kysely';
import { TallypressError } from '../../errors.js';
import { lazyPackage } from '../../lazy.js';
import type { CompiledSql, Dialect } from '../../sources/sql/database.js';

const kysely = lazyPackage<typeof import('kysely')>('kysely');

export type Fragment = RawBuilder<unknown>;

/** Kysely's tag: whatever stands in `${}` and is not a fragment is bound. */
export const sql = (strings: TemplateStringsArray, ...parts: unknown[]): Fragment => kysely().sql(strings, ...parts);

/** Only for our own words and numbers, and for the SQL of a definition. */
export const raw = (text: string | number | bigint): Fragment => kysely().sql.raw(String(text));

export const id = (...names: string[]): Fragment => kysely().sql.id(...names);

export const joined = (parts: readonly Fragment[], separator = ', '): Fragment =>
  kysely().sql.join(parts, raw(separator));

/** Joins conditions as a balanced tree, because SQLite limits an expression's depth to 1000. */
export function combined(word: 'and' | 'or', terms: readonly Fragment[]): Fragment {
  if (terms.length <= 1) return terms[0] ?? raw(word === 'and' ? '1 = 1' : '1 = 0');
  const half = terms.length >> 1;
  return sql`(${combined(word, terms.slice(0, half))} ${raw(word)} ${combined(word, terms.slice(half))})`;
}

/** SQLite binds 32,766 values at most. The same limit everywhere keeps a query portable. */
const MOST_PARAMETERS = 32_766;

const compilers = new Map<Dialect, Kysely<unknown>>();

function compilerFor(dialect: Dialect): Kysely<unknown> {
  const library = kysely();
  const family = dialect === 'sqlite' ? 'Sqlite' : dialect === 'mysql' ? 'Mysql' : 'Postgres';
  return new library.Kysely({
    dialect: {
      createDriver: () => new library.DummyDriver(),
      createAdapter: () => new library[`${family}Adapter`](),
      createIntrospector: (db) => new library[`${family}Introspector`](db),
      createQueryCompiler: () => new library[`${family}QueryCompiler`](),
    },
  });
}

export function compile(statement: Fragment, dialect: Dialect): CompiledSql {
  const compiler = compilers.get(dialect) ?? compilerFor(dialect);
  compilers.set(dialect, compiler);
  const compiled = statement.compile(compiler);
  if (compiled.parameters.length <= MOST_PARAMETERS) return compiled;
  const message = `The query needs ${compiled.parameters.length} bound values, and a statement can take ${MOST_PARAMETERS}. Use fewer bins or values.`;
  throw new TallypressError('LIMIT_EXCEEDED', message);
}
