import type { Controller } from '../../src/render/controller.js';
import { checkOptions, type OptionSpec } from '../../src/render/options.js';
import type { Definition } from '../../src/report/definition.js';
import { aggregateNames, bindAggregate } from '../../src/values/aggregates/registry.js';
import type { Column } from '../../src/values/column.js';
import { declare } from '../../src/values/declared.js';
import type { Field } from '../protocol.js';

export function aggregatesFor(column: Column): string[] {
  return aggregateNames().filter((name) => {
    try {
      return bindAggregate(name, column);
    } catch {
      return false;
    }
  });
}

const ownOptions = ({ options }: Definition) => (options ?? {}) as Readonly<Record<string, unknown>>;

const specsOf = ({ controller }: Definition) => (controller as Controller | undefined)?.optionSpecs;

/** The type of an option that has only a value to go by. */
function typeOf(value: unknown): string {
  if (typeof value === 'string') return /^\d{4}-\d\d-\d\d$/.test(value) ? 'date' : 'text';
  if (value instanceof Date) return 'datetime';
  if (value === undefined || value === null) return 'text';
  return typeof value === 'number' ? 'float' : typeof value === 'boolean' ? 'boolean' : 'json';
}

function asText(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (typeof value !== 'object') return String(value);
  try {
    return value instanceof Date ? value.toISOString() : JSON.stringify(value);
  } catch {
    return '';
  }
}

/** The form: a controller's declared options, or else those that the report gives values for. */
export async function fieldsOf(definition: Definition): Promise<Field[]> {
  const [own, specs] = [ownOptions(definition), specsOf(definition)];
  if (specs) return Promise.all(Object.entries(specs).map(([name, spec]) => fieldOf(name, spec, own[name])));
  return Object.entries(own).map(([name, value]) => ({
    name,
    type: typeOf(value),
    required: false,
    initial: asText(value),
  }));
}

async function fieldOf(name: string, spec: OptionSpec, given: unknown): Promise<Field> {
  const unset = await checkOptions({ [name]: spec }).catch(() => undefined);
  const value = given ?? unset?.[name];
  const field = { name, required: unset === undefined, initial: asText(value) };
  if (typeof spec === 'string') return { ...field, type: declare(spec).type };
  if ('~standard' in spec) return { ...field, type: 'schema' };
  return { ...field, type: declare(spec).type, choices: spec.choices?.map(asText) };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The form's texts as values. A declared type converts its own; a schema gets the text if it takes that, or else JSON. */
export async function optionsFrom(definition: Definition, texts: Readonly<Record<string, string>>): Promise<object> {
  const [own, specs] = [ownOptions(definition), specsOf(definition)];
  const entries: [string, unknown][] = [];
  for (const [name, text] of Object.entries(texts)) {
    if (!Object.hasOwn(specs ?? own, name)) continue;
    const spec = specs?.[name];
    const plain = spec
      ? typeof spec === 'string' || !('~standard' in spec) || !(await spec['~standard'].validate(text)).issues
      : ['text', 'date', 'datetime'].includes(typeOf(own[name]));
    entries.push([name, !spec && own[name] instanceof Date ? new Date(text) : plain ? text : parsed(text)]);
  }
  return Object.fromEntries(entries);
}
