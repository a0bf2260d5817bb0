import { choices, quote } from '../../choices.js';
import { failureOf, messageOf, TallypressError } from '../../errors.js';
import { assertShape, rejectFaults, shape } from '../../shape.js';
import { Table } from '../../table/table.js';
import { type AnyRow, type Column, findColumn, type Value } from '../../values/column.js';
import { type Key, keyOf } from '../../values/compare.js';
import { EXPECTED } from '../../values/convert.js';
import { Decimal } from '../../values/decimal.js';
import { declare, type TypeSpecs } from '../../values/declared.js';
import { plainText } from '../../values/display.js';
import { holdsType } from '../../values/fits.js';
import { epochOf } from '../../values/time.js';
import type { ReadOptions } from '../options.js';
import { passOn, type Sheet, sheetReader, sheetTypes } from './edited-sheet.js';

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
  preview?: boolean;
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
  const { items: given, preview, ...readOptions } = options;
  assertShape(shape.object({ preview: shape.boolean }), { preview }, 'options for import');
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
    for (const id of ids) items.push(await attempt(`Finding ${quote(id)}`, () => find(id)));
    items = [...new Set(items)].filter((item) => item !== undefined && item !== null);
  }
  const current = view.rows(items);
  const { table: edited, warnings } = await read(sheetTypes(current, view.types));
  passOn(warnings, readOptions.onWarning);

  const comparison = new Comparison({ ...view, identity }, current, items, edited);
  for (const [at, row] of edited.rows.entries()) await comparison.see(row, at + 1);
  const faults = [
    ...comparison.faults,
    ...warnings.filter(({ code }) => code === 'TOTAL_ROW').map(() => 'The last row looks like a total. Remove it.'),
  ];
  const more = faults.length > MOST_FAULTS ? [`And ${faults.length - MOST_FAULTS} more.`] : [];
  rejectFaults([...faults.slice(0, MOST_FAULTS), ...more], 'sheet, so nothing was imported', 'INVALID_DATA');
  const { changes } = comparison;
  return { changes, unchanged: edited.length - changes.length, table: changeTable(changes, edited.columns, identity) };
}

class Comparison {
  readonly faults: string[] = [];
  readonly changes: Change[] = [];
  readonly #columns: Column[];
  readonly #key: (value: Value) => Key;
  readonly #known = new Map<Key, number[]>();
  readonly #seen = new Map<Key, number>();

  constructor(
    private readonly view: RoundTrip & { identity: string },
    private readonly current: Table,
    private readonly items: readonly unknown[],
    edited: Table,
  ) {
    const { identity } = view;
    this.#key = keyOf(findColumn(edited.columns, identity).type);
    current.rows.forEach((row, at) => {
      const key = this.#key(row[identity] as Value);
      this.#known.set(key, [...(this.#known.get(key) ?? []), at]);
    });
    const own = current.columns.map(({ name }) => name);
    this.#columns = edited.columns.filter(({ name }) => own.includes(name));
    // What the steps add is in the exported sheet too, and is not to be taken back.
    const others = edited.columns.filter(({ name }) => !own.includes(name));
    const shown =
      others.length > 0 ? (view.steps?.(current) as { columns?: Column[]; table?: Table } | undefined) : undefined;
    const computed = (shown?.columns ?? shown?.table?.columns ?? []).map(({ name }) => name);
    for (const { name } of others)
      if (!computed.includes(name))
        this.faults.push(`The column "${name}" is unknown. ${choices(name, own, 'columns')}`);
  }

  async see(row: AnyRow, number: number): Promise<void> {
    const { identity, validate } = this.view;
    const id = row[identity] as Value;
    const [at, twin] = id === null ? [] : (this.#known.get(this.#key(id)) ?? []);
    const [item, old] = at === undefined ? [] : [this.items[at], this.current.rows[at]];
    const differing = this.#columns.filter(
      ({ name, type }) => !old || !same(type, old[name] as Value, row[name] as Value),
    );
    const faults = [
      ...this.#identityFaults(id, number, old !== undefined, twin !== undefined),
      ...differing.flatMap((column) => this.#cellFault(column, row[column.name] as Value, old !== undefined) || []),
    ];
    const pick = (source: AnyRow) => Object.fromEntries(differing.map(({ name }) => [name, source[name] as Value]));
    if (faults.length === 0 && differing.length > 0) {
      const verdict = await attempt(`Validating row ${number}`, () => validate?.({ ...old, ...pick(row) }, item));
      if (verdict) faults.push(String(verdict));
      else
        this.changes.push({
          action: old ? 'update' : 'create',
          id,
          item,
          before: old ? pick(old) : {},
          after: pick(row),
        });
    }
    for (const fault of faults)
      this.faults.push(`Row ${number}${id === null ? '' : ` (${identity} ${quote(id)})`}: ${fault}`);
  }

  #identityFaults(id: Value, number: number, found: boolean, ambiguous: boolean): string[] {
    const earlier = id === null ? undefined : this.#seen.get(this.#key(id));
    if (earlier) return [`row ${earlier} has the same identity.`];
    this.#seen.set(this.#key(id), number);
    if (ambiguous) return ['several objects have this identity.'];
    return found || this.view.create ? [] : ['no object has this identity, and the view has no `create`.'];
  }

  #cellFault({ name, type }: Column, value: Value, updating: boolean): string | false {
    const { types = {}, editable, update, identity } = this.view;
    const declared = Object.hasOwn(types, name) ? declare(types[name] ?? 'text') : undefined;
    if (updating && (!update || (editable && !editable.includes(name)))) return `"${name}" cannot be changed.`;
    if (value === null) return declared?.nullable === false && name !== identity && `"${name}" is empty.`;
    if (!holdsType(type)(value))
      return !declared?.tolerant && `"${name}" must be ${EXPECTED[type]}, not ${quote(value)}.`;
    const scale = declared?.scale;
    const tooFine =
      scale !== undefined &&
      Decimal.of(value as string)
        .round(scale)
        .compare(Decimal.of(value as string)) !== 0;
    return tooFine && `"${name}" is ${value}, and may have ${scale} decimals.`;
  }
}

/** Equal but for what a trip through a file does: no empty strings, no time zone, other line ends, and CSV's formula guard. */
function same(type: Column['type'], old: Value, edited: Value): boolean {
  const [wasEmpty, isEmpty] = [old, edited].map((value) => value === null || value === '');
  if (wasEmpty || isEmpty) return wasEmpty === isEmpty;
  if (type === 'text') {
    const [a, b] = [old, edited].map((value) => String(value).replace(/\r\n?/g, '\n'));
    return a === b || `'${a}` === b;
  }
  if (type === 'datetime' && holdsType(type)(edited) && holdsType(type)(old))
    return epochOf(old as string) === epochOf(edited as string);
  return keyOf(type)(old) === keyOf(type)(edited) || Object.is(old, edited);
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

async function attempt<T>(what: string, step: () => T): Promise<Awaited<T>> {
  try {
    return await step();
  } catch (thrown) {
    throw failureOf(what, thrown);
  }
}
