import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { quote } from '../../choices.js';
import { failureOf, fileError, TallypressError } from '../../errors.js';
import { isPlainObject } from '../../shape.js';
import { asText } from '../../values/convert.js';
import type { CompiledSql, Dialect, Sql } from './database.js';
import type { Statement } from './driver.js';
import { type Token, tokenize } from './lexer.js';

type Refuse = (fault: string) => TallypressError;

/** Turns what the caller gave into SQL of the dialect, with values that its driver can bind. */
export async function toStatement(sql: Sql, parameters: readonly unknown[], dialect: Dialect): Promise<Statement> {
  const file = fileOf(sql);
  const refuse: Refuse = (fault) => new TallypressError('INVALID_QUERY', file ? `${file}: ${fault}` : fault, { file });
  if (!Array.isArray(parameters)) {
    throw refuse(`The parameters must be a list, not ${quote(parameters)}. Options come third, after [].`);
  }
  if (file !== undefined) return { ...fromText(await readSql(file), parameters, dialect, refuse), file };
  if (typeof sql === 'string') return fromText(sql, parameters, dialect, refuse);
  const compiled = compile(sql, refuse);
  if (parameters.length > 0) throw refuse('A compiled query holds its own parameters. Pass no others beside it.');
  return {
    sql: compiled.sql,
    parameters: Array.from(compiled.parameters, (value, at) => bindable(value, at, dialect, refuse)),
  };
}

function fileOf(sql: Sql): string | undefined {
  const url = sql instanceof URL || (typeof sql === 'string' && /^file:\S+$/.test(sql)) ? String(sql) : '';
  if (url.startsWith('file:') && URL.canParse(url)) return pathOf(url);
  return typeof sql === 'string' && /^[^\n\r]*\.sql$/i.test(sql) ? sql : undefined;
}

async function readSql(file: string): Promise<string> {
  try {
    // The decoder drops a byte-order mark.
    return new TextDecoder('utf-8', { fatal: true }).decode(await readFile(file));
  } catch (cause) {
    throw fileError('read', file, cause);
  }
}

function compile(sql: unknown, refuse: Refuse): CompiledSql {
  let query = sql as Partial<CompiledSql & { compile(): CompiledSql }> | null | undefined;
  try {
    if (typeof query?.compile === 'function') query = query.compile();
  } catch (thrown) {
    throw failureOf('Compiling the query', thrown);
  }
  if (typeof query?.sql === 'string' && Array.isArray(query.parameters)) return query as CompiledSql;
  throw refuse(`A query must be SQL, the path of a .sql file or a Kysely query, not ${quote(sql)}.`);
}

const says = ({ kind, text }: Token) => kind !== 'comment' && text.trim() !== '';

const OPENS_TEST = /^(?:[(,]|select|where|having|on|when|and|or|not)$/;

function fromText(text: string, values: readonly unknown[], dialect: Dialect, refuse: Refuse): Statement {
  const tokens = tokenize(text, dialect);
  const said = tokens.filter(says);
  if (said.every(({ kind }) => kind === 'end')) throw refuse('The SQL is empty.');
  const script = said.some(({ kind }, at) => kind !== 'end' && said[at - 1]?.kind === 'end');
  const begins =
    script && said.some(({ text }, at) => /^(begin|start)$/i.test(text) && (said[at - 1]?.kind ?? 'end') === 'end');
  const named = said.find(({ kind }) => kind === 'named');
  // The servers refuse an unbound placeholder themselves, and `$1` is lawful in a function's body. SQLite reads NULL.
  if (named && (values.length > 0 || dialect === 'sqlite'))
    throw refuse(`Write each parameter as ?, not ${named.text}.`);
  const count = said.filter(({ kind }) => kind === 'placeholder').length;
  if (count !== values.length) {
    const hint = dialect === 'postgres' && count > values.length ? ' Write the operators ?, ?| and ?& with ??.' : '';
    throw refuse(`The SQL has ${count} ? for parameters, but the list of values has ${values.length}.${hint}`);
  }
  if (script && count > 0) throw refuse('SQL with parameters must be one statement. Run each one by itself.');

  const parameters: unknown[] = [];
  const pieces = new Map<Token, string>();
  let next = 0;
  for (const [at, token] of said.entries()) {
    if (token.kind === 'escape') pieces.set(token, dialect === 'postgres' ? '?' : token.text);
    if (token.kind !== 'placeholder') continue;
    const index = next++;
    const bind = (value: unknown) => {
      parameters.push(bindable(value, index, dialect, refuse));
      return dialect === 'postgres' ? `$${parameters.length}` : '?';
    };
    const value = values[index];
    const word = (offset: number) => said[at + offset]?.text.toLowerCase();
    if (!Array.isArray(value) || word(-2) !== 'in' || word(-1) !== '(' || word(1) !== ')') {
      // PostgreSQL takes a parameter's type from what it is used with, and `? is null` gives it nothing to go by.
      const alone = word(1) === 'is' && word(word(2) === 'not' ? 3 : 2) === 'null' && OPENS_TEST.test(word(-1) ?? '');
      const cast = !alone ? '' : value instanceof Uint8Array ? '::bytea' : '::text';
      // A word that touches the mark would become a part of `$1`.
      pieces.set(token, dialect === 'postgres' ? ` ${bind(value)}${cast} ` : bind(value));
    } else if (value.length > 0) pieces.set(token, Array.from(value, bind).join(', '));
    else {
      pieces.set(token, NO_VALUES[dialect]);
      if (dialect !== 'postgres') continue;
      pieces.set(said[at - 2] as Token, word(-3) === 'not' ? '<> all' : '= any');
      if (word(-3) === 'not') pieces.set(said[at - 3] as Token, '');
    }
  }
  return { sql: tokens.map((token) => pieces.get(token) ?? token.text).join(''), parameters, script, begins };
}

/** An empty list for `in (?)`. The usual `in (null)` would make `not in` match nothing. */
const NO_VALUES: Record<Dialect, string> = {
  postgres: "'{}'",
  mysql: 'select null from dual where 0',
  sqlite: '',
  duckdb: 'select null where false',
};

/** Gives null, a string, a finite number, a bigint, a boolean, a Date, bytes, or a list of those. */
function bindable(value: unknown, at: number, dialect: Dialect, refuse: Refuse): unknown {
  const fault = (remedy: string) => refuse(`Parameter ${at + 1} is ${quote(value)}. ${remedy}`);
  if (value === undefined) throw fault('Pass null for an empty value.');
  if (typeof value === 'number' && !Number.isFinite(value)) throw fault('Pass a finite number, or null.');
  if (value instanceof Date && Number.isNaN(value.getTime())) throw fault('Pass a valid one, or null.');
  if (Array.isArray(value)) {
    if (dialect === 'sqlite' || dialect === 'mysql') throw fault('Here a list can stand only for the ? of "in (?)".');
    return Array.from(value, (item) => bindable(item, at, dialect, refuse));
  }
  if (value === null || value instanceof Date || value instanceof Uint8Array) return value;
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return value;
  // Decimal and Temporal classes print their value.
  if (typeof value === 'object' && !isPlainObject(value) && value.toString !== Object.prototype.toString) {
    return asText(value);
  }
  throw fault('Pass a string, number, bigint, boolean, Date, bytes or null. For JSON, use JSON.stringify.');
}

function pathOf(url: string): string {
  try {
    return fileURLToPath(url);
  } catch (cause) {
    throw fileError('read', url, cause);
  }
}
