import type { StandardSchemaV1 } from '@standard-schema/spec';
import { choices, quote } from '../choices.js';
import { failureOf } from '../errors.js';
import { faultsOf, rejectFaults, type Shape, shape } from '../shape.js';
import type { Simplify } from '../table/row-types.js';
import type { ColumnType, Value } from '../values/column.js';
import { converter, EXPECTED } from '../values/convert.js';
import { declare, scaleShape, typeNameShape, type ValueOf } from '../values/declared.js';

type TypeName = ColumnType | `${ColumnType}?`;

/** A column type, a type with a default, or any Standard Schema. With no default and no `?`, it is required. */
export type OptionSpec =
  | TypeName
  | { readonly type: TypeName; readonly default?: Value; readonly scale?: number; readonly choices?: readonly Value[] }
  | StandardSchemaV1;

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

type OptionValue<Spec> = Spec extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<Spec>
  : Spec extends { choices: readonly (infer Choice)[] }
    ? Choice | Extract<ValueOf<Spec>, null>
    : ValueOf<Spec>;

/** The options as hooks see them: converted, with defaults filled in. */
export type OptionValues<Specs> = { readonly [Name in keyof Specs]: OptionValue<Specs[Name]> };

type OptionInput<Spec> = Spec extends StandardSchemaV1
  ? StandardSchemaV1.InferInput<Spec>
  : Spec extends { choices: unknown }
    ? OptionValue<Spec>
    : OptionValue<Spec> | string;

type IsOptional<Spec> = Spec extends StandardSchemaV1
  ? undefined extends StandardSchemaV1.InferInput<Spec>
    ? true
    : false
  : Spec extends { default: unknown } | { type: `${string}?` } | `${string}?`
    ? true
    : false;

/** The options as callers give them. A string stands in for any type. */
export type OptionInputs<Specs> = Simplify<
  {
    -readonly [Name in keyof Specs as IsOptional<Specs[Name]> extends true ? never : Name]: OptionInput<Specs[Name]>;
  } & {
    -readonly [Name in keyof Specs as IsOptional<Specs[Name]> extends true ? Name : never]?:
      | OptionInput<Specs[Name]>
      | undefined;
  }
>;

const isSchema = (spec: unknown): spec is StandardSchemaV1 =>
  (typeof spec === 'object' || typeof spec === 'function') && spec !== null && '~standard' in spec;

export const optionSpecsShape: Shape = shape.record(
  shape.either(
    typeNameShape,
    shape.test('a Standard Schema', isSchema),
    shape.object(
      { type: typeNameShape, default: shape.anything, scale: scaleShape, choices: shape.list(shape.anything) },
      ['type'],
    ),
  ),
);

/** An optional option that is checked by a shape and passed on as it is. */
export function shapedOption<T>(expected: Shape, name: string): StandardSchemaV1<T | undefined> {
  const validate = (value: unknown) => {
    const faults = faultsOf(expected, value, name);
    return faults.length > 0 ? { issues: faults.map((message) => ({ message })) } : { value: value as T };
  };
  return { '~standard': { version: 1, vendor: 'tallypress', validate } };
}

/** Converts and checks a call's options. One error names every missing, unknown and invalid one. */
export async function checkOptions(specs: OptionSpecs, given: object = {}): Promise<Readonly<Record<string, unknown>>> {
  const supplied = new Map(Object.entries(given));
  const values: [string, unknown][] = [];
  const faults: string[] = [];
  for (const [name, spec] of Object.entries(specs)) {
    const value = supplied.get(name);
    const result = isSchema(spec) ? await checkBySchema(name, spec, value) : checkByType(name, spec, value);
    if (Array.isArray(result)) faults.push(...result);
    else values.push([name, result.value]);
  }
  for (const name of supplied.keys()) {
    if (!Object.hasOwn(specs, name))
      faults.push(`"${name}" is unknown. ${choices(name, Object.keys(specs), 'options')}`);
  }
  rejectFaults(faults, 'options');
  return Object.freeze(Object.fromEntries(values));
}

type Checked = { value: unknown } | string[];

function checkByType(name: string, spec: Exclude<OptionSpec, StandardSchemaV1>, given: unknown): Checked {
  const { type, scale, nullable } = declare(spec);
  const { default: fallback = undefined, choices: allowed = undefined } = typeof spec === 'string' ? {} : spec;
  // A form sends '' for a field that was left empty.
  const input = (given === '' && type !== 'text' ? undefined : given) ?? fallback;
  const expected = allowed ? `one of ${allowed.map(quote).join(', ')}` : EXPECTED[type];
  if (input === undefined || input === null)
    return nullable ? { value: null } : [`"${name}" is missing. It must be ${expected}.`];
  const scalar = input instanceof Date || (typeof input !== 'object' && typeof input !== 'function');
  const value = scalar ? converter(type, scale)(input) : undefined;
  if (value !== undefined && (!allowed || allowed.includes(value))) return { value };
  return [`"${name}" must be ${expected}, not ${quote(input)}.`];
}

async function checkBySchema(
  name: string,
  { '~standard': schema }: StandardSchemaV1,
  given: unknown,
): Promise<Checked> {
  let result: StandardSchemaV1.Result<unknown>;
  try {
    result = await schema.validate(given);
  } catch (thrown) {
    throw failureOf(`The schema of the option "${name}"`, thrown);
  }
  if (!result.issues) return result;
  if (given === undefined) return [`"${name}" is missing.`];
  return result.issues.map(({ message, path = [] }) => {
    const keys = path.map((step) => String(typeof step === 'object' ? step.key : step));
    return schema.vendor === 'tallypress' ? message : `"${[name, ...keys].join('.')}": ${message}`;
  });
}
