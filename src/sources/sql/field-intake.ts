import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { ColumnIntake } from '../../table/intake.js';
import { type Column, typeInWords, type Value } from '../../values/column.js';
import { asText, EXPECTED } from '../../values/convert.js';
import { Decimal } from '../../values/decimal.js';
import { declare, type TypeSpec } from '../../values/declared.js';
import { inferType } from '../../values/infer.js';
import type { WarningHandler } from '../../warnings.js';
import { type CellReader, cellReader, digitsOf } from './cells.js';
import type { Field } from './driver.js';

/** Turns a database's cells into those of one column. The first that it is given settle the column. */
export interface Intake {
  readonly column: Column;
  take(cells: readonly unknown[]): Value[];
}

/** `first` is every cell of a query, or the first batch of a stream. */
export function intakeFor(
  field: Field,
  first: readonly unknown[],
  spec: TypeSpec | undefined,
  warn: WarningHandler,
): Intake {
  if (spec !== undefined) return declaredIntake(field, spec, warn);
  if (field.type === undefined || (field.loose && contradicts(first, field))) {
    // Times are brought to one spelling, as they are where the type is known.
    if (inferType(first).type === 'datetime')
      return new FieldIntake({ name: field.name, type: 'datetime' }, field, warn);
    return new ColumnIntake(field.name, undefined, warn);
  }
  const column = isExact(field) ? exactColumn(field, first) : { name: field.name, type: field.type };
  return new FieldIntake(column, field, warn);
}

/** Whether neither the database nor a declaration says what the column holds, so that its first rows may mislead. */
export function isUnsettled(field: Field, first: readonly unknown[], spec: TypeSpec | undefined): boolean {
  if (spec !== undefined) {
    const { type, scale } = declare(spec);
    const known = field.type === 'integer' || field.scale !== undefined;
    return type.endsWith('decimal') && scale === undefined && (!known || field.loose === true);
  }
  if (field.type !== undefined) return field.type === 'decimal' && field.scale === undefined;
  // A column of text can take whatever comes later.
  return inferType(first).type !== 'text' || first.every((cell) => cell === null);
}

/** Settles a column from any number of batches, by keeping one of each sort that it meets. */
export class FieldScan {
  readonly #samples = new Map<string, readonly unknown[]>();
  /** For a declared column, only the scale of a decimal is left to find. */
  readonly #probe: Field | undefined;

  constructor(
    private readonly field: Field,
    private readonly spec: TypeSpec | undefined,
  ) {
    if (spec === undefined) this.#probe = field;
    else if (declare(spec).type.endsWith('decimal')) this.#probe = { ...field, type: 'decimal', loose: false };
  }

