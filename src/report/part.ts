import { deserialize, serialize } from 'node:v8';
import { messageOf, TallypressError } from '../errors.js';
import { isPlainObject } from '../shape.js';
import { Grouping } from '../table/grouping.js';
import type { ReadContext } from '../table/reading.js';
import { Table, type TableData } from '../table/table.js';
import { groupedBy, isTabular, openTabular } from '../table/tabular.js';
import type { AnyRow, Value } from '../values/column.js';

/** The data of one document. A batch has one for each key; any other part has one in all. */
export interface Section {
  /** Undefined in a report that is not burst, whose data has then been through the controller's `setup`. */
  readonly key: Value | undefined;
  readonly data: unknown;
}

/** What is rendered, saved and mailed together: all of a report, one key of a burst, or its batch. */
export interface Part {
  /** Its name in the journal. */
  readonly id: string;
  readonly rowCount: number | undefined;
  /** Absolute, and no other part's. */
  readonly paths: readonly string[];
  /** Undefined when an earlier attempt planned the part, and the data no longer has it. */
  readonly sections: (() => AsyncIterable<Section> | Iterable<Section>) | undefined;
}

export function grouped(table: Table, by: readonly string[]): unknown {
  return by.length > 0 ? Grouping.of(table, by) : table;
}

type Packed = { key: Value | undefined } & ({ table: TableData; by: readonly string[] } | { plain: unknown });

/** Whether a copy would be the same thing. That of a class's instance would have lost its methods. */
function isPlain(value: unknown): boolean {
  if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).every(isPlain);
  return value instanceof Date || value instanceof Uint8Array || Object(value) !== value;
}

async function pack({ key, data }: Section, context: ReadContext): Promise<Packed> {
  if (isPlain(data)) return { key, plain: data };
  if (!isTabular(data) || 'renderableData' in data) {
    const message = 'This data cannot be passed to another process. Return a table, rows or plain objects.';
    throw new TallypressError('INVALID_DATA', message);
  }
  const reading = await openTabular(data, context);
  try {
    const batches: (readonly AnyRow[])[] = [];
    for await (const batch of reading.batches) batches.push(batch);
    const table = { columns: reading.columns, rows: batches.flat(), totals: reading.totals };
    return { key, table, by: groupedBy(data) };
  } finally {
    await reading.close();
  }
}

/** A part with its rows, as bytes for another process. */
export async function packPart({ sections, ...part }: Part, context: ReadContext): Promise<Buffer> {
  const packed: Packed[] = [];
  for await (const section of sections?.() ?? []) packed.push(await pack(section, context));
  return serialize({ ...part, packed: sections && packed });
}

export function unpackPart(bytes: Uint8Array): Part {
  try {
    const { packed, ...part } = deserialize(bytes) as Omit<Part, 'sections'> & { packed: Packed[] | undefined };
    const sections = packed?.map((each) => ({
      key: each.key,
      data: 'plain' in each ? each.plain : grouped(Table.of(each.table), each.by),
    }));
    return { ...part, sections: sections && (() => sections) };
  } catch (cause) {
    const message = `A part of the run cannot be read: ${messageOf(cause)} Use one version of Node in all processes.`;
    throw new TallypressError('INVALID_DATA', message, { cause });
  }
}
