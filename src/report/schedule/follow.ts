import { TallypressError } from '../../errors.js';
import type { Bookmark, TakeTurn, Turn } from './bookmark.js';
import { type Clock, sleepUntil } from './clock.js';
import type { ScheduleDefinition } from './definition.js';
import { Ticks } from './ticks.js';

export type ScheduleEvent =
  | { type: 'waiting'; tick: number }
  | { type: 'ended' }
  | { type: 'changed'; cron: string; timeZone: string }
  | { type: 'clock-behind'; through: number }
  | { type: 'missed'; first: number; last: number }
  | { type: 'resuming'; tick: number }
  | { type: 'abandoned'; tick: number; crashes: number }
  | { type: 'failed'; tick?: number; error: unknown };

interface Follower {
  readonly schedule: Required<ScheduleDefinition>;
  readonly takeTurn: TakeTurn;
  /** Does what is left of the tick's run. */
  run(tick: number): Promise<void>;
  tell(event: ScheduleEvent): void;
  readonly clock: Clock;
  readonly signal: AbortSignal;
}

/** A tick that starts within this time is not missed. */
const PUNCTUAL = 60_000;
const ASK_AGAIN = 1000;
const AFTER_FAULT = 30_000;
/** A run that kills its process every time must not keep the other reports down for good. */
const MOST_CRASHES = 3;

/** Runs one report at each of its ticks, one after another, until `signal` aborts. */
export async function follow(follower: Follower): Promise<void> {
  const { schedule, clock, signal, tell } = follower;
  const ticks = new Ticks(schedule.cron, schedule.timeZone);
  const started = clock.now();
  let first = true;
  while (!signal.aborted) {
    let wake: number;
    try {
      const turn = await follower.takeTurn();
      if (turn) {
        try {
          const bookmark = await (first ? begin(follower, turn, started) : carryOn(follower, turn));
          first = false;
          wake = await catchUp(follower, ticks, turn, bookmark);
        } finally {
          await turn.release();
        }
        if (signal.aborted) return;
        tell(Number.isFinite(wake) ? { type: 'waiting', tick: wake } : { type: 'ended' });
      } else wake = clock.now() + ASK_AGAIN;
    } catch (error) {
      tell({ type: 'failed', error });
      wake = clock.now() + AFTER_FAULT;
    }
    await sleepUntil(clock, wake, signal);
  }
}

/** A new or changed schedule has missed nothing: moving 02:00 to 03:00 at noon must not send today's report again. */
async function begin({ schedule: { cron, timeZone }, tell }: Follower, turn: Turn, now: number): Promise<Bookmark> {
  const found = await turn.read();
  if (found?.cron === cron && found.timeZone === timeZone) return found;
  if (found) tell({ type: 'changed', cron: found.cron, timeZone: found.timeZone });
  const bookmark: Bookmark = { ...found, version: 1, cron, timeZone, through: Math.max(now, found?.through ?? now) };
  await turn.write(bookmark);
  return bookmark;
}

async function carryOn({ schedule: { cron, timeZone } }: Follower, turn: Turn): Promise<Bookmark> {
  const found = await turn.read();
  if (found?.cron === cron && found.timeZone === timeZone) return found;
  const cause = found
    ? `Another scheduler has since started this report at "${found.cron}" in ${found.timeZone}`
    : 'The history has lost its record of this schedule';
  throw new TallypressError('SCHEDULE_CONFLICT', `${cause}, so this one runs no tick of it. Restart this scheduler.`);
}

/** Runs whatever is due, and gives the next tick. */
async function catchUp(follower: Follower, ticks: Ticks, turn: Turn, found: Bookmark): Promise<number> {
  const { schedule, clock, signal, tell } = follower;
  let { open, ...bookmark } = found;
  if (found.through > clock.now() + PUNCTUAL) tell({ type: 'clock-behind', through: found.through });

  const run = async (tick: number, crashes: number) => {
    // Written as if the process will die, since then it could write nothing.
    await turn.write({ ...bookmark, open: { tick, crashes: crashes + 1 } });
    try {
      await follower.run(tick);
    } catch (error) {
      if (signal.aborted) return turn.write({ ...bookmark, open: { tick, crashes } });
      tell({ type: 'failed', tick, error });
    }
    await turn.write(bookmark);
  };

  if (open && open.crashes >= MOST_CRASHES) {
    tell({ type: 'abandoned', ...open });
    await turn.write(bookmark);
  } else if (open && !signal.aborted) {
    tell({ type: 'resuming', tick: open.tick });
    await run(open.tick, open.crashes);
  }

  for (;;) {
    const now = clock.now();
    const first = ticks.after(bookmark.through);
    if (first > now || signal.aborted) return first;
    const tick = schedule.catchUp === 'all' ? first : ticks.latest(first, now);
    const tooLate = schedule.catchUp === 'none' && now - tick > PUNCTUAL;
    if (tooLate || tick > first) tell({ type: 'missed', first, last: tooLate ? tick : ticks.latest(first, tick - 1) });
    bookmark = { ...bookmark, through: tick };
    await (tooLate ? turn.write(bookmark) : run(tick, 0));
  }
}
