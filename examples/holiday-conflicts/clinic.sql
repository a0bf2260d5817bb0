-- An invented veterinary clinic. Its days count from the one in the table "today".
create table staff (id integer primary key, name text);
create table holidays (staff_id integer references staff, first_day date, last_day date, status text);
create table appointments (staff_id integer references staff, day date, time text, patient text);

insert into staff values (1, 'Ines Carvalho'), (2, 'Tomasz Wójcik'), (3, 'Maren Østby');

with plan(staff_id, first, last, status) as (
  values (1, 2, 4, 'approved'), (2, 5, 12, 'approved'), (3, 1, 3, 'declined')
)
insert into holidays
select staff_id, date(day, first || ' days'), date(day, last || ' days'), status from plan, today;

with plan(staff_id, ahead, time, patient) as (
  values (1, 1, '09:00', 'Biscuit'), (1, 2, '10:30', 'Nori'), (1, 4, '14:00', 'Pepper'),
    (2, 3, '08:15', 'Juno'), (2, 6, '11:45', 'Mischa'), (2, 11, '16:00', 'Otto'), (3, 2, '13:30', 'Fig')
)
insert into appointments
select staff_id, date(day, ahead || ' days'), time, patient from plan, today;
