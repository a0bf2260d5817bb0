import { randomUUID } from 'node:crypto';
import { loadProject } from '../../config.js';
import { failureOf, TallypressError, throwIfAborted } from '../../errors.js';
import type { Controller } from '../../render/controller.js';
import type { Format } from '../../render/format.js';
import type { Send } from '../../render/output.js';
import { isTabular } from '../../table/tabular.js';
import type { WarningHandler } from '../../warnings.js';
import { splitRows } from '../burst/split.js';
import { jobOf, partContext, renderOptions } from '../drawing.js';
import { DiskHistory } from '../history/disk-history.js';
import { grouped, type Section } from '../part.js';
import { openRun, type Run, startOf } from '../run.js';
import type { Served } from './settings.js';

export interface Order {
  readonly served: Served;
  readonly options: Readonly<Record<string, unknown>>;
  /** Set for a burst report. */
  readonly key: string | undefined;
  readonly time: Date;
  readonly onWarning: WarningHandler | undefined;
  /** A failed `cleanup` does not spoil a document that is whole, nor hide why one is not. */
  onCleanupError(error: unknown): void;
}

/** Draws one document of a report, with no file, mail or journal. Gives false if its key has no rows. */
export async function draw(order: Order, format: Format, send: Send, signal: AbortSignal): Promise<boolean> {
  const { served, options, key, time, onWarning } = order;
  throwIfAborted(signal);
  // A GET should change nothing, and that is what `dryRun` tells the report's functions.
  const settings = { options, time, signal, onWarning, dryRun: true };
  const start = await startOf(served, randomUUID(), settings);
  const run = await openRun(served, start, settings, new DiskHistory(await loadProject()));
  try {
    await stage(served, 'prepare', run);
    throwIfAborted(signal);
    const collected = await stage(served, 'data', run);
    const section = key === undefined ? { key, data: collected } : await shareOf(served, run, collected, key);
    if (!section) return false;
    const controller = served.controller as Controller | undefined;
    const data = controller
      ? await controller.setUp({ options: run.context.options, data: section.data, signal })
      : section.data;
    // As in a run, `rows` are a key's before `setup`, or else the whole report's after it.
    const render = renderOptions(served, partContext(run, key === undefined ? { key, data } : section));
    await jobOf(served, run, render, data)(format, send);
    return true;
  } finally {
    await cleanUp(served, run).catch(order.onCleanupError);
    await run.close();
  }
}

async function stage(served: Served, name: 'prepare' | 'data' | 'cleanup', { context }: Pick<Run, 'context'>) {
  try {
    return await served[name]?.(context);
  } catch (thrown) {
    throw failureOf(`The ${name} of "${served.name}"`, thrown, { stage: name });
  }
}

async function cleanUp(served: Served, run: Run): Promise<void> {
  if (!served.cleanup) return;
  const uncancelled = await run.uncancelled();
  await stage(served, 'cleanup', uncancelled).finally(uncancelled.close);
}

async function shareOf({ name, burst }: Served, run: Run, data: unknown, key: string): Promise<Section | undefined> {
  if (!isTabular(data))
    throw new TallypressError(
      'INVALID_DATA',
      `The data of "${name}" cannot be burst. Return a table or rows from \`data\`.`,
    );
  const split = await splitRows(data, burst?.by ?? '', { warn: run.warn, signal: run.context.signal });
  try {
    const share = split.shares.get(key);
    return share && { key: share.key, data: grouped(await share.load(), split.groupBy) };
  } finally {
    split.close();
  }
}
