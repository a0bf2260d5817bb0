import { expect, test } from 'vitest';
import { follow } from '../../src/report/schedule/follow.js';

const iso = (time) => new Date(time).toISOString().slice(5, 16);
const HOUR = 3_600_000;

/** A history in memory, and a way to run a scheduler on it under a clock that does not wait. */
function project() {
  const state = { bookmark: undefined };
  const turn = {
    read: async () => state.bookmark,
    write: async (bookmark) => void Object.assign(state, { bookmark }),
    release: async () => {},
  };
  async function up(from, to, { run, slept, ...schedule } = {}) {
    const stop = new AbortController();
    const log = [];
    const clock = {
      time: Date.parse(`2026-${from}Z`),
      now: () => clock.time,
      async sleep(milliseconds) {
        clock.time += milliseconds;
        slept?.(clock, milliseconds);
        if (clock.time >= Date.parse(`2026-${to}Z`)) stop.abort();
      },
    };
    await follow({
      schedule: { cron: '0 2 * * *', timeZone: 'UTC', catchUp: 'latest', ...schedule },
      takeTurn: async () => turn,
      async run(tick) {
        log.push(iso(tick));
        await run?.({ clock, stop, tick });
      },
      tell({ type, first, last }) {
        if (type !== 'waiting') log.push(type === 'missed' ? `missed ${iso(first)} to ${iso(last)}` : type);
      },
      clock,
      signal: stop.signal,
    });
    return log;
  }
  /** Leaves the history as it was in the middle of the first run. */
  async function crash(from, to) {
    let left;
    const run = ({ stop }) => {
      left = state.bookmark;
      stop.abort();
    };
    const log = await up(from, to, { run });
    state.bookmark = left;
    return log;
  }
  return { up, crash, state };
}

test('a first start has missed nothing, and a restart repeats nothing', async () => {
  const { up } = project();
  expect(await up('05-01T02:01', '05-03T02:00:20')).toEqual(['05-02T02:00', '05-03T02:00']);
  expect(await up('05-03T02:00:30', '05-04T03:00')).toEqual(['05-04T02:00']);
});

test('a restart inside the repeated hour does not run 02:30 again', async () => {
  const { up } = project();
  const schedule = { cron: '30 2 * * *', timeZone: 'Europe/Berlin' };
  expect(await up('10-24T12:00', '10-25T00:45', schedule)).toEqual(['10-25T00:30']);
  expect(await up('10-25T01:10', '10-26T12:00', schedule)).toEqual(['10-26T01:30']);
});

test.each([
  ['latest', ['missed 05-02T02:00 to 05-03T02:00', '05-04T02:00']],
  ['all', ['05-02T02:00', '05-03T02:00', '05-04T02:00']],
  ['none', ['missed 05-02T02:00 to 05-04T02:00']],
])('catchUp: %s, after being down before the first run ever', async (catchUp, expected) => {
  const { up } = project();
  await up('05-01T12:00', '05-01T13:00', { catchUp });
  expect(await up('05-04T12:00', '05-05T03:00', { catchUp })).toEqual([...expected, '05-05T02:00']);
});

test('ticks that pass during a long run are missed ticks', async () => {
  let runs = 0;
  const run = ({ clock }) => {
    if (runs++ === 0) clock.time += 2.5 * HOUR;
  };
  expect(await project().up('05-01T00:30', '05-01T04:30', { cron: '0 * * * *', run })).toEqual([
    '05-01T01:00',
    'missed 05-01T02:00 to 05-01T02:00',
    '05-01T03:00',
    '05-01T04:00',
  ]);
});

test('months of missed seconds are one line', async () => {
  const { up } = project();
  await up('01-01T00:00', '01-01T00:00', { cron: '* * * * * *' });
  expect(await up('12-01T00:00', '12-01T00:00', { cron: '* * * * * *' })).toEqual([
    'missed 01-01T00:00 to 11-30T23:59',
    '12-01T00:00',
  ]);
});

test('a machine that sleeps catches up when it wakes, and a clock that is set back repeats nothing', async () => {
  const jumps = [50 * HOUR, -30 * HOUR];
  const slept = (clock) => {
    clock.time += jumps.shift() ?? 0;
  };
  expect(await project().up('05-01T12:00', '05-04T03:00', { slept })).toEqual([
    'missed 05-02T02:00 to 05-02T02:00',
    '05-03T02:00',
    'clock-behind',
    '05-04T02:00',
  ]);
});

test('a start under a clock that is behind says so', async () => {
  const { up } = project();
  await up('05-03T01:00', '05-03T03:00');
  expect(await up('05-01T12:00', '05-03T12:00')).toEqual(['clock-behind']);
});

test('a wait longer than a timer can hold is made in short steps', async () => {
  let longest = 0;
  const slept = (_, milliseconds) => {
    longest = Math.max(longest, milliseconds);
  };
  expect(await project().up('01-02T00:00', '02-02T00:00', { cron: '@monthly', slept })).toEqual(['02-01T00:00']);
  expect(longest).toBe(10_000);
});

test('moving the time of day does not send today again', async () => {
  const { up } = project();
  await up('05-01T01:00', '05-01T12:00');
  expect(await up('05-01T12:01', '05-02T12:00', { cron: '0 3 * * *' })).toEqual(['changed', '05-02T03:00']);
});

test('a scheduler whose schedule was replaced by another runs nothing, and says so', async () => {
  const { up, state } = project();
  const slept = () => Object.assign(state, { bookmark: { ...state.bookmark, cron: '0 3 * * *' } });
  expect(await up('05-01T01:59', '05-01T02:00:20', { slept })).toEqual(['failed']);
});

test('a failed run is told, and the next tick comes', async () => {
  const run = () => Promise.reject(new Error('no database'));
  expect(await project().up('05-01T01:00', '05-02T03:00', { run })).toEqual([
    '05-01T02:00',
    'failed',
    '05-02T02:00',
    'failed',
  ]);
});

test('a run that was stopped is finished at the next start, however often', async () => {
  const { up } = project();
  const run = ({ stop }) => {
    stop.abort();
    throw new Error('stopped');
  };
  for (let count = 0; count < 5; count++) await up('05-01T01:59', '05-01T03:00', { run });
  expect(await up('05-01T09:00', '05-01T10:00', { catchUp: 'none' })).toEqual(['resuming', '05-01T02:00']);
});

test('a run that kills its process is given up after three times', async () => {
  const { up, crash } = project();
  await crash('05-01T01:59', '05-01T03:00');
  expect(await crash('05-01T02:05', '05-01T03:00')).toEqual(['resuming', '05-01T02:00']);
  await crash('05-01T02:10', '05-01T03:00');
  expect(await up('05-01T02:15', '05-02T03:00')).toEqual(['abandoned', '05-02T02:00']);
});
