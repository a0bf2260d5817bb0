/** SQL for a table with the numbers from 1 to `count` in its column `n`. MySQL has no series, so digits are joined. */
export function series(dialect, count) {
  if (dialect === 'postgres' || dialect === 'duckdb') return `generate_series(1, ${count}) as s(n)`;
  const digit = `(${Array.from({ length: 10 }, (_, d) => `select ${d} as d`).join(' union all ')})`;
  if (dialect === 'sqlite')
    return `(with recursive r(n) as (select 1 union all select n + 1 from r where n < ${count}) select n from r) as s`;
  const places = Array.from({ length: String(count - 1).length }, (_, at) => at);
  const sum = `1 + ${places.map((at) => `${10 ** at} * p${at}.d`).join(' + ')}`;
  return `(select ${sum} as n from ${places.map((at) => `${digit} as p${at}`).join(', ')} where ${sum} <= ${count}) as s`;
}

/** Works for many seconds before it gives its one row. `mark` finds it in the server's list of statements. */
export function slow(dialect, mark = 'slow') {
  const work = {
    postgres: 'pg_sleep(60)',
    mysql: 'sleep(60)',
    duckdb: '(select sum(hash(i) % 2) from range(1000000000000) t(i))',
  };
  return `select ${work[dialect]} as ${mark}`;
}

/** How many statements with `mark` in them the server is running for others. */
export async function runningOn(db, mark) {
  const sql = {
    postgres: "select pid from pg_stat_activity where state = 'active' and query like ? and pid <> pg_backend_pid()",
    mysql: 'select id from information_schema.processlist where info like ? and id <> connection_id()',
  }[db.dialect];
  return (await db.query(sql, [`%${mark}%`])).length;
}

export const newMark = () => `mark_${crypto.randomUUID().slice(0, 8)}`;

/** More rows than could ever be fetched, the first of them at once. */
export function endless(dialect, mark = 'n') {
  return {
    postgres: `select generate_series(1, 1000000000000) as ${mark}`,
    mysql: `select 1 as ${mark} from ${[...'abcd'].map((name) => `(select distinct n from ${series('mysql', 1000)}) as ${name}`).join(', ')}`,
    sqlite: `with recursive r(n) as (select 1 union all select n + 1 from r) select n as ${mark} from r`,
    duckdb: `select i as ${mark} from range(1000000000000) t(i)`,
  }[dialect];
}
