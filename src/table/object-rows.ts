import { TallypressError } from '../errors.js';
import { shape } from '../shape.js';
import { type AnyRow, blankRow, type Column, findColumn, type Value } from '../values/column.js';
import { type TypeSpecs, typeSpecShape } from '../values/declared.js';
import type { WarningHandler } from '../warnings.js';
import { fieldOf, fieldsOf } from './fields.js';
import { ColumnIntake } from './intake.js';

export interface FromOptions<Types extends TypeSpecs = TypeSpecs> {
  /** Declared column types. They are checked, and they give the columns of a table with no rows. */
  types?: Types;
  onWarning?: WarningHandler;
}

export const fromOptionsKeys = { types: shape.record(typeSpecShape), onWarning: shape.function };

/** Turns any objects into plain, typed rows. The first batch settles the columns. */
export class ObjectRows {
  readonly #types: TypeSpecs;
  readonly #warn: WarningHandler;
  #intakes: Map<string, ColumnIntake> | undefined;
  #count = 0;

  /** `expected` are columns that the table has even with no rows. */
  constructor(
    types: TypeSpecs | undefined,
    warn: WarningHandler,
    private readonly expected: readonly string[] = [],
  ) {
    this.#types = types ?? {};
    this.#warn = warn;
  }

  get columns(): Column[] {
    return [...(this.#intakes?.values() ?? [])].map((intake) => intake.column);
  }

  take(objects: readonly object[]): AnyRow[] {
    const fields = fieldsOf(objects, this.#count + 1);
    this.#intakes ??= this.#settle(fields, objects.length > 0);
    const late = fields.find((name) => !this.#intakes?.has(name));
    if (late !== undefined) {
      const row = this.#count + 1 + objects.findIndex((object) => late in object);
      const remedy = 'Give every row the same keys, or declare the column in `types`.';
      const message = `Row ${row} brings a column "${late}" that the stream's first rows do not have. ${remedy}`;
      throw new TallypressError('INVALID_DATA', message, { column: late });
    }
    const blank = blankRow(this.columns);
    const rows = objects.map(() => ({ ...blank }));
    for (const [name, intake] of this.#intakes) {
      const cells = intake.take(objects.map((object) => fieldOf(object, name)));
      rows.forEach((row, index) => {
        row[name] = cells[index] as Value;
      });
    }
    this.#count += rows.length;
    return rows;
  }

  #settle(fields: string[], hasRows: boolean): Map<string, ColumnIntake> {
    const specs = new Map(Object.entries(this.#types));
    const present = fields.map((name) => ({ name }));
    for (const [name, spec] of specs) {
      // A column that may be empty may also be absent. Any other absent one is a misspelling.
      const optional = (typeof spec === 'string' ? spec : spec.type).endsWith('?');
      if (hasRows && !optional) findColumn(present, name);
    }
    const names = new Set([...this.expected, ...fields, ...specs.keys()]);
    return new Map([...names].map((name) => [name, new ColumnIntake(name, specs.get(name), this.#warn)]));
  }
}
