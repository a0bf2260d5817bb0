import { type MailerRef, mailerShape } from '../mailer-settings.js';
import type { CallSettings } from '../render/call.js';
import { assertShape, shape } from '../shape.js';
import type { PartResult } from './result.js';

/**
 * One step of a report's run, told as it happens.
 *
 * @example
 * const log = (event: RunEvent) => console.log(event.type);
 */
export type RunEvent =
  | {
      readonly type: 'start';
      readonly name: string;
      readonly runId: string;
      readonly date: string;
      readonly resumed: boolean;
    }
  /** The data is collected. `left` of its `total` parts are still to do. */
  | { readonly type: 'plan'; readonly total: number; readonly left: number; readonly rowCount: number | undefined }
  /** One of those is over, well or badly. */
  | ({ readonly type: 'part' } & PartResult);

export interface RunSettings<Inputs = Record<string, unknown>>
  extends Pick<CallSettings, 'signal' | 'onWarning' | 'onProgress'> {
  options?: Partial<Inputs> | undefined;
  /** The same id again does only what is left. By default, a new one. */
  runId?: string | undefined;
  /** Goes on with the run of `runId`, or else the report's latest. It is an error if there is none. */
  resume?: boolean | undefined;
  /** Resumes, and sends uncertain messages again: all, or those of these keys. They may then arrive twice. */
  resend?: boolean | readonly string[] | undefined;
  /** The instant that the run stands for. By default, now. */
  time?: Date | undefined;
  /** The day that the run stands for. By default, that of `time` in the report's time zone. */
  date?: string | undefined;
  /** Writes the files and the mail to a folder of their own, and records nothing. */
  dryRun?: boolean | undefined;
  /** In place of the report's mailer. */
  mailer?: MailerRef | undefined;
  /** `redis://…`: workers do the parts, and the history is in Redis. */
  queue?: string | undefined;
  onEvent?: ((event: RunEvent) => void) | undefined;
}

const isDay = (value: unknown) =>
  typeof value === 'string' && new Date(`${value}T00:00Z`).toJSON()?.slice(0, 10) === value;

const settingsShape = shape.object({
  options: shape.record(shape.anything),
  runId: shape.test('text that is not blank', (id) => typeof id === 'string' && id.trim() !== ''),
  resume: shape.boolean,
  resend: shape.either(shape.boolean, shape.list(shape.text)),
  time: shape.test('a valid Date', (time) => time instanceof Date && !Number.isNaN(time.getTime())),
  date: shape.test('a day such as "2026-03-01"', isDay),
  dryRun: shape.boolean,
  mailer: mailerShape,
  // Checked where it is parsed, by messages that cannot show its password.
  queue: shape.anything,
  signal: shape.signal,
  onWarning: shape.function,
  onProgress: shape.function,
  onEvent: shape.function,
});

export function checkSettings(settings: RunSettings): void {
  assertShape(settingsShape, settings, 'settings for run');
}
