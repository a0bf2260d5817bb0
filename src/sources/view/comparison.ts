import { choices, quote } from '../../choices.js';
import { failureOf } from '../../errors.js';
import type { Table } from '../../table/table.js';
import { type AnyRow, type Column, findColumn, type Value } from '../../values/column.js';
import { type Key, keyOf } from '../../values/compare.js';
import { EXPECTED } from '../../values/convert.js';
import { Decimal } from '../../values/decimal.js';
import { declare } from '../../values/declared.js';
import { holdsType } from '../../values/fits.js';
import type { Warning } from '../../warnings.js';
import { CellTrip, holdsInstant, holdsWallClock, unguarded } from './cell-trip.js';
import type { Exported } from './exported.js';
import type { Change, RoundTrip } from './import.js';

interface Sides {
  readonly items: readonly unknown[];
  /** A row for each of the items, before the steps. */
  readonly current: Table;
  readonly exported: Exported;
  readonly edited: Table;
  readonly timeZone: string | undefined;
}

/** Sets the rows of an edited sheet against the objects, one by one. */
export class Comparison {
  readonly faults: string[] = [];
  readonly changes: Change[] = [];
  /** At most one for each column. */
  readonly warnings = new Map<string, Warning>();
  readonly #columns: Column[];
  readonly #key: (value: Value) => Key;
  readonly #known = new Map<Key, number[]>();
  readonly #seen = new Map<Key, number>();
  readonly #made: Column[];
  readonly #trip: CellTrip;
  /** For each column of instants, one of them. */
  readonly #instants = new Map<string, Value>();

  constructor(
    private readonly view: RoundTrip & { identity: string },
    private readonly sides: Sides,
  ) {
    const { identity } = view;
    const { current, exported, edited, timeZone } = sides;
    this.#trip = new CellTrip(timeZone);
    this.#key = keyOf(findColumn(edited.columns, identity).type);
    current.rows.forEach((row, at) => {
      const key = this.#key(row[identity] as Value);
      this.#known.set(key, [...(this.#known.get(key) ?? []), at]);
    });
    const own = current.columns.map(({ name }) => name);
    this.#made = edited.columns.filter(({ name }) => exported.made.has(name));
    this.#columns = edited.columns.filter(({ name }) => own.includes(name) && !exported.made.has(name));
    for (const { name } of edited.columns)
      if (!own.includes(name) && !exported.made.has(name))
        this.faults.push(`The column "${name}" is unknown. ${choices(name, own, 'columns')}`);
    for (const { name } of this.#columns.filter(({ type }) => type === 'datetime')) {
      const sample = current.rows.find((row) => holdsInstant(row[name] as Value));
      if (sample) this.#instants.set(name, sample[name] as Value);
    }
  }

  async see(written: AnyRow, number: number): Promise<void> {
    const { identity, validate } = this.view;
    const writtenId = written[identity] as Value;
    const id = this.#known.has(this.#key(writtenId)) ? writtenId : this.#restore(identity, writtenId);
    const [at, twin] = id === null ? [] : (this.#known.get(this.#key(id)) ?? []);
    const [item, old] = at === undefined ? [] : [this.sides.items[at], this.sides.current.rows[at]];
    const differing = this.#columns.filter(
      ({ name, type }) => !old || !this.#trip.same(type, old[name] as Value, written[name] as Value),
    );
    const row = Object.fromEntries(differing.map(({ name }) => [name, this.#restore(name, written[name] as Value)]));
    const where = `Row ${number}${id === null ? '' : ` (${identity} ${quote(id)})`}`;
    const faults = [
      ...this.#identityFaults(id, number, old !== undefined, twin !== undefined),
      ...differing.flatMap(({ name }) => this.#zoneFault(name, written[name] as Value) || []),
      ...differing.flatMap((column) => this.#cellFault(column, row[column.name] as Value, old !== undefined) || []),
      ...this.#madeFaults(id, written, where),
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
    for (const fault of faults) this.faults.push(`${where}: ${fault}`);
  }

  /** A cell as the objects would hold it. */
  #restore(name: string, value: Value): Value {
    const like = this.#instants.get(name);
    return like !== undefined && holdsWallClock(value) ? this.#trip.instant(value, like) : unguarded(value);
  }

  /** With no zone, an edit cannot be told from the same instant on another clock. */
  #zoneFault(name: string, value: Value): string | false {
    const unsure = this.sides.timeZone === undefined && this.#instants.has(name) && holdsWallClock(value);
    return (
      unsure &&
      `"${name}" is ${value} in an unknown time zone. Name the one that the sheet was saved in with \`timeZone\`.`
    );
  }

  /** An added column only warns, since it also differs when the objects have changed since the export. */
  #madeFaults(id: Value, row: AnyRow, where: string): string[] {
    const { exported } = this.sides;
    return this.#made.flatMap(({ name, type }) => {
      const shown = exported.rowsOf(id).map((each) => each[name] as Value);
      if ((shown.length > 0 ? shown : [null]).some((was) => this.#trip.same(type, was, row[name] as Value))) return [];
      if (exported.made.get(name)?.standsIn)
        return `"${name}" comes from the view's steps, so it cannot be changed. Name or compute it in \`columns\`.`;
      const message = `${where}: "${name}" is not what the view's steps compute. Here and in any other row, it is passed over.`;
      if (!this.warnings.has(name)) this.warnings.set(name, { code: 'IGNORED_EDIT', message, column: name });
      return [];
    });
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

export async function attempt<T>(what: string, step: () => T): Promise<Awaited<T>> {
  try {
    return await step();
  } catch (thrown) {
    throw failureOf(what, thrown);
  }
}
