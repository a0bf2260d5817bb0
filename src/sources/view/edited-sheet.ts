import { buffer } from 'node:stream/consumers';
import { Table } from '../../table/table.js';
import type { Column } from '../../values/column.js';
import { declare, type TypeSpec, type TypeSpecs } from '../../values/declared.js';
import { emitWarning, type Warning } from '../../warnings.js';
import type { Source } from '../bytes.js';
import type { ReadOptions } from '../options.js';
import { readTable } from '../read.js';

/** A file, or rows that are already read. */
export type Sheet = Source | Table<object> | readonly object[];

/** Returns a function that reads a sheet with given types, as often as needed. A cell that does not fit stays text. */
export async function sheetReader(
  sheet: Sheet,
  options: ReadOptions,
): Promise<(types: Map<string, TypeSpec>) => Promise<{ table: Table; warnings: Warning[] }>> {
  const source =
    typeof sheet === 'object' && sheet !== null && Symbol.asyncIterator in sheet ? await buffer(sheet) : sheet;
  const read = (
    types: TypeSpecs,
    onWarning: (warning: Warning) => void,
    defaultType?: TypeSpec,
  ): Promise<Table> | Table => {
    if (source instanceof Table) return (source as Table).retype(types, { onWarning });
    if (Array.isArray(source)) return Table.from(source, { types, onWarning }) as Table;
    return readTable(source as Source, { ...options, types, defaultType, onWarning });
  };
  const names = (await read({}, () => {}, 'text?')).columns.map(({ name }) => name);
  return async (types) => {
    const warnings: Warning[] = [];
    const table = await read(Object.fromEntries([...types].filter(([name]) => names.includes(name))), (warning) =>
      warnings.push(warning),
    );
    return { table, warnings };
  };
}

/** The types to read with: the declared ones, or else those of the objects' own values, so that 00420 stays a code. */
export function sheetTypes(current: Table, declared: TypeSpecs = {}): Map<string, TypeSpec> {
  const specs = new Map(Object.entries(declared));
  const typeOf = ({ name, type }: Column) => {
    const spec = specs.get(name);
    if (spec) return declare(spec).type;
    // Whole numbers so far do not forbid a fraction, and a blank column says nothing.
    return current.rows.some((row) => row[name] !== null) ? (type === 'integer' ? 'decimal' : type) : undefined;
  };
  return new Map(
    current.columns.flatMap((column) => {
      const type = typeOf(column);
      return type ? [[column.name, { type: `${type}?`, tolerant: true }] as const] : [];
    }),
  );
}

/** Odd cells and a row of totals become faults of the import, so they need no warning as well. */
export function passOn(warnings: readonly Warning[], onWarning = emitWarning): void {
  for (const warning of warnings) if (warning.code !== 'ODD_CELL' && warning.code !== 'TOTAL_ROW') onWarning(warning);
}
