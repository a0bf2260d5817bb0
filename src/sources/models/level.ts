import { choices, quote } from '../../choices.js';
import { failureOf, TallypressError } from '../../errors.js';
import { faultsOf, rejectFaults, shape } from '../../shape.js';
import { fieldOf, fieldsOf } from '../../table/fields.js';
import type { WarningHandler } from '../../warnings.js';
import { isNested, nestedText } from './nested.js';
import { modelOptionsKeys } from './options.js';

type Model = Record<string, unknown>;
type Reader = (model: Model) => unknown;

export interface LevelOptions {
  only?: readonly string[];
  except?: readonly string[];
  methods?: readonly string[] | Record<string, Reader>;
  include?: readonly string[] | Record<string, true | LevelOptions | undefined>;
  filters?: Reader | readonly Reader[];
  transforms?: Record<string, ((value: unknown, model: Model) => unknown) | undefined>;
}

/** The models at one depth, with all that is included below them. */
interface Level {
  readonly columns: readonly string[];
  /** The cells of each row that a model gives: none if it is filtered out, several if it has children. */
  rows(model: Model): unknown[][];
}

interface Ancestry {
  /** Such as `author.`, or empty at the top. */
  readonly prefix: string;
  readonly options: readonly LevelOptions[];
  readonly models: readonly ReadonlySet<unknown>[];
  readonly warn: WarningHandler;
}

/** Looks at every model of a level to settle its columns, since the first may lack what others have. */
export function planLevel(all: readonly Model[], options: LevelOptions, above: Ancestry): Level {
  const { prefix } = above;
  checkOptions(options, above);
  const fields = fieldsOf(all);
  const assertKnown = (name: string, remedy = '') => {
    if (all.length === 0 || all.some((model) => name in model)) return;
    const message = `The models have no "${prefix}${name}". ${choices(name, fields, 'attributes')}${remedy}`;
    throw new TallypressError('UNKNOWN_COLUMN', message, { column: prefix + name });
  };
  const { only, except = [], methods = [], transforms = {} } = options;
  const relations = byName(options.include ?? [], () => true as const);
  for (const [name] of relations) assertKnown(name, ' Was the relation loaded?');
  for (const name of [...(only ?? []), ...except, ...Object.keys(transforms)]) assertKnown(name);

  const filters = [options.filters ?? []].flat();
  const passes = (model: Model) => filters.every((filter) => call(`A filter of "${prefix}*"`, () => filter(model)));
  const models = new Set([...new Set(all)].filter(passes));
  const transformOf = (name: string) => (Object.hasOwn(transforms, name) ? transforms[name] : undefined);
  const computed = byName(methods, (name): Reader => {
    assertKnown(name);
    return (model) => (typeof model[name] === 'function' ? model[name]() : model[name]);
  });
  const wanted = (name: string) => !except.includes(name);
  const spokenFor = (name: string) => [...relations, ...computed].some(([other]) => other === name);
  const flat = (name: string) => transformOf(name) || !holdsModels(name, all, above);
  const attributes = only?.filter(wanted) ?? fields.filter((name) => wanted(name) && !spokenFor(name) && flat(name));
  const readers = [
    ...attributes.map((name): [string, Reader] => {
      const transform = transformOf(name) ?? ((value) => value);
      return [name, (model) => transform(fieldOf(model, name), model)];
    }),
    ...computed,
  ];

  const below = relations.map(([name, given]) => {
    const children = new Map([...models].map((model) => [model, childrenOf(model, name, prefix)]));
    const ancestry = {
      ...above,
      prefix: `${prefix}${name}.`,
      options: [...above.options, options],
      models: [...above.models, new Set(all)],
    };
    return { children, level: planLevel([...children.values()].flat(), given === true ? {} : given, ancestry) };
  });
  return {
    columns: [...readers.map(([name]) => prefix + name), ...below.flatMap(({ level }) => level.columns)],
    rows(model) {
      if (!models.has(model)) return [];
      let rows = [readers.map(([name, read]) => cellOf(prefix + name, () => read(model)))];
      for (const { children, level } of below) {
        const tails = (children.get(model) ?? []).flatMap(level.rows);
        if (tails.length === 0) tails.push(level.columns.map(() => null));
        rows = rows.flatMap((row) => tails.map((tail) => row.concat(tail)));
      }
      return rows;
    },
  };
}

function checkOptions(options: LevelOptions, { prefix, options: outer }: Ancestry): void {
  const path = prefix.slice(0, -1);
  const faults = outer.includes(options)
    ? [`The options of "${path}" include themselves, and so never end. Write out each level.`]
    : faultsOf(shape.object(modelOptionsKeys), options, path);
  rejectFaults(faults, 'options for modelTable');
}

/** A list of names is short for an object with the usual value under each. */
function byName<Value>(
  given: readonly string[] | Record<string, Value | undefined>,
  usual: (name: string) => NoInfer<Value>,
): [string, Value][] {
  if (Array.isArray(given)) return given.map((name) => [name, usual(name)]);
  return Object.entries(given).filter((entry): entry is [string, Value] => entry[1] !== undefined);
}

/** Whether an attribute is a relation, or JSON. It is then left out, and that is said unless it only leads back. */
function holdsModels(name: string, models: readonly Model[], above: Ancestry): boolean {
  const column = above.prefix + name;
  const values = models
    .map((model) => call(`Reading "${column}"`, () => fieldOf(model, name)))
    .filter((value) => value != null);
  const nested = values.filter(isNested);
  if (nested.length === 0)
    return values.length > 0 && values.every((value) => Array.isArray(value) && value.length === 0);
  const leadsBack = (value: unknown) => [value].flat().some((each) => above.models.some((level) => level.has(each)));
  if (!nested.every(leadsBack)) {
    const message = `"${column}" holds other objects and is left out. Name it in \`include\` for columns, in \`only\` for JSON, or in \`except\`.`;
    above.warn({ code: 'SKIPPED_RELATION', message, column });
  }
  return true;
}

function childrenOf(model: Model, name: string, prefix: string): Model[] {
  const value = call(`Reading "${prefix}${name}"`, () => fieldOf(model, name));
  const many = typeof value === 'object' && value !== null && Symbol.iterator in value;
  const children = (many ? [...(value as Iterable<unknown>)] : [value]).filter((child) => child != null);
  const odd = children.find((child) => typeof child !== 'object' || child instanceof Date || child instanceof Promise);
  if (odd === undefined) return children as Model[];
  const message = `"${prefix}${name}" cannot be included: it holds ${quote(odd)}, not a model or a list of them.`;
  throw new TallypressError('INVALID_DATA', message, { column: prefix + name });
}

function cellOf(column: string, read: () => unknown): unknown {
  const value = call(`Reading "${column}"`, read, column);
  if (value instanceof Promise || typeof value === 'function') {
    const remedy = value instanceof Promise ? 'Load it before the table is made.' : 'Name it in `methods`.';
    throw new TallypressError('INVALID_DATA', `"${column}" gives ${quote(value)}. ${remedy}`, { column });
  }
  return isNested(value) ? nestedText(value) : value;
}

function call(what: string, work: () => unknown, column?: string): unknown {
  try {
    return work();
  } catch (thrown) {
    throw failureOf(what, thrown, { column });
  }
}
