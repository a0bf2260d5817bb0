import { type Shape, shape } from '../../shape.js';
import { timeZoneShape } from '../../values/regional.js';

export interface ScheduleDefinition {
  cron: string;
  /** Also decides the run's `date`, unless the report has a `timeZone` of its own. */
  timeZone?: string;
}

export const scheduleShape: Shape = shape.object({ cron: shape.text, timeZone: timeZoneShape }, ['cron']);
