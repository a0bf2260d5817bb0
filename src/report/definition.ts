import type { Renders } from '../render/call.js';
import type { RenderOptions } from '../render/renderable.js';
import { assertShape, shape } from '../shape.js';
import type { Database, DatabaseSource } from '../sources/sql/database.js';
import { isKysely } from '../sources/sql/drivers/kysely.js';
import { isDatabase } from '../sources/sql/on-demand.js';
import { timeZoneShape } from '../values/regional.js';
import { type MailDefinition, mailShape } from './mail/definition.js';

export interface RunContext<Options> {
  /** The report's options with the run's over them, converted by the controller if there is one. */
  readonly options: Options;
  /** The day of the run, in the report's time zone. */
  readonly date: string;
  /** The report's `database`. It connects when it is first used. */
  readonly db: Database;
  readonly signal: AbortSignal | undefined;
}

export interface ReportDefinition<Options, Inputs> {
  name: string;
  /** A URL, a name from the config file, an open database or a Kysely instance. By default, the default one. */
  database?: Database | DatabaseSource;
  /** Called once a run, however many files are saved. A report with a controller may leave the data to its `setup`. */
  data?: (context: RunContext<Options>) => unknown;
  /** The options of `render()`. With a controller, only those that any call takes, such as `template`. */
  render?: RenderOptions;
  controller?: Renders<Inputs>;
  /** Values for the options, which a run may override. */
  options?: NoInfer<Partial<Inputs>>;
  /** The files to write, each in the format of its extension. Handlebars, with `name`, `date` and `options`. */
  save: string | readonly string[];
  /** Sends the saved files. */
  mail?: MailDefinition<RunContext<Options>>;
  /** Decides the run's `date`. By default UTC. */
  timeZone?: string;
}

const texts = shape.either(shape.text, shape.list(shape.text));

export function checkReport(definition: ReportDefinition<never, never>): void {
  const keys = {
    name: shape.test('a name such as "open-orders"', (name) => typeof name === 'string' && name.trim() !== ''),
    database: shape.test(
      'a URL, a name, a database or a Kysely instance',
      (value) => typeof value === 'string' || value instanceof URL || isDatabase(value) || isKysely(value),
    ),
    data: shape.function,
    render: shape.record(shape.anything),
    controller: shape.test('a controller', (value) => typeof (value as Renders | null)?.drawInto === 'function'),
    options: shape.record(shape.anything),
    save: shape.test(
      'a path, or a list of at least one',
      (value) => texts.accepts(value) && [value].flat().length > 0 && [value].flat().every(shape.text.accepts),
    ),
    mail: mailShape,
    timeZone: timeZoneShape,
  };
  const required = ['name', 'save', ...(definition?.controller ? [] : ['data'])];
  assertShape(shape.object(keys, required), definition ?? null, 'report', 'INVALID_DEFINITION');
}
