import type { Renders } from '../render/call.js';
import type { RenderOptions } from '../render/renderable.js';
import { assertShape, rejectFaults, shape } from '../shape.js';
import type { Database, DatabaseSource } from '../sources/sql/database.js';
import { isKysely } from '../sources/sql/database.js';
import { isDatabase } from '../sources/sql/on-demand.js';
import type { AnyRow, Value } from '../values/column.js';
import { timeZoneShape } from '../values/regional.js';
import { type MailDefinition, mailShape } from './mail/definition.js';
import { type ScheduleDefinition, scheduleShape } from './schedule/definition.js';

export interface RunContext<Options> {
  /** The report's options with the run's over them, converted by the controller if there is one. */
  readonly options: Options;
  /** The day of the run, in the report's time zone. A resumed run keeps it, and its `time`. */
  readonly date: string;
  readonly time: Date;
  readonly runId: string;
  /** True when nothing should be changed. */
  readonly dryRun: boolean;
  /** The report's `database`. It connects when it is first used. */
  readonly db: Database;
  readonly signal: AbortSignal | undefined;
}

/** What the functions in `render` and `mail` receive. */
export interface PartContext<Options> extends RunContext<Options> {
  /** In a burst, the value of its column. Otherwise null. */
  readonly key: Value;
  /** In a burst, the rows of that key, and so at least one. Otherwise all rows, unless they are a stream. */
  readonly rows: readonly [AnyRow, ...AnyRow[]];
}

/** An address may come straight from a cell, whose type is known only when it is checked. */
type ReportMail<Context> = {
  [Key in keyof MailDefinition<Context>]: Key extends 'to' | 'cc' | 'bcc'
    ? MailDefinition<Context>[Key] | ((context: Context) => Cell | readonly Cell[] | { name?: Cell; address: Cell })
    : MailDefinition<Context>[Key];
};

type Cell = Value | undefined;

interface BurstDefinition {
  /** The column whose every value gets files and a mail of its own. */
  by: string;
  /** Files that hold every key, each as a document of its own. They are never mailed. */
  batch?: string | readonly string[];
  /** How many keys are worked on at a time. By default 8. */
  concurrency?: number;
}

export interface ReportDefinition<Options, Inputs> {
  name: string;
  /** A URL, a name from the config file, an open database or a Kysely instance. By default, the default one. */
  database?: Database | DatabaseSource;
  /** Runs before `data`. */
  prepare?: (context: RunContext<Options>) => unknown;
  /** Called once a run, however many files are saved. A report with a controller may leave the data to its `setup`. */
  data?: (context: RunContext<Options>) => unknown;
  /** Runs last, even after a failure or a cancellation. */
  cleanup?: (context: RunContext<Options>) => unknown;
  /** The options of `render()`. With a controller, only those that any call takes, such as `template`. */
  render?: RenderOptions | ((context: PartContext<Options>) => RenderOptions);
  controller?: Renders<Inputs>;
  /** Values for the options, which a run may override. */
  options?: NoInfer<Partial<Inputs>>;
  burst?: BurstDefinition;
  /** The files to write, each in the format of its extension. Handlebars, with `name`, `date`, `runId`, `options` and `key`. */
  save?: string | readonly string[];
  /** Sends the saved files. */
  mail?: ReportMail<PartContext<Options>>;
  schedule?: ScheduleDefinition;
  /** Decides the run's `date`. By default the schedule's, or else UTC. */
  timeZone?: string;
}

/** A definition that has been checked, and whose types are no longer known. */
export type Definition = Omit<ReportDefinition<never, never>, 'mail'> & { mail?: MailDefinition<PartContext<never>> };

const paths = shape.test(
  'a path, or a list of at least one',
  (value) => [value].flat().length > 0 && [value].flat().every(shape.text.accepts),
);

export function checkReport(definition: Definition): void {
  const keys = {
    name: shape.test('a name such as "open-orders"', (name) => typeof name === 'string' && name.trim() !== ''),
    database: shape.test(
      'a URL, a name, a database or a Kysely instance',
      (value) => typeof value === 'string' || value instanceof URL || isDatabase(value) || isKysely(value),
    ),
    prepare: shape.function,
    data: shape.function,
    cleanup: shape.function,
    render: shape.either(shape.record(shape.anything), shape.function),
    controller: shape.test('a controller', (value) => typeof (value as Renders | null)?.drawInto === 'function'),
    options: shape.record(shape.anything),
    burst: shape.object({ by: shape.text, batch: paths, concurrency: shape.whole(1) }, ['by']),
    save: paths,
    mail: mailShape,
    schedule: scheduleShape,
    timeZone: timeZoneShape,
  };
  const { controller, burst, mail, save } = definition ?? {};
  const required = ['name', ...(burst?.batch ? [] : ['save']), ...(controller && !burst ? [] : ['data'])];
  assertShape(shape.object(keys, required), definition ?? null, 'report', 'INVALID_DEFINITION');
  if (mail && !save) {
    const fault = 'A batch holds the rows of every key, so it is never mailed. Add "save" with a path for each key.';
    rejectFaults([fault], 'report', 'INVALID_DEFINITION');
  }
}
