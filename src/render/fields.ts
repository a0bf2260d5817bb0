import { assertShape, isPlainObject, shape } from '../shape.js';
import { ColumnIntake, looseSpec } from '../table/intake.js';
import type { ColumnType } from '../values/column.js';
import { typeSpecKeys } from '../values/declared.js';
import { displayFor, type FormatSpec, formatShape, resolveFormat } from '../values/display.js';
import type { Regional } from '../values/regional.js';
import type { WarningHandler } from '../warnings.js';
import type { Field } from './painter.js';

/** How to read and show a single value. What is left out is inferred from the value. */
export interface DisplayOptions {
  type?: ColumnType;
  scale?: number;
  format?: FormatSpec;
}

export interface FieldInput extends DisplayOptions {
  label: string;
  value: unknown;
  bold?: boolean;
}

/** Values by label, or a list of `[label, value]` pairs and fields with a type or format of their own. */
export type FieldsInput = Readonly<Record<string, unknown>> | readonly (readonly [string, unknown] | FieldInput)[];

const displayKeys = { type: typeSpecKeys.type, scale: typeSpecKeys.scale, format: formatShape };

export const displayOptionsShape = shape.object(displayKeys);

const fieldsShape = shape.either(
  shape.record(shape.anything),
  shape.list(
    shape.either(
      shape.test('a [label, value] pair', (pair) => Array.isArray(pair) && pair.length === 2),
      shape.object({ label: shape.text, value: shape.anything, bold: shape.boolean, ...displayKeys }, ['label']),
    ),
  ),
);

export function layFields(input: FieldsInput, regional: Regional, warn: WarningHandler): Field[] {
  assertShape(fieldsShape, input ?? null, 'fields');
  const list = isPlainObject(input)
    ? Object.entries(input)
    : (input as readonly (readonly [string, unknown] | FieldInput)[]);
  return list.map((each) =>
    layField('label' in each ? each : { label: String(each[0]), value: each[1] }, regional, warn),
  );
}

export function layField(
  { label, value: given, bold = false, ...how }: FieldInput,
  regional: Regional,
  warn: WarningHandler,
): Field {
  const { format } = how;
  const intake = new ColumnIntake(label, looseSpec(how), warn);
  const [value = null] = intake.take([given]);
  const { name: _, ...valueType } = intake.column;
  const text = displayFor(valueType, format, regional)(value);
  const resolved = typeof format === 'function' ? undefined : resolveFormat(valueType, format, regional);
  return { label, value, text, bold, ...valueType, format: resolved };
}
