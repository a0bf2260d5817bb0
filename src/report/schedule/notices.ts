import { failureOf } from '../../errors.js';
import type { ScheduleEvent } from './follow.js';

/** A tick in UTC, such as `2026-03-29T01:00:00Z`. Local time would give two ticks one id when clocks go back. */
export const runIdOf = (tick: number) => new Date(tick).toISOString().replace(/\.\d+/, '');

export interface Notice {
  readonly type: ScheduleEvent['type'];
  readonly level: 'info' | 'warning' | 'error';
  readonly message: string;
  readonly code?: string;
}

export function noticeOf(event: ScheduleEvent): Notice {
  const { type } = event;
  const info = (message: string): Notice => ({ type, level: 'info', message });
  switch (event.type) {
    case 'waiting':
      return info(`next run at ${runIdOf(event.tick)}`);
    case 'ended':
      return info('its schedule has no more ticks');
    case 'resuming':
      return info(`finishing the run ${runIdOf(event.tick)}, which was cut off`);
    case 'changed':
      return info(`its schedule was "${event.cron}" in ${event.timeZone}; the new one counts from now`);
    case 'clock-behind': {
      const message = `The schedule has come as far as ${runIdOf(event.through)}, which by this clock is still ahead. Nothing runs before then. Check the clock.`;
      return { type, level: 'warning', code: 'CLOCK_BEHIND', message };
    }
    case 'missed': {
      const [first, last] = [runIdOf(event.first), runIdOf(event.last)];
      const which = first === last ? `The tick ${first} was` : `The ticks from ${first} to ${last} were`;
      const message = `${which} missed, while no scheduler ran or the report was busy. To make one up, use "tallypress run" with --run-id and --date.`;
      return { type, level: 'warning', code: 'TICKS_MISSED', message };
    }
    case 'abandoned': {
      const id = runIdOf(event.tick);
      const message = `The scheduler died ${event.crashes} times in the run ${id}, and leaves it unfinished. Finish it with "tallypress run" and --run-id ${id}.`;
      return { type, level: 'error', code: 'RUN_ABANDONED', message };
    }
    case 'failed': {
      const { code, message } = failureOf('The scheduler', event.error);
      const where = event.tick === undefined ? 'The schedule is held up' : `The run ${runIdOf(event.tick)} failed`;
      return { type, level: 'error', code, message: `${where}: ${message}` };
    }
  }
}
