import { stat } from 'node:fs/promises';
import { loadProject } from '../config.js';
import { failureOf, TallypressError, throwIfAborted } from '../errors.js';
import { type MailerRef, mailerShape } from '../mailer-settings.js';
import type { Call, CallSettings, Renders } from '../render/call.js';
import { type Controller, controllerJob } from '../render/controller.js';
import { toContent, toFiles } from '../render/deliver.js';
import { dataJob } from '../render/renderable.js';
import { assertShape, shape } from '../shape.js';
import type { Database } from '../sources/sql/database.js';
import { databaseOnDemand } from '../sources/sql/on-demand.js';
import { now, wallClock } from '../values/time.js';
import { emitWarning, onceEach } from '../warnings.js';
import { checkReport, type ReportDefinition, type RunContext } from './definition.js';
import { plannedFiles } from './file-names.js';
import { mailResult, type RunResult } from './result.js';
import { takeSnapshot } from './snapshot.js';

export interface RunSettings<Inputs> extends Pick<CallSettings, 'signal' | 'onWarning' | 'onProgress'> {
  options?: Partial<Inputs>;
  /** In place of the report's mailer. */
  mailer?: MailerRef;
}

const runShape = shape.object({
  options: shape.record(shape.anything),
  mailer: mailerShape,
  signal: shape.signal,
  onWarning: shape.function,
  onProgress: shape.function,
});

/**
 * Collects data once, renders it, saves the files and mails them.
 *
 * @example
 * export default new Report({
 *   name: 'sales',
 *   data: () => readTable('sales.csv'),
 *   render: { title: 'Sales', totals: { amount: 'sum' } },
 *   save: ['out/sales-{{date}}.pdf', 'out/sales-{{date}}.xlsx'],
 *   mail: { from: 'reports@example.com', to: 'team@example.com' },
 * });
 */
export class Report<Inputs extends object = Record<string, unknown>> {
  readonly name: string;
  readonly #definition: ReportDefinition<never, never>;

  constructor(definition: ReportDefinition<Required<Inputs>, Inputs>) {
    this.#definition = { ...definition } as never;
    checkReport(definition as never);
    this.name = definition.name;
  }

  /**
   * Rejects if the data or any file fails, and then no file appears and nothing is mailed.
   * Mail that is not delivered gives a warning, and a result whose `ok` is false.
   */
  async run(settings: RunSettings<Inputs> = {}): Promise<RunResult> {
    assertShape(runShape, settings, 'settings for run');
    const { db, release } = await databaseOnDemand(this.#definition.database, settings.signal);
    try {
      return await this.#run(settings, db);
    } finally {
      await release();
    }
  }

  async #run(settings: RunSettings<Inputs>, db: Database): Promise<RunResult> {
    const { name, render = {}, save, mail, timeZone = 'UTC' } = this.#definition;
    const { signal, onProgress } = settings;
    const warn = onceEach(settings.onWarning ?? render.onWarning ?? emitWarning);
    const options = await this.#options(settings.options ?? {});
    const date = wallClock(timeZone)(now()).slice(0, 10);
    const context = { options, date, db, signal } as RunContext<never>;
    const files = plannedFiles([save].flat(), { name, date, options });
    const mailer =
      mail && (await import('./mail/mailer.js')).openMailer(settings.mailer ?? mail.mailer, await loadProject());

    const { data, rowCount, close } = await takeSnapshot(await this.#collect(context), { warn, signal });
    try {
      const values = { name, date, options, rowCount };
      const call = { ...render, onWarning: warn, ...(signal && { signal }), ...(onProgress && { onProgress }) };
      const { controller } = this.#definition;
      const job = (over?: CallSettings) =>
        controller
          ? controllerJob(controller, { ...call, ...over } as Call, { options, data })
          : dataJob(data, { ...call, ...over });
      const message =
        mail &&
        (await (
          await import('./mail/compose.js')
        ).composeMessage(mail, context, values, {
          files: files.map(({ file, format }) => ({ path: file, format: format.name })),
          call: render,
          render: (format, over) => toContent(job(over), format),
        }));
      await toFiles(job(), files);
      const saved = await Promise.all(
        files.map(async ({ file, format }) => ({ path: file, format: format.name, size: (await stat(file)).size })),
      );
      throwIfAborted(signal);
      const mails = mailer ? [mailResult(message, message ? await mailer.send(message, { signal }) : [])] : [];
      for (const { subject, refused } of mails)
        for (const { address, reason } of refused)
          warn({ code: 'MAIL_NOT_DELIVERED', message: `"${subject}" was not delivered to ${address}: ${reason}` });
      return { ok: mails.every(({ status }) => status !== 'failed'), name, date, rowCount, files: saved, mails };
    } finally {
      close();
      await mailer?.close();
    }
  }

  async #options(given: object): Promise<Readonly<Record<string, unknown>>> {
    const { controller, options: own } = this.#definition as { controller?: Renders; options?: object };
    const options = { ...own, ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)) };
    if (controller) return (controller as Controller).checkOptions(options);
    if (own)
      assertShape(
        shape.object(Object.fromEntries(Object.keys(own).map((key) => [key, shape.anything]))),
        options,
        'options',
      );
    return options;
  }

  /** Runs the report's `data`, then the controller's `setup`. */
  async #collect(context: RunContext<never>): Promise<unknown> {
    const { name, controller } = this.#definition;
    let data: unknown;
    try {
      data = await this.#definition.data?.(context);
    } catch (thrown) {
      throw failureOf(`Collecting the data of "${name}"`, thrown, { stage: 'data' });
    }
    if (controller) {
      data = await (controller as Controller).setUp({
        options: context.options,
        data,
        signal: context.signal ?? new AbortController().signal,
      });
    } else if (data === undefined || data === null) {
      throw new TallypressError(
        'INVALID_DATA',
        `The data of "${name}" is ${data}. Return a table or rows from \`data\`.`,
        { stage: 'data' },
      );
    }
    return data;
  }
}
