import type { Dialect } from '../../sources/sql/database.js';
import type { ColumnType } from '../../values/column.js';
import type { TypeSpecs } from '../../values/declared.js';
import { type Field, type Join, joinsOf, type Model } from '../definition/model.js';
import { grainOf, type Part, type Selection, type Slot } from '../engine.js';
import type { Test } from '../query/checked.js';
import { binTable, cellOf } from './cells.js';
import { SPELLINGS } from './dialects.js';
import { combined, type Fragment, id, joined, raw, sql } from './kysely.js';
import type { Operand } from './operand.js';
import { authored, columnId, fromClause } from './schema.js';

/** One statement's worth of work: parts that all take the same rows. A `values` part comes alone. */
export interface Request {
  readonly selection: Selection;
  readonly slots: readonly Slot[];
  readonly parts: readonly Part[];
  readonly most: number;
}

interface Setting {
  readonly model: Model;
  readonly dialect: Dialect;
  operandOf(field: Field): Operand;
}

function joinsFor({ selection, slots, parts }: Request): Join[] {
  const fields = [...slots, ...selection.conditions, ...parts].map(({ field }) => field);
  return joinsOf([...fields, ...selection.tests.map(({ filter }) => filter)]);
}

/** The keys that tell the parts' rows apart, if a to-many join repeats those rows. `undefined` is the facts. */
export function keysFor(request: Request, model: Model): { join: Join | undefined; name: string }[] {
  const grain = grainOf(request.parts[0] as Part);
  if (joinsFor(request).every((join) => !join.many || grain.includes(join))) return [];
  return [undefined, ...grain].flatMap((join) => (join ?? model).key.map((name) => ({ join, name })));
}

/**
 * Nested selects: the facts that pass, with their values made comparable; their cells; each of them once in each
 * bin; the groups. It gives the slots as `s0`…, the parts as `p0`…, and the value of a `values` part as `v0`.
 */
export function statementFor(request: Request, setting: Setting): { statement: Fragment; types: TypeSpecs } {
  const { slots, parts, most } = request;
  const { dialect, operandOf } = setting;
  const { output } = SPELLINGS[dialect];
  const columns: [name: string, value: Fragment, type: ColumnType][] = [];
  const groupBy: Fragment[] = [];
  const give = (name: string, value: Fragment, operand?: Operand) =>
    columns.push([name, operand ? operand.output(value) : output(value), operand?.kind === 'float' ? 'float' : 'text']);
  const key = (name: string, operand?: Operand) => {
    give(name, id('once', name), operand);
    const value = id('once', name);
    // MySQL groups long texts by their first kilobyte or so.
    if (dialect === 'mysql' && operand?.kind === 'text')
      groupBy.push(sql`if(length(${value}) > 200, sha2(${value}, 256), '')`);
    groupBy.push(value);
  };
  for (const [at, { field, cuts }] of slots.entries()) key(`s${at}`, cuts ? undefined : operandOf(field));
  for (const [at, { kind, field }] of parts.entries()) {
    const [value, operand] = [id('once', `v${at}`), field && operandOf(field)];
    if (kind === 'values') key(`v${at}`, operand);
    if (kind === 'count' || kind === 'values') give(`p${at}`, field ? sql`count(${value})` : raw('count(*)'));
    else if (kind === 'distinct') give(`p${at}`, sql`count(distinct ${value})`);
    else give(`p${at}`, sql`${raw(kind)}(${value})`, operand);
  }
  const selected = joined(columns.map(([name, value]) => sql`${value} as ${id(name)}`));
  const limit = raw(Number.isFinite(most) ? ` limit ${most + 1}` : '');
  const grouped = groupBy.length > 0 ? sql` group by ${joined(groupBy)}${limit}` : raw('');
  return {
    statement: sql`select ${selected} from (${rowsOnce(request, setting)}) as ${id('once')}${grouped}`,
    types: Object.fromEntries(columns.map(([name, , type]) => [name, `${type}?` as const])),
  };
}

function rowsOnce(request: Request, setting: Setting): Fragment {
  const { selection, slots, parts } = request;
  const { model, dialect, operandOf } = setting;
  const keys = keysFor(request, model);
  const carried = new Map<string, Fragment>([
    ['one', raw(1)],
    ...keys.map(({ join, name }, at) => [`k${at}`, columnId(model, join, name)] as const),
    ...parts.flatMap(({ field }, at) => (field ? [[`v${at}`, operandOf(field).value] as const] : [])),
  ]);
  const select = (slot: (slot: Slot, at: number) => Fragment, carry: (name: string) => Fragment = id) =>
    joined([
      ...slots.map((each, at) => sql`${slot(each, at)} as ${id(`s${at}`)}`),
      ...[...carried.keys()].map((name) => sql`${carry(name)} as ${id(name)}`),
    ]);
  const conditions = [
    ...selection.conditions.map((condition) => operandOf(condition.field).condition(condition)),
    ...selection.tests.map((test) => testOf(test, dialect)),
  ];
  // Without a limit, SQLite would merge the selects and work a value out anew for each comparison.
  const fence = raw(dialect === 'sqlite' && slots.some(({ cuts }) => cuts) ? ' limit -1 offset 0' : '');
  const values = select(
    ({ field }) => operandOf(field).value,
    (name) => carried.get(name) as Fragment,
  );
  const facts = sql`select ${values} ${fromClause(model, joinsFor(request))} where ${combined('and', conditions)}${fence}`;
  const cells = select(({ field, cuts }, at) => (cuts ? cellOf(id(`s${at}`), cuts, operandOf(field)) : id(`s${at}`)));
  const binJoins = slots.map(({ cuts }, at) => {
    if (!cuts?.overlap) return raw('');
    const bins = `b${at}`;
    return sql` join (${binTable(cuts, dialect)}) as ${id(bins)} on ${id(`s${at}`)} between ${id(bins, 'first_cell')} and ${id(bins, 'last_cell')}`;
  });
  const binned = select(({ cuts }, at) => (cuts?.overlap ? id(`b${at}`, 'bin') : id(`s${at}`)));
  const distinct = raw(keys.length > 0 ? 'distinct ' : '');
  return sql`select ${distinct}${binned} from (select ${cells} from (${facts}) as facts${fence}) as cells${joined([raw(''), ...binJoins], '')}`;
}

/** Where the type of a `?` would be guessed from the column beside it, 2.5 could become a whole number. */
const CASTS: Record<Dialect, Partial<Record<ColumnType, string>>> = {
  postgres: { integer: 'bigint', decimal: 'numeric', bigdecimal: 'numeric', float: 'double precision', date: 'date' },
  duckdb: { bigdecimal: 'decimal(38, 12)', date: 'date' },
  mysql: { bigdecimal: 'decimal(65, 30)' },
  sqlite: { bigdecimal: 'numeric' },
};

function testOf({ filter, parameter }: Test, dialect: Dialect): Fragment {
  const cast = filter.parameter && CASTS[dialect][filter.parameter];
  const bound = cast ? sql`cast(${parameter} as ${raw(cast)})` : sql`${parameter}`;
  return authored(filter.sql, filter.owner, dialect, filter.parameter && bound);
}
