import { connect } from 'tallypress';

const CUSTOMERS = [
  ['Hôtel Miramar', 'North'],
  ['Quayside Deli', 'North'],
  ['Osteria Nove', 'South'],
  ['The Tin Kettle', 'South'],
  ['Kantine Ost', 'West'],
  ['Lantern Books', 'West'],
  ['Pike & Perch', 'North'],
] as const;

/** A year of invented orders, in a SQLite database in memory. */
export async function openShop() {
  const db = await connect('sqlite::memory:');
  await db.execute(`
    create table customers (id integer primary key, name text, region text);
    create table orders (
      id integer primary key, customer_id integer references customers, day date, amount decimal(10, 2), status text
    );`);
  for (const [name, region] of CUSTOMERS) {
    await db.execute('insert into customers (name, region) values (?, ?)', [name, region]);
  }
  await db.execute(`
    with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 1200)
    insert into orders
    select n, 1 + n * n % 23 % 7, date('2025-01-01', (364 * n * (3600 - n) / 2880000) || ' days'),
      (2000 + n * 7919 % 9973 * (1 + n % 5)) / 100.0, iif(n % 19 = 0, 'cancelled', iif(n % 6 = 0, 'open', 'paid'))
    from numbers`);
  return db;
}
