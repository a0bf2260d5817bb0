import { Chart } from '../../src/layout/chart/chart.js';
import type { CallSettings } from '../../src/render/call.js';
import { render } from '../../src/render/renderable.js';
import { isPlainObject } from '../../src/shape.js';
import { Group, Grouping } from '../../src/table/grouping.js';
import { GroupedStream, RowStream } from '../../src/table/row-stream.js';
import { Table } from '../../src/table/table.js';

/** The table that a value stands for: itself, or that of a group, a grouping or a cube's result. */
function tableOf(value: unknown): Table | undefined {
  const held: unknown = value instanceof Table || isPlainObject(value) ? value : Object(value).table;
  return held instanceof Table ? held : undefined;
}

/** A value as the console prints it, or undefined to leave that to Node. */
export async function show(value: unknown, most: number, call: CallSettings): Promise<string | undefined> {
  // Printing must not run a query, or use up rows that can be read only once.
  if (value instanceof RowStream) return '[RowStream] Nothing is read yet. To see rows: await _.slice(0, 20).toTable()';
  if (value instanceof GroupedStream) return `[GroupedStream by ${value.by.join(', ')}] Nothing is read yet.`;
  if (value instanceof Chart) return (await render(value, 'text', call)).trimEnd();
  const table = tableOf(value);
  if (!table) return undefined;
  const first = table.length > most ? table.slice(0, most) : table;
  const by = value instanceof Grouping ? value.by : value instanceof Group ? [value.column] : undefined;
  // Columns go by the names that code needs, whatever the house style.
  const text = await render(by ? Grouping.of(first, by) : first, 'text', { ...call, column: { titles: 'name' } });
  const count = `${table.length.toLocaleString('en-US')} ${table.length === 1 ? 'row' : 'rows'}`;
  return `${text.trimEnd()}\n${first === table ? count : `The first ${most} of ${count}. For more: .rows N`}`;
}
