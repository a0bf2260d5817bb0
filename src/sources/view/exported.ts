import { TallypressError } from '../../errors.js';
import { Grouping } from '../../table/grouping.js';
import { Table } from '../../table/table.js';
import { type AnyRow, type Column, findColumn, type Value } from '../../values/column.js';
import { type Key, keyOf } from '../../values/compare.js';

interface MadeColumn {
  readonly column: Column;
  /** It takes the place of one of the view's own, renamed or computed anew. Otherwise it is an addition. */
  readonly standsIn: boolean;
}

/** What a view's steps made of the objects: the cells of a sheet that nobody has edited. */
export class Exported {
  /** The columns that do not show the objects' own values under their own names. An edit to one cannot be taken back. */
  readonly made = new Map<string, MadeColumn>();
  readonly #key: (value: Value) => Key;
  readonly #rows = new Map<Key, AnyRow[]>();

  constructor(current: Table, result: unknown, identity: string) {
    const table: Table = result instanceof Grouping ? result.table : result instanceof Table ? result : current;
    const named = (among: Table, name: string) => among.columns.find((column) => column.name === name);
    const idOf = (row: AnyRow) => this.#key(row[identity] as Value);
    this.#key = keyOf(findColumn(current.columns, identity).type);
    const identified = named(table, identity) !== undefined;
    const own = new Map(current.rows.map((row) => [idOf(row), row]));
    const rows = identified ? table.rows : [];
    for (const row of rows) {
      if (!own.has(idOf(row))) {
        const message = `The view's steps change the identity "${identity}" or add rows, so its sheet cannot be imported. Compute the identity in \`columns\`.`;
        throw new TallypressError('INVALID_DEFINITION', message);
      }
      if (!this.#rows.get(idOf(row))?.push(row)) this.#rows.set(idOf(row), [row]);
    }
    const copies = (name: string, source: string) =>
      rows.length > 0 && rows.every((row) => Object.is(row[name], own.get(idOf(row))?.[source]));
    const dropped = current.columns.filter(({ name }) => !named(table, name));
    // Steps hand on the very same Column for one that they leave alone.
    for (const column of table.columns.filter((each) => each.name !== identity && !current.columns.includes(each))) {
      const { name } = column;
      const replaces = named(current, name) !== undefined;
      // A summary that has no identity is not what is being imported.
      if (replaces && (!identified || copies(name, name))) continue;
      this.made.set(name, { column, standsIn: replaces || dropped.some((source) => copies(name, source.name)) });
    }
  }

  /** The rows that were shown for an object. There are none if the steps filter it out. */
  rowsOf(id: Value): readonly AnyRow[] {
    return this.#rows.get(this.#key(id)) ?? [];
  }
}
