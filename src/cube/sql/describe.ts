import { type Column, findColumn, isNumeric, isQuantity } from '../../values/column.js';
import { isInstant } from '../../values/time.js';
import { emitWarning } from '../../warnings.js';
import { type Field, type Join, joinsOf, type Model } from '../definition/model.js';
import type { FieldType } from '../engine.js';
import { assertSuits, isTime, repeatedMatch, wrongData } from '../field-types.js';
import { type Fragment, id, joined, sql } from './kysely.js';
import { expressionOf, fromClause, type Runner, tableId } from './schema.js';
import { type Survey, surveySqlite } from './survey-sqlite.js';

/** A field in a database: how it is stored, and the type that the cube gives it. */
export interface Described {
  readonly expression: Fragment;
  readonly stored: FieldType;
  readonly type: FieldType;
}

/** Checks the joins' columns, and that a to-one join is what it claims to be. */
export async function checkJoins(runner: Runner, model: Model, joins: readonly Join[]): Promise<void> {
  for (const join of joins) {
    const [from, to] = [await runner.columnsOf(join.through?.table ?? model.from), await runner.columnsOf(join.table)];
    for (const [left, right] of join.on) {
      findColumn(from, left);
      findColumn(to, right);
    }
    if (join.many) continue;
    const keys = join.on.map(([, name]) => id(name));
    const filled = joined(
      keys.map((key) => sql`${key} is not null`),
      ' and ',
    );
    const repeats = await runner.run(
      sql`select 1 as repeated from ${tableId(join.table)} where ${filled} group by ${joined(keys)} having count(*) > 1 limit 1`,
    );
    if (repeats.length > 0) throw repeatedMatch(join.name, join.table);
  }
}

export async function describe(runner: Runner, model: Model, fields: readonly Field[]): Promise<Map<Field, Described>> {
  const found = [];
  for (const field of fields) {
    const expression = expressionOf(field, model, runner.dialect);
    const stored = await storedType(runner, model, field, expression);
    found.push({ field, expression, stored, survey: surveyOf(runner, field, expression, stored) });
  }
  const asks = found.flatMap(({ survey }) => survey?.asks ?? []);
  const answers: number[] = [];
  if (asks.length > 0) {
    const joins = joinsOf(found.map(({ field, survey }) => survey && field));
    const { rows } = await runner.run(
      sql`select ${joined(asks.map((ask, at) => sql`${ask} as ${id(`a${at}`)}`))} ${fromClause(model, joins)}`,
      Object.fromEntries(asks.map((_, at) => [`a${at}`, 'float?'])),
    );
    answers.push(...asks.map((_, at) => Number(rows[0]?.[`a${at}`] ?? 0)));
  }
  return new Map(
    found.map(({ field, expression, stored: claimed, survey }) => {
      const stored = survey?.conclude(answers.splice(0, survey.asks.length)) ?? claimed;
      return [field, { expression, stored, type: finalType(field, stored) }];
    }),
  );
}

async function storedType(runner: Runner, model: Model, field: Field, expression: Fragment): Promise<FieldType> {
  const select = sql`select ${expression} as v ${fromClause(model, field.joins)}`;
  const { name: _, ...type } =
    field.column === undefined
      ? ((await runner.run(sql`${select} where 1 = 0`)).columns[0] as Column)
      : findColumn(await runner.columnsOf(field.joins.at(-1)?.table ?? model.from), field.column);
  if (type.type !== 'datetime' || runner.dialect === 'sqlite') return type;
  // A column's type does not say whether it holds instants, but any of its values does.
  const [sample] = (await runner.run(sql`${select} where ${expression} is not null limit 1`)).rows;
  return { ...type, instant: sample !== undefined && isInstant(sample.v as string) };
}

/** What the database cannot say of a type without looking at the values. */
function surveyOf({ dialect, options }: Runner, field: Field, x: Fragment, stored: FieldType): Survey | undefined {
  if (dialect === 'sqlite') return surveySqlite(field, x, stored, options.onWarning ?? emitWarning);
  if (dialect === 'postgres' && stored.type === 'decimal' && !stored.scale) {
    // A plain NUMERIC, which every computed one is, has a scale for each value.
    return { asks: [sql`max(scale(${x}))`], conclude: ([scale]) => ({ type: 'decimal', scale }) };
  }
  if (dialect === 'mysql' && stored.type === 'boolean') {
    return { asks: [sql`max(${x} not in (0, 1))`], conclude: ([other]) => (other ? { type: 'integer' } : stored) };
  }
  return undefined;
}

function finalType(field: Field, stored: FieldType): FieldType {
  const { type, scale = stored.scale } = field.declared ?? stored;
  const countable = (each: typeof type) => isQuantity(each) || each === 'boolean';
  const widens = type === 'datetime' && isTime(stored.type);
  if (type !== stored.type && type !== 'text' && !widens && !(countable(type) && countable(stored.type))) {
    throw wrongData(field, `is declared as ${type}, but the database gives ${stored.type}. Convert it in \`sql\`.`);
  }
  assertSuits(field, type);
  if (type === 'datetime') return { type, instant: field.utc || stored.instant === true };
  const places = isNumeric(stored.type) && stored.type !== 'float' ? (stored.scale ?? 0) : undefined;
  if (type === 'integer' && stored.type !== 'boolean' && places !== 0) {
    throw wrongData(field, 'is declared as integer, but can have fractions. Give it `scale: 0` to round them.');
  }
  if (!type.endsWith('decimal')) return { type };
  if (scale === undefined && stored.type === 'float')
    throw wrongData(field, 'is a float made decimal, so it needs a `scale`.');
  return { type, scale: scale ?? 0 };
}