  see(cells: readonly unknown[]): void {
    if (!this.#probe || cells.every((cell) => cell === null)) return;
    const sort = JSON.stringify(settle(this.#probe, cells));
    if (!this.#samples.has(sort)) this.#samples.set(sort, cells);
  }

  intake(warn: WarningHandler): Intake {
    const { field, spec } = this;
    const { column, mixed } = settle(this.#probe ?? field, [...this.#samples.values()].flat());
    if (spec !== undefined)
      return declaredIntake(this.#probe ? { ...field, scale: column.scale, loose: false } : field, spec, warn);
    if (mixed) {
      const message = `Column "${field.name}" holds values of several types, so all of it is taken as text.`;
      warn({ code: 'MIXED_TYPES', message, column: field.name });
    }
    return new FieldIntake(column, field, warn);
  }
}

function settle(field: Field, cells: readonly unknown[]) {
  const codes: string[] = [];
  const intake = intakeFor(field, cells, undefined, ({ code }) => codes.push(code));
  intake.take(cells);
  return { column: intake.column, mixed: codes.includes('MIXED_TYPES'), odd: codes.includes('ODD_CELL') };
}

function declaredIntake(field: Field, spec: TypeSpec, warn: WarningHandler): Intake {
  const { type, scale, nullable, tolerant } = declare(spec);
  const known = field.loose || !type.endsWith('decimal') ? undefined : field.scale;
  const full = { type: nullable ? (`${type}?` as const) : type, scale: scale ?? known, tolerant };
  const intake = new ColumnIntake(field.name, full, warn);
  // Text is the database's own spelling.
  const read = type === 'text' || field.type === undefined ? undefined : cellReader(field);
  return {
    get column() {
      // The intake tells its scale only once it has had some cells.
      return type.endsWith('decimal')
        ? { name: field.name, type, scale: intake.column.scale ?? full.scale }
        : intake.column;
    },
    take: (cells) => intake.take(read ? cells.map((cell) => (cell === null ? null : (read(cell) ?? cell))) : cells),
  };
}

/** Whether the values are all of some other type, as Unix times in a DATETIME column of SQLite are. */
function contradicts(cells: readonly unknown[], field: Field): boolean {
  const read = cellReader(field);
  const filled = cells.filter((cell) => cell !== null);
  const fitting = filled.filter((cell) => read(cell) !== undefined).length;
  const inferred = fitting === filled.length ? undefined : inferType(filled);
  if (inferred) return !inferred.mixed && (inferred.type !== 'text' || fitting === 0);
  // Measurements, such as thirds, in a column that is meant for exact numbers.
  return isExact(field) && field.scale === undefined && inferType(filled).type === 'float';
}

const isExact = ({ type }: Field | Column) => type === 'integer' || type === 'decimal' || type === 'bigdecimal';

class FieldIntake implements Intake {
  readonly #read: CellReader;
  readonly #exact: boolean;
  #rows = 0;
  #warned = false;

  constructor(
    readonly column: Column,
    { instant }: Field,
    private readonly warn: WarningHandler,
  ) {
    this.#exact = isExact(column);
    this.#read = this.#exact ? exactReader(column) : cellReader({ type: column.type, instant });
  }

  take(cells: readonly unknown[]): Value[] {
    const values = cells.map((cell, at) => (cell === null ? null : (this.#read(cell) ?? this.#misfit(cell, at))));
    this.#rows += cells.length;
    return values;
  }

  #misfit(cell: unknown, at: number): string {
    const { name, type } = this.column;
    const found = `Row ${this.#rows + at + 1} of column "${name}" holds ${quote(asText(cell))}`;
    if (this.#exact && digitsOf(cell) !== undefined) {
      const remedy = 'Stream it with `scan: true`, declare its type and scale, or cast it in the SQL.';
      const message = `${found}, but the stream's first rows made the column ${typeInWords(this.column)}. ${remedy}`;
      throw new TallypressError('INVALID_VALUE', message, { column: name });
    }
    if (!this.#warned) {
      const message = `${found}, which is not ${EXPECTED[type]}. Such cells stay text and are left out of totals.`;
      this.warn({ code: 'ODD_CELL', message, column: name });
    }
    this.#warned = true;
    return asText(cell);
  }
}

function placesIn(digits: string): number {
  const point = digits.indexOf('.');
  return point < 0 ? 0 : digits.length - point - 1;
}

/** Any 15 digits fit a number. */
function numberOf(digits: string): number | undefined {
  return digits.length <= 15 ? Number(digits) + 0 : Decimal.of(digits).toExactNumber();
}

/** The narrowest column that holds each of these numbers with every digit. */
function exactColumn({ name, type, scale = 0 }: Field, cells: readonly unknown[]): Column {
  let [places, big] = [scale, false];
  for (const cell of cells) {
    const digits = cell === null ? undefined : digitsOf(cell);
    if (digits === undefined) continue;
    places = Math.max(places, placesIn(digits));
    big ||= digits.length > 15 && numberOf(digits) === undefined;
  }
  if (big) return { name, type: 'bigdecimal', scale: places };
  return type === 'integer' && places === 0 ? { name, type } : { name, type: 'decimal', scale: places };
}

/** Never rounds: a number that does not fit is refused. */
function exactReader({ type, scale = 0 }: Column): CellReader {
  const big = type === 'bigdecimal';
  return (cell) => {
    if (!big && Number.isSafeInteger(cell)) return (cell as number) + 0;
    const digits = digitsOf(cell);
    if (digits === undefined) return undefined;
    const places = placesIn(digits);
    if (places > scale && /[1-9]/.test(digits.slice(scale - places))) return undefined;
    if (!big) return numberOf(digits);
    return places === scale ? digits : Decimal.of(digits).round(scale).toString();
  };
}
