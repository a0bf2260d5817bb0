import { type Fragment, sql } from './kysely.js';

// SQLite has no type for times. These read every ISO spelling that a datetime column of a Table may hold.

/** Whole seconds since 1970, or null for anything else. */
export function sqliteSeconds(x: Fragment): Fragment {
  // SQLite would round the fraction, which can tip 23:59:59.9996 into the next day.
  const whole = sql`(case when substr(${x}, 20, 1) = '.' then substr(${x}, 1, 19) || ltrim(substr(${x}, 21), '0123456789') else ${x} end)`;
  // It knows the offset +01:00, but neither +01 nor +0100.
  const spellings = sql`unixepoch(${whole}), unixepoch(${whole} || ':00'), unixepoch(substr(${whole}, 1, length(${whole}) - 2) || ':' || substr(${x}, -2))`;
  return sql`(case when ${x} glob '[0-9][0-9][0-9][0-9]-[0-9][0-9]-[0-9][0-9]*' then coalesce(${spellings}) end)`;
}

export function sqliteMicroseconds(x: Fragment): Fragment {
  const digits = sql`substr(printf('%.9f', cast(substr(${x}, 20) as real)), 3, 6)`;
  return sql`(${sqliteSeconds(x)} * 1000000 + case when substr(${x}, 20, 1) = '.' then cast(${digits} as integer) else 0 end)`;
}

export const sqliteHasOffset = (x: Fragment): Fragment => sql`substr(${x}, 12) glob '*[Z+-]*'`;
