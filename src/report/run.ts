import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import type { Renders } from '../render/call.js';
import type { Controller } from '../render/controller.js';
import { assertShape, shape } from '../shape.js';
import { databaseOnDemand } from '../sources/sql/on-demand.js';
import { now, wallClock } from '../values/time.js';
import { emitWarning, onceEach, type WarningHandler } from '../warnings.js';
import type { Definition, RunContext } from './definition.js';
import type { DiskHistory } from './history/disk-history.js';
import type { RunStart } from './history/records.js';
import { reviveOptions, storeOptions } from './history/stored-options.js';
import type { RunSettings } from './settings.js';

type Options = Readonly<Record<string, unknown>>;

/** One attempt at a run, in one process. Its `start` is plain JSON, from which another process can open its own. */
export interface Run {
  readonly start: RunStart;
  readonly context: RunContext<never>;
  readonly warn: WarningHandler;
  readonly onProgress: RunSettings['onProgress'];
  /** Whether to send uncertain messages again: all, or those of some keys. */
  readonly resend: boolean | readonly string[];
  /** Holds the run's own copy of each attachment until it is delivered. A dry run only reads it. */
  readonly keepFolder: string;
  /** Set in a dry run, whose files all go below it. */
  readonly dryFolder: string | undefined;
  /** For `cleanup`, which must be able to use the database of a run that has been cancelled. */
  uncancelled(): Promise<Pick<Run, 'context' | 'close'>>;
  close(): Promise<void>;
}

const defined = (options: object = {}) =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));

async function converted(definition: Definition, options: Options): Promise<Options> {
  const { controller, options: own } = definition as { controller?: Renders; options?: object };
  if (controller) return (controller as Controller).checkOptions(options);
  const known = Object.keys(own ?? options).map((key) => [key, shape.anything]);
  assertShape(shape.object(Object.fromEntries(known)), options, 'options');
  return options;
}

/** The options that a run began with. What could not be stored has to come from the report or the caller again. */
function optionsOf(definition: Definition, start: RunStart, given: object | undefined): Options {
  const { options, lost } = reviveOptions(start.options);
  const present = { ...defined(definition.options), ...defined(given) };
  const missing = lost.find((name) => !(name in present));
  if (missing !== undefined) {
    const message = `The run "${start.id}" began with the option "${missing}", which cannot be stored. Give it again.`;
    throw new TallypressError('RUN_MISMATCH', message);
  }
  const added = Object.entries(defined(definition.options)).filter(([name]) => !(name in start.options));
  return { ...Object.fromEntries([...added, ...lost.map((name) => [name, present[name]])]), ...options };
}

export function dateOf({ timeZone, schedule }: Definition, { date, time = now() }: RunSettings): string {
  return date ?? wallClock(timeZone ?? schedule?.timeZone ?? 'UTC')(time).slice(0, 10);
}

/** Decides a run's date and options. A run that began earlier keeps its own, and different ones are refused. */
export async function startOf(definition: Definition, id: string, settings: RunSettings, earlier?: RunStart) {
  const time = settings.time ?? now();
  const date = dateOf(definition, { date: settings.date, time });
  if (!earlier) {
    const options = { ...defined(definition.options), ...defined(settings.options) };
    await converted(definition, options);
    return { report: definition.name, id, time: time.toISOString(), date, options: storeOptions(options) };
  }
  const refuse = (what: string, was: unknown, is: unknown) => {
    const message = `The run "${id}" began with ${what} ${quote(was)}, and cannot go on with ${quote(is)}. Leave that out, or use a new run id.`;
    return new TallypressError('RUN_MISMATCH', message);
  };
  const dated = settings.date !== undefined || (settings.time !== undefined && time.toISOString() !== earlier.time);
  if (dated && date !== earlier.date) throw refuse('the date', earlier.date, date);
  const first = optionsOf(definition, earlier, settings.options);
  const was = storeOptions(await converted(definition, first));
  const is = storeOptions(await converted(definition, { ...first, ...defined(settings.options) }));
  const changed = Object.keys(defined(settings.options)).find((name) => !isDeepStrictEqual(was[name], is[name]));
  if (changed !== undefined) throw refuse(`the option "${changed}" at`, was[changed], is[changed]);
  return earlier;
}

export async function openRun(
  definition: Definition,
  start: RunStart,
  settings: RunSettings,
  disk: DiskHistory,
): Promise<Run> {
  const { signal, dryRun = false, resend = false, onProgress } = settings;
  const options = await converted(definition, optionsOf(definition, start, settings.options));
  const { db, release } = await databaseOnDemand(definition.database, signal);
  const dryFolder = dryRun ? disk.dryRunFolder(start.report) : undefined;
  const context = {
    options: options as never,
    date: start.date,
    time: new Date(start.time),
    runId: start.id,
    dryRun,
    db,
    signal,
  };
  return {
    start,
    context,
    warn: warnerOf(definition, settings),
    onProgress,
    resend,
    keepFolder: join(disk.folderOf(start.report, start.id), 'attachments'),
    dryFolder,
    async uncancelled() {
      if (!signal?.aborted) return { context, close: async () => {} };
      const fresh = await databaseOnDemand(definition.database);
      return { context: { ...context, db: fresh.db, signal: undefined }, close: fresh.release };
    },
    close: release,
  };
}

export function warnerOf({ render }: Definition, settings: RunSettings): WarningHandler {
  return onceEach(settings.onWarning ?? (typeof render === 'object' ? render.onWarning : undefined) ?? emitWarning);
}
