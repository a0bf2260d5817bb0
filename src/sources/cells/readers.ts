import type { Value, ValueType } from '../../values/column.js';
import { Decimal } from '../../values/decimal.js';
import type { Declared } from '../../values/declared.js';
import { type Cell, textOfCell } from '../grid.js';
import type { Spans } from '../spans.js';
import { CodeSigns } from './code-signs.js';
import { type DateOrder, isDaySerial, type Moment, parseDate, serialToIso } from './dates.js';
import { parseSpan } from './durations.js';
import { type Amount, type DecimalMark, parseAmount } from './numbers.js';
import { isPlainDay, plainPlaces, plainValue } from './plain.js';

export interface Sighting {
  readonly text: string;
  readonly line: number;
}

export type InPlace = (spans: Spans, start: number, end: number) => Value | undefined;

/** One way to read a column's cells. It is first shown every cell, and may then be chosen to convert them. */
export abstract class Reader {
  fits = 0;
  misfits = 0;
  firstMisfit: Sighting | undefined;
  /** What the cells are, in a message: "numbers". */
  abstract readonly kind: string;

  constructor(protected readonly declared: Declared | undefined) {}

  see(cell: Cell, line: number): void {
    if (this.note(cell, line)) this.fits++;
    else if (this.misfits++ === 0) this.firstMisfit = { text: textOfCell(cell), line };
  }

  /** Whether the cell at these code units fits and would show nothing new, so that it need only be counted. */
  expects(_codes: Uint16Array, _start: number, _end: number): boolean {
    return false;
  }

  /** Returns a function that converts a cell where it stands, or gives `undefined` to leave it to `converter`. */
  inPlace(_type: ValueType): InPlace {
    return () => undefined;
  }

  /** Whether the cell fits. */
  protected abstract note(cell: Cell, line: number): boolean;
  /** The column's type, once every cell is seen. Undefined if the cells fit one by one but not together. */
  abstract type(): ValueType | undefined;
  /** Returns the function that converts a cell, or gives `undefined` for one that does not fit. */
  abstract converter(type: ValueType): (cell: Cell) => Value | undefined;
}

/** The text to read as a number or a boolean. A file that has such types, and marks a cell as text, is believed unless a type is declared. */
export function written(cell: Cell, declared: Declared | undefined): string {
  return typeof cell === 'string' ? cell.trim() : declared ? cell.text.trim() : '';
}

type InUnit = [unit: string | undefined, cell: Sighting];

export class NumberReader extends Reader {
  readonly kind = 'numbers';
  /** The first cell that the other decimal mark would read differently, or not at all. */
  marked: Sighting | undefined;
  /** Some cell has the other mark between its thousands. */
  grouped = false;
  readonly signs = new CodeSigns();
  /** Some misfit is a code, so the column is no spoilt column of numbers. */
  codes = false;
  readonly units = new Map<string | undefined, Sighting>();
  #scale = 0;
  #scientific = false;
  #long = false;
  #inexact = false;
  /** Whether a number other than zero has stood with no unit. */
  #bare = false;
  readonly #point: number;

  constructor(
    declared: Declared | undefined,
    readonly mark: DecimalMark,
  ) {
    super(declared);
    this.#point = mark.charCodeAt(0);
  }

  override expects(codes: Uint16Array, start: number, end: number): boolean {
    const places = this.#bare ? plainPlaces(codes, start, end, this.#point) : -1;
    if (places < 0 || places > this.#scale) return false;
    if (places > 0 && (!this.marked || this.declared?.type === 'integer')) return false;
    return this.signs.expects(codes, start, end, places);
  }

  override inPlace({ type, scale = 0 }: ValueType): InPlace {
    const most = type === 'bigdecimal' ? -1 : type === 'float' ? Number.POSITIVE_INFINITY : scale;
    const point = this.#point;
    return ({ codes }, start, end) => {
      const places = plainPlaces(codes, start, end, point);
      if (places < 0 || places > most) return undefined;
      const value = plainValue(codes, start, end, places);
      // Whether a zero keeps its minus sign depends on the type.
      return value === 0 && codes[start] === 45 ? undefined : value;
    };
  }

  #amount(cell: Cell): Amount | undefined {
    const amount =
      typeof cell === 'object' && cell.kind === 'number'
        ? cell.amount
        : parseAmount(written(cell, this.declared), this.mark);
    if (!amount?.code || this.declared) return amount;
    this.codes = true;
    return undefined;
  }

