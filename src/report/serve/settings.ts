import type { Renders } from '../../render/call.js';
import type { FormatRef } from '../../render/format.js';
import { assertShape, rejectFaults, shape } from '../../shape.js';
import type { Value } from '../../values/column.js';
import type { WarningHandler } from '../../warnings.js';
import type { Definition } from '../definition.js';
import { isReport } from '../registry.js';
import type { Report } from '../report.js';

/** What the host fixes for one request. No query string can change it. */
export interface Grant {
  options?: Readonly<Record<string, unknown>>;
  /** For a burst report: the one key whose rows are served. */
  key?: NonNullable<Value> | undefined;
}

export interface Asked<Context> {
  readonly request: Request;
  /** The name that the report or controller is served under. */
  readonly name: string;
  /** For a burst report, the query's `key`. It is only a wish, until it is granted. */
  readonly key: string | undefined;
  /** The handler's second argument. Under `handler.node`, Node's own request. */
  readonly context: Context;
}

type Verdict = boolean | Grant | Response;

type AnyReport = Pick<Report<never>, 'name' | 'run'>;

export interface HandlerSettings<Context> {
  /** All that is served: reports under their own names, or reports and controllers under the keys of an object. */
  reports: readonly AnyReport[] | Readonly<Record<string, AnyReport | Renders>>;
  /** The formats on offer, the preferred one first. By default html, pdf, xlsx, csv, json and text. */
  formats?: readonly FormatRef[];
  /** The part of the path before a report's name, if the server leaves it on. */
  basePath?: string;
  /** Decides each request: `true`, `false` for 403, a `Response` of your own, or the options and key to fix. */
  authorize?(asked: Asked<Context>): Verdict | Promise<Verdict>;
  /** Gets what the client is not told. By default it is written to standard error. */
  onError?(error: Error, request: Request): unknown;
  onWarning?: WarningHandler;
}

/** A report's own definition, or one made up to serve a bare controller in the same way. */
export type Served = Definition;

const isController = (value: unknown) => typeof Object(value).drawInto === 'function';

const settingsShape = shape.object(
  {
    reports: shape.either(
      shape.list(shape.test('a Report (a controller needs a name, as in { name: controller })', isReport)),
      shape.record(shape.test('a Report or a Controller', (value) => isReport(value) || isController(value))),
    ),
    formats: shape.test('a list of at least one format', (value) => Array.isArray(value) && value.length > 0),
    basePath: shape.test(
      'a path such as "/reports"',
      (value) => typeof value === 'string' && /^\/(?!\/)[^?#]*$/.test(value),
    ),
    authorize: shape.function,
    onError: shape.function,
    onWarning: shape.function,
  },
  ['reports'],
);

/** Checks the settings, and gives what is served by name. */
export function servedBy(settings: HandlerSettings<never>): ReadonlyMap<string, Served> {
  assertShape(settingsShape, settings ?? null, 'handler', 'INVALID_DEFINITION');
  const { reports, authorize } = settings;
  const entries: [string, unknown][] = Array.isArray(reports)
    ? reports.map((report) => [report.name, report])
    : Object.entries(reports);
  const [served, faults] = [new Map<string, Served>(), [] as string[]];
  for (const [name, value] of entries) {
    const definition = isReport(value) ? value.definition : { name, controller: value as Renders };
    if (value === undefined) faults.push(`"${name}" is undefined.`);
    if (served.has(name)) faults.push(`Two reports are named "${name}". Serve them under the keys of an object.`);
    if (definition.burst && !authorize)
      faults.push(
        `"${name}" is burst by "${definition.burst.by}". Add \`authorize\`, to say whose rows a request gets.`,
      );
    served.set(name, definition);
  }
  rejectFaults(faults, 'handler', 'INVALID_DEFINITION');
  return served;
}

export const verdictShape = shape.either(
  shape.boolean,
  shape.object({
    options: shape.record(shape.anything),
    key: shape.test('a value of the burst column', (key) => key instanceof Date || Object(key) !== key),
  }),
);
