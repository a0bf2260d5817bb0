import { checkReport, type Definition, type ReportDefinition } from './definition.js';
import type { RunResult } from './result.js';
import type { RunSettings } from './settings.js';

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
  /** @internal */
  readonly definition: Definition;

  constructor(definition: ReportDefinition<Required<Inputs>, Inputs>) {
    checkReport(definition as never);
    this.definition = { ...definition } as never;
    this.name = definition.name;
  }

  /**
   * Rejects if the data or any file fails, and then no file appears and nothing is mailed. Mail that is not
   * delivered, or one key of a burst that fails, gives a warning and a result whose `ok` is false.
   */
  async run(settings: RunSettings<Inputs> = {}): Promise<RunResult> {
    const { route } = await import('./queue/route.js');
    return route(this.definition, settings as RunSettings);
  }
}
