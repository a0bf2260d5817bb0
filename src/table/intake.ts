import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import { type Column, type ColumnType, typeInWords, type Value } from '../values/column.js';
import { asText, type Converter, converter, EXPECTED } from '../values/convert.js';
import { Decimal, placesOf } from '../values/decimal.js';
import { type Declared, declare, type TypeSpec } from '../values/declared.js';
import { decimalPlaces, inferType } from '../values/infer.js';
import type { WarningHandler } from '../warnings.js';

/** The declaration of a value that may be empty. A scale alone means `decimal`; with neither, the type is inferred. */
export function looseSpec({
  scale,
  type,
}: {
  type?: ColumnType | `${ColumnType}?`;
  scale?: number;
}): TypeSpec | undefined {
  if (type === undefined && scale === undefined) return undefined;
  return { type: `${declare(type ?? 'decimal').type}?`, scale };
}

/** The column that some values would make. Those that do not fit a declaration are passed over in silence. */
export function looseColumn(name: string, spec: TypeSpec | undefined, values: readonly unknown[]): Column {
  const declared = spec === undefined ? undefined : declare(spec);
  const intake = new ColumnIntake(
    name,
    declared && { type: `${declared.type}?`, scale: declared.scale, tolerant: true },
    () => {},
  );
  intake.take(values);
  return intake.column;
}

/**
 * Admits JavaScript values into one column. The first values that it is given settle the type;
 * later ones, as from a stream, must fit it.
 */
export class ColumnIntake {
  readonly #name: string;
  readonly #declared: Declared | undefined;
  readonly #warn: WarningHandler;
  readonly #warned = new Set<string>();
  #column: Column | undefined;
  #rows = 0;

  constructor(name: string, spec: TypeSpec | undefined, warn: WarningHandler) {
    this.#name = name;
    this.#declared = spec === undefined ? undefined : declare(spec);
    this.#warn = warn;
  }

  get column(): Column {
    return this.#column ?? { name: this.#name, type: this.#declared?.type ?? 'text' };
  }

  /** Settles the type from samples of all the values to come, in place of the first. */
  settle(samples: readonly unknown[]): void {
    const declared = this.#declared;
    this.#column = looseColumn(this.#name, declared && { type: declared.type, scale: declared.scale }, samples);
  }

  take(values: readonly unknown[]): Value[] {
    const cells = this.#column ? this.#takeLater(values, this.#column) : this.#takeFirst(values);
    this.#rows += values.length;
    return cells;
  }

  #takeFirst(values: readonly unknown[]): Value[] {
    const name = this.#name;
    const inferred = this.#declared ? undefined : inferType(values);
    const given = this.#declared ?? inferred ?? this.column;
    const { type } = given;
    let { scale } = given;
    if (inferred?.mixed) this.#warnOfText(values.findIndex((value) => value != null && typeof value !== 'string'));
    const convert = converter(type, scale);
    let cells = values.map((value, index) => this.#cell(value, index, convert));
    if (type !== 'decimal' && type !== 'bigdecimal') scale = undefined;
    else if (scale === undefined) {
      const places = cells.reduce<number>((most, cell, index) => Math.max(most, writtenPlaces(values[index], cell)), 0);
      const pad = converter(type, places);
      if (type === 'bigdecimal') cells = cells.map((cell) => (cell === null ? null : (pad(cell) ?? cell)));
      scale = places;
    }
    this.#column = scale === undefined ? { name, type } : { name, type, scale };
    return cells;
  }

  #takeLater(values: readonly unknown[], { type, scale }: Column): Value[] {
    const convert = converter(type, scale);
    const rounds = this.#declared?.scale !== undefined;
    const exact = converter(type);
    return values.map((value, index) => {
      if (value === null || value === undefined) return this.#cell(value, index, convert);
      if (!this.#declared && !fitsInferred(value, type)) {
        if (type !== 'text') throw this.#lateMisfit(value, index);
        this.#warnOfText(index);
      }
      const cell = this.#cell(value, index, convert);
      if (scale !== undefined && !rounds && cell !== null && changedByScale(exact(value), cell)) {
        throw this.#lateMisfit(value, index);
      }
      return cell;
    });
  }

  #cell(value: unknown, index: number, convert: Converter): Value {
    const declared = this.#declared;
    const blank = value === '' && declared !== undefined && declared.type !== 'text';
    if (value === null || value === undefined || blank) {
      if (declared?.nullable !== false) return null;
      throw this.#error(index, `is empty. Declare the column as "${declared.type}?" to allow that.`);
    }
    const cell = convert(value);
    if (cell !== undefined) return cell;
    if (!declared) {
      if (!(value instanceof Date)) throw this.#lateMisfit(value, index);
      this.#warnOnce('INVALID_DATE', index, 'holds an invalid Date, which is left empty.');
      return null;
    }
    const fault = `holds ${quote(value)}, which is not ${EXPECTED[declared.type]}`;
    if (!declared.tolerant) throw this.#error(index, `${fault}. Correct it, or declare another type.`);
    this.#warnOnce('ODD_CELL', index, `${fault}. Such cells stay text and are left out of totals.`);
    return asText(value);
  }

  #lateMisfit(value: unknown, index: number): TallypressError {
    const remedy = 'Declare its type (and scale), or collect the rows in a Table first.';
    return this.#error(
      index,
      `holds ${quote(value)}, but the stream's first rows made the column ${typeInWords(this.column)}. ${remedy}`,
    );
  }

  #warnOfText(index: number): void {
    this.#warnOnce('MIXED_TYPES', index, 'is not text, but the column holds text too, so all of it is taken as text.');
  }

  #warnOnce(code: string, index: number, fault: string): void {
    if (this.#warned.has(code)) return;
    this.#warned.add(code);
    this.#warn({ code, message: this.#describe(index, fault), column: this.#name });
  }

  #error(index: number, fault: string): TallypressError {
    return new TallypressError('INVALID_VALUE', this.#describe(index, fault), { column: this.#name });
  }

  #describe(index: number, fault: string): string {
    return `Row ${this.#rows + index + 1} of column "${this.#name}" ${fault}`;
  }
}

/** A string's trailing zeros count: '136.50' has two places. */
function writtenPlaces(value: unknown, cell: Value): number {
  if (typeof value === 'number')
    return typeof cell === 'number' ? placesOf(cell) : (Decimal.parse(String(cell))?.scale ?? 0);
  return cell === null ? 0 : (Decimal.parse(asText(value).trim())?.scale ?? 0);
}

function changedByScale(exact: Value | undefined, scaled: Value): boolean {
  if (exact === undefined || exact === scaled) return false;
  return Decimal.of(exact as string).compare(Decimal.of(scaled as string)) !== 0;
}

function fitsInferred(value: unknown, type: Column['type']): boolean {
  if (type === 'text') return typeof value === 'string' || (typeof value === 'object' && !(value instanceof Date));
  if (type === 'boolean') return typeof value === 'boolean';
  if (type === 'date') return typeof value === 'string';
  if (type === 'datetime') return true;
  return (
    typeof value === 'bigint' ||
    (typeof value === 'number' && (type !== 'decimal' || decimalPlaces(value) !== undefined))
  );
}
