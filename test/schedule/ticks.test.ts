import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ticks } from '../../src/report/schedule/ticks.js';

function ticksOf(cron, zone, from, count) {
  const ticks = new Ticks(cron, zone);
  let time = Date.parse(from);
  return Array.from({ length: count }, () => {
    time = ticks.after(time);
    return new Date(time).toISOString().slice(5, 19);
  });
}

test('a 02:30 that does not exist comes when the gap ends', () => {
  expect(ticksOf('30 2,14 * * *', 'Europe/Berlin', '2026-03-28T12:00Z', 4)).toEqual([
    '03-28T13:30:00',
    '03-29T01:00:00',
    '03-29T12:30:00',
    '03-30T00:30:00',
  ]);
});

test.each(['00:30:00', '00:45:00', '01:00:00', '01:15:00'])('a 02:30 that was run is not run again after %s', (at) => {
  expect(ticksOf('30 2,14 * * *', 'Europe/Berlin', `2026-10-25T${at}Z`, 1)).toEqual(['10-25T13:30:00']);
});

test('an hourly cron comes every real hour, through both changes', () => {
  const hours = (day) => ['00', '01', '02', '03'].map((hour) => `${day}T${hour}:00:00`);
  expect(ticksOf('0 * * * *', 'Europe/Berlin', '2026-10-24T23:30Z', 4)).toEqual(hours('10-25'));
  expect(ticksOf('0 * * * *', 'Europe/Berlin', '2026-03-28T23:30Z', 4)).toEqual(hours('03-29'));
});

const ZONES = ['Europe/Berlin', 'America/Santiago', 'America/Nuuk', 'America/Havana', 'Australia/Lord_Howe'];

test.each(ZONES)('a daily time comes once on every date of a year in %s', (timeZone) => {
  const dates = new Intl.DateTimeFormat('en-CA', { timeZone });
  for (const cron of ['0 0 * * *', '15 2 * * *', '30 23 * * *']) {
    const ticks = new Ticks(cron, timeZone);
    let time = ticks.after(Date.parse('2026-01-01T00:00Z'));
    for (let day = 0; day < 365; day++) {
      const next = ticks.after(time);
      expect(Date.parse(dates.format(next)) - Date.parse(dates.format(time))).toBe(86_400_000);
      time = next;
    }
  }
});

test('the latest tick is the one that a walk through all of them ends at', () => {
  const crons = fc.constantFrom('30 2 * * *', '30 23 * * *', '0 * * * *', '*/40 1-3 * * *');
  const starts = fc.constantFrom(Date.parse('2026-03-27'), Date.parse('2026-10-23'));
  fc.assert(
    fc.property(crons, fc.constantFrom(...ZONES), starts, fc.nat(4 * 86_400_000), (cron, zone, start, span) => {
      const ticks = new Ticks(cron, zone);
      const first = ticks.after(start);
      let last = first;
      while (ticks.after(last) <= first + span) last = ticks.after(last);
      expect(ticks.latest(first, first + span)).toBe(last);
    }),
    { numRuns: 40 },
  );
});
