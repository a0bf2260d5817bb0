import { TallypressError } from '../../errors.js';
import { ColumnIntake } from '../../table/intake.js';
import type { ReadContext } from '../../table/reading.js';
import { reduce } from '../../table/row-stream.js';
import { openTabular } from '../../table/tabular.js';
import { type AnyRow, type Column, findColumn, isQuantity, type Value } from '../../values/column.js';
import { holdsType } from '../../values/fits.js';
import { isInstant } from '../../values/time.js';
import { type Field, type Join, joinsOf, type Model } from '../definition/model.js';
import type { Joined } from '../definition/types.js';
import type { FieldType } from '../engine.js';
import { assertSuits, mixedClocks } from '../field-types.js';
import { capital } from '../names.js';
import type { Test } from '../query/checked.js';
import { type Matcher, matcherOf, readJoined, tableNamed } from './join-rows.js';

export interface Cells {
  readonly type: FieldType;
  readonly values: readonly Value[];
}

/** What a query needs of the facts, by column. A fact has an entry for each combination of its joined rows. */
export interface Facts {
  /** The number of each entry's fact. Those of one fact are side by side. */
  readonly numbers: readonly number[];
  /** Each entry's place among its matches in a to-many join. */
  readonly matches: ReadonlyMap<Join, readonly number[]>;
  readonly cells: ReadonlyMap<Field, Cells>;
  /** Whether each entry passes the filters by expression. */
  readonly passes: readonly boolean[];
}

function needsFunction(owner: string, key: string): TallypressError {
  const message = `${capital(owner)} is written in SQL only. To run over rows in memory, it also needs a \`${key}\` function.`;
  return new TallypressError('INVALID_DEFINITION', message);
}

/** Reads the facts once, so that a stream will do. */
export async function readFacts(
  source: object,
  model: Model,
  fields: readonly Field[],
  tests: readonly Test[],
  context: ReadContext,
): Promise<Facts> {
  for (const { column, value, owner } of fields) if (!column && !value) throw needsFunction(owner, 'value');
  for (const { filter } of tests) if (!filter.test) throw needsFunction(filter.owner, 'test');
  const joins = joinsOf([...fields, ...tests.map(({ filter }) => filter)]);
  const tables = await readJoined(source, joins, context);
  const tableOf = (join: Join) => tables.get(join.table) as { columns: Column[]; rows: AnyRow[] };

  const start = (own: readonly Column[]) => {
    const columnsOf = (join: Join | undefined) => (join ? tableOf(join).columns : own);
    // An empty list has no columns, so there is nothing to check a name against.
    const matchers = joins.map((join): Matcher => {
      const from = columnsOf(join.through);
      return from.length && columnsOf(join).length ? matcherOf(join, from, tableOf(join)) : () => [null];
    });
    const readers = fields.map((field) => {
      const { column: name, value } = field;
      const join = field.joins.at(-1);
      const column = name && columnsOf(join).length > 0 ? findColumn(columnsOf(join), name) : undefined;
      const read = value ?? ((row: AnyRow, joined: Joined) => (join ? joined[join.name] : row)?.[name as string]);
      return { field, column, read, values: [] as unknown[] };
    });
    const [numbers, passes] = [[] as number[], [] as boolean[]];
    const matches = new Map(joins.filter(({ many }) => many).map((join) => [join, [] as number[]]));
    const joined: Record<string, AnyRow | null> = Object.create(null);
    const places = new Map<Join, number>();
    let number = 0;
    const visit = (row: AnyRow, depth: number): void => {
      const join = joins[depth];
      if (join) {
        const from = join.through ? (joined[join.through.name] ?? null) : row;
        for (const [place, match] of (matchers[depth] as Matcher)(from).entries()) {
          joined[join.name] = match;
          places.set(join, place);
          visit(row, depth + 1);
        }
        return;
      }
      numbers.push(number);
      passes.push(tests.every(({ filter, parameter }) => filter.test?.(row, joined, parameter)));
      for (const [many, list] of matches) list.push(places.get(many) as number);
      for (const { read, values } of readers) values.push(read(row, joined) ?? null);
    };
    return {
      add(rows: readonly AnyRow[]) {
        for (const row of rows) {
          visit(row, 0);
          number++;
        }
      },
      result(): Facts {
        const cells = new Map(
          readers.map(({ field, column, values }) => [field, typed(field, column, values, context)]),
        );
        return { numbers, matches, cells, passes };
      },
    };
  };
  const data = tableNamed(source, model.from, true);
  return reduce((inner) => openTabular(data, inner), start, context);
}

function typed(field: Field, column: Column | undefined, raw: unknown[], { warn }: ReadContext): Cells {
  let values = raw as Value[];
  let type: FieldType | undefined = column;
  if (column) {
    // A tolerant column's odd cells were warned of when they were read.
    const holds = holdsType(column.type);
    values = values.map((value) => (holds(value) ? value : null));
  }
  // Times in a column of text, as SQLite's often is, get their type from their spelling.
  if (!type || field.declared || (field.needs === 'time' && type.type === 'text')) {
    const spec = field.declared && { ...field.declared, type: `${field.declared.type}?` as const };
    const intake = new ColumnIntake(field.column ?? field.owner, spec, warn);
    values = intake.take(values);
    type = { ...intake.column, ...(column?.unit && isQuantity(intake.column.type) && { unit: column.unit }) };
  }
  // A column with no values is text only for want of evidence.
  if (field.needs && type.type === 'text' && values.every((value) => value === null)) {
    type = { type: field.needs === 'time' ? 'date' : 'integer' };
  }
  assertSuits(field, type.type);
  const { name: _, ...bare } = type as Column;
  if (type.type !== 'datetime') return { type: bare, values };
  const kinds = new Set<boolean>();
  for (const value of values) if (value !== null) kinds.add(isInstant(value as string));
  if (kinds.size > 1 && !field.utc) throw mixedClocks(field);
  return { type: { ...bare, instant: field.utc || kinds.has(true) }, values };
}
