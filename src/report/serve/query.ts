import { choices } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import type { Controller } from '../../render/controller.js';
import { checkOptions, type OptionSpec, type OptionSpecs } from '../../render/options.js';
import type { Served } from './settings.js';

type Options = Readonly<Record<string, unknown>>;

function specOfDefault(value: unknown): OptionSpec | undefined {
  if (typeof value === 'number') return 'float';
  if (typeof value === 'boolean') return 'boolean';
  return typeof value === 'string' || value === null || value === undefined ? 'text?' : undefined;
}

/** What a query may set: a controller's options, or else the report's own plain ones, each typed by its value. */
export function declaredOptions({ controller, options }: Served): OptionSpecs {
  if (controller) return (controller as Controller).optionSpecs;
  const specs = Object.entries(options ?? {}).map(([name, value]) => [name, specOfDefault(value)]);
  return Object.fromEntries(specs.filter(([, spec]) => spec));
}

/** One option's converted value, or its faults. */
async function check(name: string, spec: OptionSpec, given: unknown): Promise<{ value: unknown } | string[]> {
  try {
    return { value: (await checkOptions({ [name]: spec }, { [name]: given }))[name] };
  } catch (error) {
    if (!(error instanceof TallypressError && error.code === 'INVALID_OPTIONS')) throw error;
    return error.message.replace(/^Invalid options:\s+(- )?/, '').split('\n  - ');
  }
}

/**
 * The options that a query sets, and every reason against it. What the host or the report supplies is not looked
 * at here: a fault in that is not the client's, and its message would show the value.
 */
export async function readQuery(served: Served, query: URLSearchParams, fixed: Options) {
  const open = new Map(Object.entries(declaredOptions(served)).filter(([name]) => !Object.hasOwn(fixed, name)));
  const defaults = new Map(Object.entries(served.options ?? {}));
  const [options, reasons] = [new Map<string, unknown>(), [] as string[]];
  for (const [name, spec] of open) {
    const isSchema = '~standard' in Object(spec);
    // A form sends '' for a field that was left empty, which for anything but text means "not given".
    const isText = isSchema || /^text/.test(typeof spec === 'string' ? spec : Object(spec).type);
    const texts = query.getAll(name).filter((text) => isText || text !== '');
    if (texts.length === 0 && defaults.get(name) !== undefined) continue;
    const given = texts.length > 1 ? texts : texts[0];
    const checked =
      texts.length > 1 && !isSchema ? [`"${name}" is given more than once.`] : await check(name, spec, given);
    if (Array.isArray(checked)) reasons.push(...checked);
    // A controller converts for itself, and a schema's output need not be a valid input.
    else if (given !== undefined) options.set(name, served.controller ? given : checked.value);
  }
  for (const name of new Set(query.keys())) {
    if (Object.hasOwn(fixed, name)) reasons.push(`"${name}" cannot be set here.`);
    else if (!open.has(name)) reasons.push(`"${name}" is unknown. ${choices(name, open.keys(), 'options')}`);
  }
  return { options: Object.fromEntries(options), reasons };
}
