import { quote } from '../../choices.js';
import { messageOf, TallypressError } from '../../errors.js';
import { assertShape, rejectFaults, shape } from '../../shape.js';
import { Table } from '../../table/table.js';
import { type AnyRow, type Column, findColumn, type Value } from '../../values/column.js';
import type { TypeSpecs } from '../../values/declared.js';
import { plainText } from '../../values/display.js';
import { holdsType } from '../../values/fits.js';
import { timeZoneShape } from '../../values/regional.js';
import type { ReadOptions } from '../options.js';
import { unguarded } from './cell-trip.js';
import { attempt, Comparison } from './comparison.js';
import { passOn, type Sheet, sheetReader, sheetTypes } from './edited-sheet.js';
import { Exported } from './exported.js';

export type { Sheet };

/** A view's definition with its types taken off. */
export interface RoundTrip {
  rows(items: Iterable<unknown>): Table;
  readonly types?: TypeSpecs;
  readonly steps?: (table: Table) => unknown;
  readonly identity?: string;
  readonly editable?: readonly string[];
  readonly find?: (id: Value) => unknown;
  readonly validate?: (row: AnyRow, item: unknown) => unknown;
  readonly update?: (item: unknown, changes: AnyRow) => unknown;
  readonly create?: (row: AnyRow) => unknown;
}

export interface ImportOptions<Item> extends Omit<ReadOptions, 'types' | 'defaultType'> {
  /** The objects that the sheet was made from. Not needed if the view has `find`. */
  items?: Iterable<Item>;
  /** List the changes, and apply none. */
  dryRun?: boolean;
  /** The zone in which a workbook shows instants: the `timeZone` that it was saved with. */
  timeZone?: string;
}

export interface Change<Item = unknown> {
  readonly action: 'update' | 'create';
  readonly id: Value;
  /** The object to update. */
  readonly item: Item | undefined;
  /** The cells that differ, as they were and as they will be. A new row has nothing before. */
  readonly before: AnyRow;
  readonly after: AnyRow;
}

export interface ImportResult<Item> {
  readonly applied: boolean;
  readonly changes: readonly Change<Item>[];
  /** How many rows of the sheet are as they were. */
  readonly unchanged: number;
  /** The changes cell by cell, to show to someone: `action`, `id`, `column`, `before` and `after`. */
  readonly table: Table;
}

const MOST_FAULTS = 50;

export async function planImport(
  view: RoundTrip,
  sheet: Sheet,
  options: ImportOptions<unknown>,
): Promise<Omit<ImportResult<unknown>, 'applied'>> {
  const { items: given, dryRun, timeZone, ...readOptions } = options;
  assertShape(
    shape.object({ dryRun: shape.boolean, timeZone: timeZoneShape }),
    { dryRun, timeZone },
    'options for import',
  );
  const { identity, find } = view;
  if (identity === undefined || (!given && !find)) {
    throw new TallypressError(
      'INVALID_DEFINITION',
      "To import, a view needs an `identity` column, and either a `find` function or the call's `items`.",
    );
  }
  const read = await sheetReader(sheet, readOptions);
  let items = [...(given ?? [])];
  if (find) {
    const { table } = await read(sheetTypes(view.rows(items), view.types));
    const column = findColumn(table.columns, identity);
    const ids = table
      .distinct(identity)
      .rows.map((row) => row[identity] as Value)
      .filter(holdsType(column.type));
    items = [];
    const lookUp = (id: Value) => attempt(`Finding ${quote(id)}`, () => find(id));
    for (const id of ids) items.push((await lookUp(id)) ?? (unguarded(id) === id ? null : await lookUp(unguarded(id))));
    items = [...new Set(items)].filter((item) => item !== undefined && item !== null);
  }
  const current = view.rows(items);
  const exported = new Exported(current, view.steps?.(current), identity);
  const types = sheetTypes(current, view.types);
  for (const [name, { column }] of exported.made) types.set(name, { type: `${column.type}?`, tolerant: true });
  const { table: edited, warnings } = await read(types);
  passOn(warnings, readOptions.onWarning);

  const comparison = new Comparison({ ...view, identity }, { items, current, exported, edited, timeZone });
  for (const [at, row] of edited.rows.entries()) await comparison.see(row, at + 1);
  passOn([...comparison.warnings.values()], readOptions.onWarning);
  const faults = [
    ...comparison.faults,
    ...warnings
      .filter(({ code }) => code === 'TOTAL_ROW')
      .map(({ line }) => `Line ${line} looks like a total. Remove it.`),
  ];
  const more = faults.length > MOST_FAULTS ? [`And ${faults.length - MOST_FAULTS} more.`] : [];
  rejectFaults([...faults.slice(0, MOST_FAULTS), ...more], 'sheet, so nothing was imported', 'INVALID_DATA');
  const { changes } = comparison;
  return { changes, unchanged: edited.length - changes.length, table: changeTable(changes, edited.columns, identity) };
}

function changeTable(changes: readonly Change[], columns: readonly Column[], identity: string): Table {
  const text = (name: string, value: Value = null) =>
    value === null ? null : plainText(findColumn(columns, name))(value);
  const rows = changes.flatMap(({ action, id, before, after }) =>
    Object.keys(after)
      .filter((column) => column !== identity)
      .map((column) => ({
        action,
        id: text(identity, id),
        column,
        before: text(column, before[column]),
        after: text(column, after[column]),
      })),
  );
  return Table.from(rows, {
    types: { action: 'text', id: 'text?', column: 'text', before: 'text?', after: 'text?' },
  }) as unknown as Table;
}

export async function applyChanges({ update, create }: RoundTrip, changes: readonly Change[]): Promise<void> {
  for (const [done, { action, id, item, after }] of changes.entries()) {
    try {
      await (action === 'update' ? update?.(item, after) : create?.(after));
    } catch (cause) {
      const message = `The ${action} of ${quote(id)} failed: ${messageOf(cause)}. Of ${changes.length} changes, the ${done} before it were applied.`;
      throw new TallypressError('HOOK_FAILED', message, { cause });
    }
  }
}
