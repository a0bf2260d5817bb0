-- The invented accounts of a flour mill, for the first quarter of 2026. A payment is a negative amount.
create table customers (account text primary key, name text, address text, email text);
create table entries (account text references customers, day date, description text, amount decimal(10, 2));

insert into customers values
  ('C-101', 'Bäckerei Sonnleitner', 'Mühlgasse 4, 4020 Linz', 'sonnleitner@example.com'),
  ('C-102', 'Crumb & Crust', '18 Quay Street, Galway', 'crumb@example.com'),
  ('C-103', 'Pâtisserie Léonie', '7 rue des Tanneurs, 67000 Strasbourg', 'leonie@example.com');

with recursive days(n) as (select 0 union all select n + 1 from days where n < 89),
  habits(account, every, bags) as (values ('C-101', 1, 9), ('C-102', 7, 14), ('C-103', 4, 5))
insert into entries
select account, date('2026-01-01', n || ' days'), 'Flour, ' || (2 + (n * 5) % bags) || ' bags', (2 + (n * 5) % bags) * 18.4
from days, habits where n % every = 0;

insert into entries
select account, date(min(day), 'start of month', '1 month', '9 days'), 'Payment, thank you', -round(sum(amount), 2)
from entries where day < '2026-03-01' group by account, strftime('%m', day);
