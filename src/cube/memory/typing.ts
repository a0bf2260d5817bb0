import { ColumnIntake, looseColumn } from '../../table/intake.js';
import { type Column, isQuantity, type Value } from '../../values/column.js';
import { holdsType } from '../../values/fits.js';
import { isInstant } from '../../values/time.js';
import type { WarningHandler } from '../../warnings.js';
import type { Field } from '../definition/model.js';
import type { FieldType } from '../engine.js';
import { assertSuits, mixedClocks } from '../field-types.js';

/** Finds a field's type from all of its values, a page at a time: it must `see` every page, then `take` each. */
export class Typing {
  readonly #name: string;
  readonly #spec;
  /** Absent when the column's own type stands. */
  readonly #intake: ColumnIntake | undefined;
  /** A page of each sort that was seen. Together they give the type that all would. */
  readonly #samples = new Map<string, readonly unknown[]>();
  readonly #clocks = new Set<boolean>();
  #pages = 0;
  #filled = false;

  constructor(
    private readonly field: Field,
    private readonly column: Column | undefined,
    warn: WarningHandler,
  ) {
    const { declared, needs } = field;
    this.#name = field.column ?? field.owner;
    this.#spec = declared && { ...declared, type: `${declared.type}?` as const };
    // Times in a column of text, as SQLite's often is, get their type from their spelling.
    if (!column || declared || (needs === 'time' && column.type === 'text')) {
      this.#intake = new ColumnIntake(this.#name, this.#spec, warn);
    }
  }

  /** Gives the values to keep. `alone` says that there is no other page. */
  see(raw: unknown[], alone: boolean): unknown[] {
    this.#pages++;
    // A tolerant column's odd cells were warned of when they were read.
    const holds = this.column && holdsType(this.column.type);
    const values = holds ? raw.map((value) => (holds(value as Value) ? value : null)) : raw;
    if (this.#intake && !alone && values.some((value) => value !== null)) {
      const sort = JSON.stringify(looseColumn(this.#name, this.#spec, values));
      if (!this.#samples.has(sort)) this.#samples.set(sort, values);
    }
    return values;
  }

  take(seen: unknown[]): Value[] {
    if (this.#pages > 1) this.#intake?.settle([...this.#samples.values()].flat());
    this.#pages = 0;
    const values = this.#intake?.take(seen) ?? (seen as Value[]);
    this.#filled ||= values.some((value) => value !== null);
    if ((this.#intake?.column ?? this.column)?.type === 'datetime') {
      for (const value of values) if (value !== null) this.#clocks.add(isInstant(value as string));
    }
    return values;
  }

  conclude(): FieldType {
    const { field, column } = this;
    const { name: _, ...own } = this.#intake?.column ?? (column as Column);
    let type: FieldType = column?.unit && isQuantity(own.type) ? { ...own, unit: column.unit } : own;
    // A column with no values is text only for want of evidence.
    if (field.needs && type.type === 'text' && !this.#filled) {
      type = { type: field.needs === 'time' ? 'date' : 'integer' };
    }
    assertSuits(field, type.type);
    if (type.type !== 'datetime') return type;
    if (this.#clocks.size > 1 && !field.utc) throw mixedClocks(field);
    return { ...type, instant: field.utc || this.#clocks.has(true) };
  }
}
