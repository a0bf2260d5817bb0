import { Table } from '../../table/table.js';
import type { Column } from '../../values/column.js';
import type { TableOptions } from '../options.js';
import type { LaidChart } from './laid-chart.js';

/** A chart's figures as a table, for formats that cannot draw: a row for each x, and a column for each series. */
export function figuresOf({ x, series, title }: LaidChart): { table: Table; options: TableOptions } {
  const taken = new Set<string>();
  const parts = [{ ...x, title: x.label, cells: x.values }, ...series.map((each) => ({ ...each, title: each.name }))]
    .filter((part) => part.name !== '' || part.cells.length > 0)
    .map((part) => {
      // A series is named by the data, so its name may be that of x, or of another that is shown alike.
      let { name } = part;
      for (let count = 2; taken.has(name); count++) name = `${part.name} ${count}`;
      taken.add(name);
      return { ...part, name };
    });
  const columns = parts.map(
    ({ name, type, scale, unit }): Column => ({
      name,
      type,
      ...(scale !== undefined && { scale }),
      ...(unit !== undefined && { unit }),
    }),
  );
  const rows = x.values.map((_, at) => Object.fromEntries(parts.map(({ name, cells }) => [name, cells[at] ?? null])));
  const looks = parts.map(({ name, title, format, display }) => [name, { title, format: format ?? display }]);
  return { table: Table.of({ columns, rows }), options: { title, columns: Object.fromEntries(looks) } };
}
