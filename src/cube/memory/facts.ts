import { TallypressError } from '../../errors.js';
import { capital } from '../../labels.js';
import { pacer } from '../../pace.js';
import { closingOnError, type ReadContext } from '../../table/reading.js';
import { Table } from '../../table/table.js';
import { openTabular } from '../../table/tabular.js';
import { type AnyRow, type Column, findColumn, type Value } from '../../values/column.js';
import { asText } from '../../values/convert.js';
import { type Field, type Join, joinsOf, type Model } from '../definition/model.js';
import type { Joined } from '../definition/types.js';
import type { FieldType } from '../engine.js';
import type { Test } from '../query/checked.js';
import { type Matcher, matcherOf, readJoined, tableNamed } from './join-rows.js';
import { type Page, Shelf } from './shelf.js';
import { Typing } from './typing.js';

/** What a query needs of some facts, by column. A fact has an entry for each combination of its joined rows. */
export interface Entries {
  /** The number of each entry's fact. Those of one fact are side by side. */
  readonly numbers: readonly number[];
  /** Each entry's place among its matches in a to-many join. */
  readonly matches: ReadonlyMap<Join, readonly number[]>;
  readonly cells: ReadonlyMap<Field, readonly Value[]>;
  /** Whether each entry passes the filters by expression. */
  readonly passes: readonly boolean[];
}

/** Whoever reads the facts must close them. */
export interface Facts {
  typeOf(field: Field): FieldType;
  /** One pass over the facts. A page that stays in memory is the same object in every pass. */
  pages(): AsyncIterable<Entries>;
  close(): void;
}

const PAGE_ENTRIES = 10_000;

function needsFunction(owner: string, key: string): TallypressError {
  const message = `${capital(owner)} is written in SQL only. To run over rows in memory, it also needs a \`${key}\` function.`;
  return new TallypressError('INVALID_DEFINITION', message);
}

/** A file cannot keep an object's class, and with it the way that a decimal prints. */
function storable(value: unknown): unknown {
  if (value === null || value === undefined) return null;
  const plain = typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol';
  return plain || value instanceof Date ? value : asText(value);
}

/** Reads the facts once, so that a stream will do. What it keeps of a long stream goes to a temporary file. */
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
  const data = tableNamed(source, model.from, true);
  const most = data instanceof Table || Array.isArray(data) ? Number.POSITIVE_INFINITY : PAGE_ENTRIES;
  const reading = await openTabular(data, context);
  const [seen, typed, pace] = [new Shelf(), new Shelf(), pacer(context.signal)];
  try {
    return await closingOnError({ close: async () => typed.close() }, async () => {
      const writer = pageWriter(reading.columns, tables, joins, fields, tests);
      const typings = fields.map((field, at) => new Typing(field, writer.columns[at], context.warn));
      const withCells = (page: Page, change: (typing: Typing, cells: unknown[]) => unknown[]) =>
        page.map((cells, at) => (typings[at] ? change(typings[at], cells) : cells));
      let alone = true;
      const shelve = () => seen.put(withCells(writer.turn(), (typing, cells) => typing.see(cells, alone)));
      for await (const batch of reading.batches) {
        if (writer.size() >= most) {
          alone = false;
          await shelve();
        }
        for (const row of batch) writer.add(row);
        await pace();
      }
      await shelve();
      for await (const page of seen.pages()) {
        await typed.put(withCells(page, (typing, cells) => typing.take(cells)));
        await pace();
      }
      return shelvedFacts(
        typed,
        new Map(fields.map((field, at) => [field, (typings[at] as Typing).conclude()])),
        joins,
      );
    });
  } finally {
    seen.close();
    await reading.close();
  }
}

/** A page has a list for each field, then the facts' numbers, whether they pass, and a list for each to-many join. */
function pageWriter(
  own: readonly Column[],
  tables: Awaited<ReturnType<typeof readJoined>>,
  joins: readonly Join[],
  fields: readonly Field[],
  tests: readonly Test[],
) {
  const tableOf = (join: Join) => tables.get(join.table) as { columns: Column[]; rows: AnyRow[] };
  const columnsOf = (join: Join | undefined) => (join ? tableOf(join).columns : own);
  // An empty list has no columns, so there is nothing to check a name against.
  const matchers = joins.map((join): Matcher => {
    const from = columnsOf(join.through);
    return from.length && columnsOf(join).length ? matcherOf(join, from, tableOf(join)) : () => [null];
  });
  const columns = fields.map(({ column: name, joins }) => {
    const among = columnsOf(joins.at(-1));
    return name && among.length > 0 ? findColumn(among, name) : undefined;
  });
  const joined: Record<string, AnyRow | null> & Joined = Object.create(null);
  const places = new Map<Join, number>();
  let number = 0;
  const readers: ((row: AnyRow) => unknown)[] = [
    ...fields.map(({ column: name, value, joins }) => {
      const join = joins.at(-1);
      return (row: AnyRow) => storable(value ? value(row, joined) : (join ? joined[join.name] : row)?.[name as string]);
    }),
    () => number,
    (row) => tests.every(({ filter, parameter }) => filter.test?.(row, joined, parameter)),
    ...joins.filter(({ many }) => many).map((join) => () => places.get(join)),
  ];
  let page: Page = readers.map(() => []);
  const visit = (row: AnyRow, depth: number): void => {
    const join = joins[depth];
    if (!join) {
      for (let at = 0; at < readers.length; at++) page[at]?.push(readers[at]?.(row));
      return;
    }
    const from = join.through ? (joined[join.through.name] ?? null) : row;
    for (const [place, match] of (matchers[depth] as Matcher)(from).entries()) {
      joined[join.name] = match;
      places.set(join, place);
      visit(row, depth + 1);
    }
  };
  return {
    columns,
    size: () => page[0]?.length ?? 0,
    add(row: AnyRow) {
      visit(row, 0);
      number++;
    },
    turn(): Page {
      const full = page;
      page = readers.map(() => []);
      return full;
    },
  };
}

function shelvedFacts(shelf: Shelf, types: ReadonlyMap<Field, FieldType>, joins: readonly Join[]): Facts {
  const known = new WeakMap<Page, Entries>();
  function entriesOf(page: Page): Entries {
    const [numbers, passes, ...places] = page.slice(types.size) as [number[], boolean[], ...number[][]];
    const cells = new Map([...types.keys()].map((field, at) => [field, page[at] as Value[]]));
    const matches = new Map(joins.filter(({ many }) => many).map((join, at) => [join, places[at] as number[]]));
    return { numbers, passes, cells, matches };
  }
  return {
    typeOf: (field) => types.get(field) as FieldType,
    async *pages() {
      for await (const page of shelf.pages())
        yield known.get(page) ?? (known.set(page, entriesOf(page)).get(page) as Entries);
    },
    close: () => shelf.close(),
  };
}
