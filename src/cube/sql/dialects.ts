import type { Dialect } from '../../sources/sql/database.js';
import type { FieldType } from '../engine.js';
import { type Fragment, raw, sql } from './kysely.js';
import { sqliteMicroseconds } from './sqlite-time.js';

/**
 * How a database spells the few things that a cube needs. Every exact number, time and boolean becomes a whole
 * number of *units* (cents, microseconds), so sums and bins are integer arithmetic, which is the same everywhere.
 */
export interface Spelling {
  /** Text that is equal only to the very same characters. */
  text(x: Fragment): Fragment;
  /** Such text, or a whole number, on its way out. */
  output(x: Fragment): Fragment;
  float(x: Fragment): Fragment;
  /** A number times 10 to the `scale`, rounded half away from zero. */
  units(x: Fragment, scale: number, stored: FieldType): Fragment;
  microseconds(time: Fragment, stored: FieldType): Fragment;
  seconds(duration: Fragment): Fragment;
  /** For a dividend that is not negative. */
  quotient(dividend: Fragment, divisor: Fragment): Fragment;
  boundWhole(value: bigint): Fragment;
  boundFloat(value: number): Fragment;
  /** A value that the column can be compared with as it is, so that its index is of use. */
  boundNative(text: string, type: FieldType): Fragment | undefined;
}

const unit = (scale: number) => raw(10n ** BigInt(scale));
const within = (value: bigint, most: bigint) => (value > most ? most : value < -most ? -most : value);
const isSmallWhole = (text: string) => /^-?\d{1,18}$/.test(text);

const postgres: Spelling = {
  text: (x) => sql`cast(${x} as text) collate "C"`,
  output: (x) => sql`cast(${x} as text)`,
  // By way of text, a four-byte 0.7 stays 0.7.
  float: (x) => sql`cast(cast(${x} as text) as double precision)`,
  units: (x, scale, { type }) =>
    type === 'integer' && scale === 0 ? x : sql`round(cast(${x} as numeric) * ${unit(scale)})`,
  microseconds: (x) => sql`round(cast(extract(epoch from ${x}) as numeric) * 1000000)`,
  seconds: (x) => sql`extract(epoch from ${x})`,
  quotient: (a, b) => sql`div(${a}, ${b})`,
  boundWhole: (value) => sql`cast(${String(value)} as numeric)`,
  boundFloat: (value) => sql`cast(${value} as double precision)`,
  boundNative(text, { type, instant }) {
    if (type === 'date' || type === 'datetime')
      return sql`cast(${text} as ${raw(instant ? 'timestamptz' : 'timestamp')})`;
    return sql`cast(${text} as ${raw(isSmallWhole(text) ? 'bigint' : 'numeric')})`;
  },
};

const duckdb: Spelling = {
  ...postgres,
  text: (x) => sql`cast(${x} as text) collate "binary"`,
  units(x, scale, stored) {
    if (stored.type === 'integer') return sql`(cast(${x} as hugeint) * ${unit(scale)})`;
    const exact = stored.type === 'float' ? sql`printf('%.15g', ${x})` : x;
    return sql`cast(cast(${exact} as decimal(38, ${raw(scale)})) * ${unit(scale)} as hugeint)`;
  },
  microseconds: (x) => sql`epoch_us(${x})`,
  seconds: (x) => sql`epoch(${x})`,
  quotient: (a, b) => sql`(${a} // ${b})`,
  boundWhole: (value) => sql`cast(${String(within(value, 10n ** 38n))} as hugeint)`,
  boundNative: (text, type) =>
    type.type === 'date' || type.type === 'datetime' || isSmallWhole(text)
      ? postgres.boundNative(text, type)
      : undefined,
};

const mysql: Spelling = {
  // Its collations ignore case, accents and trailing spaces. Bytes do not.
  text: (x) => sql`cast(convert(${x} using utf8mb4) as binary)`,
  output: (x) => sql`convert(${x} using utf8mb4)`,
  float: (x) => sql`(concat(${x}) + 0e0)`,
  units: (x, scale, { type }) =>
    type === 'integer' && scale === 0
      ? x
      : sql`round(cast(${type === 'float' ? sql`cast(${x} as decimal(65, 14))` : x} as decimal(65, ${raw(scale)})) * ${unit(scale)})`,
  // A TIMESTAMP reads differently in each session's time zone, but its Unix time does not.
  microseconds: (x, { instant }) =>
    instant ? sql`round(unix_timestamp(${x}) * 1000000)` : sql`timestampdiff(microsecond, '1970-01-01 00:00:00', ${x})`,
  seconds: (x) => sql`time_to_sec(${x})`,
  quotient: (a, b) => sql`(${a} div ${b})`,
  boundWhole: (value) => sql`cast(${String(value)} as decimal(65, 0))`,
  boundFloat: (value) => sql`(${value} + 0e0)`,
  boundNative(text, { type, scale = 0, instant }) {
    if (type !== 'date' && type !== 'datetime') return sql`cast(${text} as decimal(65, ${raw(scale)}))`;
    return instant ? undefined : sql`cast(${text} as datetime(6))`;
  },
};

const sqlite: Spelling = {
  text: (x) => sql`cast(${x} as text) collate binary`,
  output: (x) => sql`cast(${x} as text)`,
  float: (x) => sql`(case when typeof(${x}) in ('integer', 'real') then cast(${x} as real) end)`,
  units(x, scale, stored) {
    const scaled = sql`${x} * ${unit(scale)}`;
    // Decimals are kept in binary. Taken to 15 digits, 1.005 × 100 is 100.5 again, and rounds up.
    const rounds = stored.type === 'float' || (stored.scale ?? 0) > scale;
    const real = rounds ? sql`cast(printf('%.15g', ${scaled}) as real)` : scaled;
    return sql`(case typeof(${x}) when 'integer' then ${scaled} when 'real' then cast(round(${real}) as integer) end)`;
  },
  microseconds: sqliteMicroseconds,
  seconds: (x) => x,
  quotient: (a, b) => sql`(${a} / ${b})`,
  boundWhole: (value) => sql`cast(${String(value)} as integer)`,
  boundFloat: (value) => sql`${value}`,
  boundNative: () => undefined,
};

export const SPELLINGS: Record<Dialect, Spelling> = { postgres, duckdb, mysql, sqlite };
