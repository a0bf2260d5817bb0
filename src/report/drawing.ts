import { failureOf, TallypressError } from '../errors.js';
import type { Call, CallSettings } from '../render/call.js';
import { controllerJob } from '../render/controller.js';
import type { Job } from '../render/deliver.js';
import { dataJob, type RenderOptions } from '../render/renderable.js';
import { isPlainObject } from '../shape.js';
import { Group, Grouping } from '../table/grouping.js';
import { Table } from '../table/table.js';
import type { AnyRow } from '../values/column.js';
import type { Definition, PartContext } from './definition.js';
import type { Section } from './part.js';
import type { Run } from './run.js';

export function rowsOf(data: unknown): readonly AnyRow[] | undefined {
  const held = data instanceof Group || data instanceof Grouping ? data.table : data;
  return held instanceof Table ? (held.rows as AnyRow[]) : Array.isArray(held) ? held : undefined;
}

export function partContext({ context }: Run, { key = null, data }: Section): PartContext<never> {
  const rows = () => {
    const held = rowsOf(data);
    if (held) return held;
    const message = 'The rows of this report are not held in memory. To use `rows`, return a Table from `data`.';
    throw new TallypressError('INVALID_DATA', message);
  };
  return Object.defineProperty({ ...context, key }, 'rows', {
    get: rows,
    enumerable: rowsOf(data) !== undefined,
  }) as never;
}

/** The report's `render`, for one key. */
export function renderOptions({ render = {} }: Definition, context: PartContext<never>): RenderOptions {
  let options: unknown;
  try {
    options = typeof render === 'function' ? render(context) : render;
  } catch (thrown) {
    throw failureOf('The function for "render"', thrown);
  }
  if (isPlainObject(options)) return options;
  throw new TallypressError('INVALID_DEFINITION', 'The function for "render" must return an object of options.');
}

export function callOf({ warn, onProgress, context: { signal } }: Run): CallSettings {
  return { onWarning: warn, ...(signal && { signal }), ...(onProgress && { onProgress }) };
}

/** Draws data that has been through the controller's `setup`. */
export function jobOf({ controller }: Definition, run: Run, render: RenderOptions, data: unknown): Job {
  const call = { ...render, ...callOf(run) };
  return controller
    ? controllerJob(controller, call as Call, { options: run.context.options, data })
    : dataJob(data, call);
}
