import { messageOf } from '../../errors.js';
import { type Shape, shape } from '../../shape.js';
import { timeZoneShape } from '../../values/regional.js';
import { Ticks } from './ticks.js';

/** When `tallypress schedule` runs a report. */
export interface ScheduleDefinition {
  /** Five fields, or six with the seconds first, or a name such as `@daily`. */
  cron: string;
  /** By default the report's, or else UTC. */
  timeZone?: string;
  /** Of the ticks that passed while the scheduler was down or the report was busy: run the `latest` (the default), `all` or `none`. */
  catchUp?: 'latest' | 'all' | 'none';
}

const cronShape: Shape = {
  ...shape.test('a cron expression such as "0 2 * * *"', shape.text.accepts),
  inspect(cron: string, path) {
    try {
      if (Number.isFinite(new Ticks(cron, 'UTC').after(0))) return [];
      return [`"${path}" is "${cron}", which names a day that never comes.`];
    } catch (error) {
      const reason = messageOf(error).replace(/^CronPattern: |\.$/g, '');
      return [`"${path}" is "${cron}", which is not a cron expression such as "0 2 * * *": ${reason}.`];
    }
  },
};

export const scheduleShape = shape.object(
  { cron: cronShape, timeZone: timeZoneShape, catchUp: shape.oneOf('latest', 'all', 'none') },
  ['cron'],
);
