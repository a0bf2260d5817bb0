import { choices } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { GroupIndex } from '../../table/group-index.js';
import type { ReadContext } from '../../table/reading.js';
import { collect } from '../../table/row-stream.js';
import { isTabular, openTabular } from '../../table/tabular.js';
import { type AnyRow, type Column, findColumn, isNumeric } from '../../values/column.js';
import type { Join } from '../definition/model.js';
import { repeatedMatch } from '../field-types.js';

/** The rows of a joined table that match a row. It is `[null]` when none does, as in a left join. */
export type Matcher = (from: AnyRow | null) => readonly (AnyRow | null)[];

const NO_MATCH = [null];

/** One table of a source that is either the facts alone, or a record of tables by name. */
export function tableNamed(source: object, name: string, isFacts: boolean): unknown {
  if (isTabular(source)) {
    if (isFacts) return source;
    const message = `This query needs the table "${name}" too. Pass the tables by name, as in \`{ ${name}: table, … }\`.`;
    throw new TallypressError('INVALID_DATA', message);
  }
  const key = [name, name.slice(name.lastIndexOf('.') + 1)].find((each) => Object.hasOwn(source, each));
  if (key !== undefined) return (source as Record<string, unknown>)[key];
  throw new TallypressError(
    'INVALID_DATA',
    `There is no table "${name}". ${choices(name, Object.keys(source), 'tables')}`,
  );
}

/** Reads each joined table once, however many joins use it. */
export async function readJoined(source: object, joins: readonly Join[], context: ReadContext) {
  const tables = new Map<string, { columns: readonly Column[]; rows: readonly AnyRow[] }>();
  for (const { table } of joins) {
    const data = tableNamed(source, table, false);
    if (!tables.has(table)) tables.set(table, await collect<AnyRow>((inner) => openTabular(data, inner), context));
  }
  return tables;
}

export function matcherOf(
  join: Join,
  from: readonly Column[],
  { columns, rows }: { columns: readonly Column[]; rows: readonly AnyRow[] },
): Matcher {
  const pairs = join.on.map(([left, right]) => [findColumn(from, left), findColumn(columns, right)] as const);
  // Both sides are keyed alike, so 7 matches the digits "7" of a bigdecimal.
  const keys = pairs.map((pair): Column => {
    const big = pair.some(({ type }) => type === 'bigdecimal');
    return { name: pair[1].name, type: big ? 'bigdecimal' : pair[1].type };
  });
  const index = new GroupIndex<AnyRow[]>(keys);
  for (const row of rows) {
    if (keys.some(({ name }) => row[name] === null)) continue;
    if (index.entry(row, () => []).push(row) > 1 && !join.many) throw repeatedMatch(join.name, join.table);
  }
  const unlike = pairs.find(([a, b]) => a.type !== b.type && !(isNumeric(a.type) && isNumeric(b.type)));
  const comparable = !unlike || rows.every((row) => row[unlike[1].name] === null);
  const probe: AnyRow = Object.create(null);
  return (row) => {
    if (row === null || pairs.some(([{ name }]) => row[name] === null)) return NO_MATCH;
    if (!comparable) {
      const [a, b] = unlike.map(({ name, type }) => `"${name}" (${type})`);
      throw new TallypressError(
        'INVALID_DATA',
        `The join "${join.name}" cannot match ${a} with ${b}. Give both one type.`,
      );
    }
    for (const [left, right] of pairs) probe[right.name] = row[left.name] ?? null;
    return index.find(probe) ?? NO_MATCH;
  };
}