  protected note(cell: Cell, line: number): boolean {
    const amount = this.#amount(cell);
    if (!amount) return this.declared?.type === 'float' && NOT_FINITE.test(textOfCell(cell));
    const { digits, scale, unit } = amount;
    const type = this.declared?.type;
    if (type === 'integer' && !Number.isSafeInteger(exactNumber(digits))) return false;
    if (type === 'decimal' && exactNumber(digits, this.declared?.scale) === undefined) return false;
    if (digits.length > 15) {
      this.#long ||= digits.replace(/^[-0.]+|\./g, '').length > 15;
      this.#inexact ||= amount.scientific ? !survivesAsFloat(digits) : exactNumber(digits) === undefined;
    }
    if (scale > this.#scale) this.#scale = scale;
    if (amount.scientific) this.#scientific = true;
    if (typeof cell === 'string' && (scale > 0 || cell !== digits)) {
      if (!this.marked && /[.,]\d/.test(cell)) this.marked = { text: cell, line };
      if (cell !== digits) this.grouped ||= cell.includes(this.mark === '.' ? ',' : '.');
    }
    this.signs.see(cell, scale, line);
    if (!this.units.has(unit) && (unit !== undefined || Number(digits) !== 0))
      this.units.set(unit, { text: textOfCell(cell), line });
    this.#bare ||= this.units.has(undefined);
    return true;
  }

  /** Two cells that cannot be added: euros and dollars, or a percentage and a bare number. */
  get clash(): [first: InUnit, second: InUnit] | undefined {
    const [first, second] = [...this.units].filter(([unit]) => unit !== undefined || this.units.has('%'));
    return first && second && [first, second];
  }

  type(): ValueType | undefined {
    if (this.clash && !this.declared) return undefined;
    const unit = this.clash ? undefined : [...this.units.keys()].find((each) => each && /^(%|[A-Z]{3})$/.test(each));
    const measured = this.#scientific || this.#scale > (this.#long ? 6 : 10);
    const type =
      this.declared?.type ??
      (this.#inexact ? 'bigdecimal' : measured ? 'float' : this.#scale > 0 ? 'decimal' : 'integer');
    const scaled = type === 'decimal' || type === 'bigdecimal';
    return { type, ...(scaled && { scale: this.declared?.scale ?? this.#scale }), ...(unit && { unit }) };
  }

  converter({ type, scale = 0 }: ValueType): (cell: Cell) => Value | undefined {
    return (cell) => {
      const amount = this.#amount(cell);
      if (!amount) return type === 'float' && NOT_FINITE.test(textOfCell(cell)) ? Number(textOfCell(cell)) : undefined;
      if (type === 'bigdecimal') return Decimal.of(amount.digits).round(scale).toString();
      if (type === 'float') return Number(amount.digits);
      if (type === 'decimal') return exactNumber(amount.digits, amount.scale > scale ? scale : undefined);
      const whole = exactNumber(amount.digits);
      return Number.isSafeInteger(whole) ? whole : undefined;
    };
  }
}

const NOT_FINITE = /^(NaN|-?Infinity)$/;

function exactNumber(digits: string, scale?: number): number | undefined {
  if (scale !== undefined) return Decimal.of(digits).round(scale).toExactNumber();
  return digits.length <= 15 ? Number(digits) + 0 : Decimal.of(digits).toExactNumber();
}

function survivesAsFloat(digits: string): boolean {
  return Number.isFinite(Number(digits)) && Decimal.of(Number(digits)).compare(Decimal.of(digits)) === 0;
}

export class DateReader extends Reader {
  readonly kind = 'dates';
  /** The first cell that the other order would read differently, or not at all. */
  ordered: Sighting | undefined;
  shortYear: Sighting | undefined;
  /** What parts the numbers of the cells that depend on the order. `''` if they differ in that. */
  separator: string | undefined;
  /** Whether all of those cells could also start with a year of two digits. */
  yearFirst = true;
  /** Whether all of them end in a year of two digits. */
  allShort = true;
  #timed = false;

  constructor(
    declared: Declared | undefined,
    readonly order: DateOrder,
  ) {
    super(declared);
  }

  override expects(codes: Uint16Array, start: number, end: number): boolean {
    return isPlainDay(codes, start, end);
  }

  override inPlace({ type }: ValueType): InPlace {
    return ({ codes, text }, start, end) =>
      type === 'date' && isPlainDay(codes, start, end) ? text.slice(start, end) : undefined;
  }

  #moment(cell: Cell): Moment | undefined {
    const text = textOfCell(cell).trim();
    const serial = this.declared && isDaySerial(text) ? Number(text) : undefined;
    return serial === undefined ? parseDate(text, this.order) : { iso: serialToIso(serial, false, false) };
  }

  protected note(cell: Cell, line: number): boolean {
    const moment = this.#moment(cell);
    if (!moment || (this.declared?.type === 'date' && dayOf(moment.iso) === undefined)) return false;
    if (moment.iso.length > 10) this.#timed = true;
    if (moment.shortYear) this.shortYear ??= { text: textOfCell(cell), line };
    if (moment.ordered) this.ordered ??= { text: textOfCell(cell), line };
    if (moment.separator) {
      this.separator = (this.separator ?? moment.separator) === moment.separator ? moment.separator : '';
      this.allShort &&= moment.shortYear === true;
      this.yearFirst &&= parseDate(textOfCell(cell).trim(), 'ymd') !== undefined;
    }
    return true;
  }

  type(): ValueType {
    return { type: this.declared?.type ?? (this.#timed ? 'datetime' : 'date') };
  }

  converter({ type }: ValueType): (cell: Cell) => Value | undefined {
    return (cell) => {
      const iso = this.#moment(cell)?.iso;
      if (iso === undefined) return undefined;
      return type === 'date' ? dayOf(iso) : iso.length === 10 ? `${iso}T00:00:00` : iso;
    };
  }
}

/** The day of a date, or of a datetime that says no more than a date does. */
function dayOf(iso: string): string | undefined {
  return iso.length === 10 ? iso : /^[T ]00:00(:00(\.0+)?)?Z?$/.test(iso.slice(10)) ? iso.slice(0, 10) : undefined;
}

export class DurationReader extends Reader {
  readonly kind = 'durations';

  protected note(cell: Cell): boolean {
    return this.converter()(cell) !== undefined;
  }

  type(): ValueType {
    return { type: 'duration' };
  }

  converter(): (cell: Cell) => Value | undefined {
    // JSON holds a duration as its seconds.
    return (cell) =>
      this.declared && typeof cell === 'object' && cell.kind === 'number'
        ? Number(cell.text)
        : parseSpan(textOfCell(cell).trim());
  }
}
