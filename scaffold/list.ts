import { relative } from 'node:path';
import { quote } from '../src/choices.js';
import { loadProject } from '../src/config.js';
import type { Controller } from '../src/render/controller.js';
import type { OptionSpec } from '../src/render/options.js';
import type { Definition } from '../src/report/definition.js';
import { loadRegistry, type Registered } from '../src/report/registry.js';
import { Ticks } from '../src/report/schedule/ticks.js';
import type { Value } from '../src/values/column.js';
import { now, wallClock } from '../src/values/time.js';

interface ListedOption {
  readonly name: string;
  /** A column type, the maker of a schema, or undefined for a report with no controller. */
  readonly type?: string;
  readonly required: boolean;
  readonly default?: unknown;
  readonly choices?: readonly Value[] | undefined;
}

interface Listed {
  readonly name: string;
  readonly file: string | undefined;
  readonly options: readonly ListedOption[];
  readonly burst: string | undefined;
  readonly schedule: { cron: string; timeZone: string; next: Date | undefined } | undefined;
}

async function optionOf(name: string, spec: OptionSpec, own: unknown): Promise<ListedOption> {
  if (typeof spec !== 'string' && '~standard' in spec) {
    // What a schema makes of nothing is all that it tells of itself.
    const { vendor, validate } = spec['~standard'];
    const result = await (async () => validate(undefined))().catch(() => undefined);
    const passed = result && !result.issues ? result : undefined;
    return { name, type: `${vendor} schema`, required: !passed && own === undefined, default: own ?? passed?.value };
  }
  const { type, default: fallback = undefined, choices = undefined } = typeof spec === 'string' ? { type: spec } : spec;
  const value = own ?? fallback;
  return {
    name,
    type: type.replace('?', ''),
    required: value === undefined && !type.endsWith('?'),
    default: value,
    choices,
  };
}

async function optionsOf({ controller, options }: Definition): Promise<ListedOption[]> {
  const own = new Map<string, unknown>(Object.entries(options ?? {}));
  if (!controller) return [...own].map(([name, value]) => ({ name, required: false, default: value }));
  const specs = Object.entries((controller as Controller).optionSpecs);
  return Promise.all(specs.map(([name, spec]) => optionOf(name, spec, own.get(name))));
}

function scheduleOf({ schedule, timeZone: own }: Definition): Listed['schedule'] {
  if (!schedule) return undefined;
  const { cron, timeZone = own ?? 'UTC' } = schedule;
  const next = new Ticks(cron, timeZone).after(now().getTime());
  return { cron, timeZone, next: Number.isFinite(next) ? new Date(next) : undefined };
}

async function listed({ report: { name, definition }, file }: Registered): Promise<Listed> {
  const [options, schedule] = [await optionsOf(definition), scheduleOf(definition)];
  return { name, file: file && relative('', file), options, burst: definition.burst?.by, schedule };
}

/** The project's reports, and the errors of the files that could not be loaded. */
export async function listProject() {
  const { reports, failures } = await loadRegistry(await loadProject());
  return { reports: await Promise.all(reports.map(listed)), failures };
}

function optionText({ name, type, required, default: value, choices }: ListedOption): string {
  const kind = choices?.map(quote).join(' | ') ?? type;
  const given = value === undefined ? ` (${required ? 'required' : 'optional'})` : ` = ${quote(value)}`;
  return `${name}${kind ? `: ${kind}` : ''}${given}`;
}

export function listingText({ name, file, options, burst, schedule }: Listed): string {
  const next = schedule?.next
    ? `, next ${wallClock(schedule.timeZone)(schedule.next).slice(0, 16).replace('T', ' ')}`
    : '';
  const lines = [
    `${name}  (${file ?? 'in the config'})`,
    ...options.map((option) => `  option    ${optionText(option)}`),
    ...(burst === undefined ? [] : [`  burst     by ${burst}`]),
    ...(schedule ? [`  schedule  ${schedule.cron} (${schedule.timeZone})${next}`] : []),
  ];
  return `${lines.join('\n')}\n`;
}
