import type { Dialect } from '../../sources/sql/database.js';
import { isNumeric, type Value } from '../../values/column.js';
import { Decimal } from '../../values/decimal.js';
import type { Condition, FieldType } from '../engine.js';
import { ceilDivide, isTime, positionOf, timeText, valueAt } from '../field-types.js';
import type { Described } from './describe.js';
import { SPELLINGS, type Spelling } from './dialects.js';
import { combined, type Fragment, joined, raw, sql } from './kysely.js';

/** The years that every database can write as a literal: 1000 to 9999. */
const [EARLIEST, LATEST] = [-30_610_224_000_000_000n, 253_402_300_800_000_000n];

/** A field as SQL that compares, groups and adds alike on every database, and the way back from its results. */
export class Operand {
  readonly type: FieldType;
  readonly kind: 'text' | 'float' | 'units';
  readonly value: Fragment;
  readonly spelling: Spelling;
  /** The places that a unit stands for, on the field's line. */
  readonly #scale: number;

  constructor(
    private readonly described: Described,
    private readonly dialect: Dialect,
  ) {
    const { type } = described;
    this.type = type;
    this.spelling = SPELLINGS[dialect];
    this.kind = type.type === 'text' || type.type === 'float' ? type.type : 'units';
    this.#scale = isTime(type.type) ? 3 : type.type === 'duration' ? 6 : (type.scale ?? 0);
    this.value = this.#normalised();
  }

  /** The least whole number of units that is not below a position. */
  threshold(position: Decimal): bigint {
    return ceilDivide(position, new Decimal(1n, this.#scale));
  }

  bound(position: Decimal): Fragment {
    const { boundFloat, boundWhole } = this.spelling;
    return this.kind === 'float' ? boundFloat(Number(position.toString())) : boundWhole(this.threshold(position));
  }

  /** Whole numbers leave the database as text, so that no driver can round them. */
  output(x: Fragment): Fragment {
    return this.kind === 'float' ? x : this.spelling.output(x);
  }

  decode(cell: Value): Value {
    return cell === null || this.kind !== 'units' ? cell : valueAt(this.exact(cell as string), this.type);
  }

  exact(units: string): Decimal {
    return new Decimal(Decimal.of(units).round(0).units, this.#scale);
  }

  condition({ not, blank, values, intervals }: Condition): Fragment {
    const ranges = intervals.map(({ min, max }) => {
      const ends = [min && this.#compared('>=', [min]), max && this.#compared('<', [max])].filter((end) => !!end);
      return ends.length > 0 ? combined('and', ends) : sql`${this.value} is not null`;
    });
    const terms = [...(values.length > 0 ? [this.#among(values)] : []), ...ranges];
    const any = combined('or', blank ? [...terms, sql`${this.value} is null`] : terms);
    // For an empty value a comparison is neither true nor false, and so is its negation.
    return not ? sql`case when ${any} then 1 else 0 end = 0` : any;
  }

  #normalised(): Fragment {
    const { spelling, dialect } = this;
    const { expression, stored, type } = this.described;
    if (type.type === 'text') return spelling.text(expression);
    if (isTime(type.type)) return spelling.microseconds(expression, stored);
    const [number, numberType]: [Fragment, FieldType] =
      stored.type === 'duration'
        ? [spelling.seconds(expression), { type: 'decimal', scale: 6 }]
        : stored.type === 'boolean'
          ? [dialect === 'mysql' ? sql`(${expression} + 0)` : sql`cast(${expression} as integer)`, { type: 'integer' }]
          : [expression, stored];
    if (type.type === 'boolean') return sql`(case when ${number} = 0 then 0 when ${number} <> 0 then 1 end)`;
    return type.type === 'float' ? spelling.float(number) : spelling.units(number, this.#scale, numberType);
  }

  #among(values: readonly Value[]): Fragment {
    if (this.kind !== 'text')
      return this.#compared(
        'in',
        values.map((value) => positionOf(value, this.type)),
      );
    const exact = sql`${this.value} in (${joined(values.map((value) => this.spelling.text(sql`${value}`)))})`;
    // The plain comparison is looser but can use an index. Every character set has ASCII.
    const ascii = values.every((value) => /^[ -~]*$/.test(value as string));
    if (!ascii || this.described.stored.type !== 'text' || this.dialect === 'duckdb') return exact;
    const { expression } = this.described;
    const plain = this.dialect === 'mysql' ? expression : sql`cast(${expression} as text)`;
    return sql`(${plain} in (${joined(values.map((value) => sql`${value}`))}) and ${exact})`;
  }

  #compared(operator: '>=' | '<' | 'in', positions: readonly Decimal[]): Fragment {
    const natives = positions.map((position) => this.#native(position)).filter((native) => !!native);
    const [left, right] =
      natives.length === positions.length
        ? [this.described.expression, natives]
        : [this.value, positions.map((position) => this.bound(position))];
    return sql`${left} ${raw(operator)} (${joined(right)})`;
  }

  #native(position: Decimal): Fragment | undefined {
    const { stored, type } = this.described;
    if (this.kind !== 'units') return undefined;
    const units = this.threshold(position);
    if (isTime(stored.type)) {
      if (units < EARLIEST || units >= LATEST) return undefined;
      return this.spelling.boundNative(timeText(units, { ...stored, type: 'datetime' }), stored);
    }
    const unchanged = isNumeric(type.type) && stored.type === type.type && stored.scale === type.scale;
    return unchanged ? this.spelling.boundNative(new Decimal(units, this.#scale).toString(), stored) : undefined;
  }
}
