import { choices, quote } from './choices.js';
import { hexColor } from './colors.js';
import { type ErrorCode, TallypressError } from './errors.js';

/**
 * Describes what a setting may hold, so that a misspelt key or a wrong value is an error.
 *
 * @example
 * const side: Shape = shape.oneOf('left', 'right');
 */
export interface Shape {
  /** Completes the sentence "… must be". */
  readonly expected: string;
  /** Whether the value is of this kind at all. */
  accepts(value: unknown): boolean;
  /** What is wrong inside an accepted value. */
  inspect?(value: never, path: string): string[];
  /** @internal An accepted value in the one spelling that formats are given. */
  settle?(value: never): unknown;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Every fault of `value`, a sentence each. `undefined` means "not given" and has none. */
export function faultsOf(expected: Shape, value: unknown, path: string): string[] {
  if (value === undefined) return [];
  if (!expected.accepts(value))
    return [`${path ? `"${path}"` : 'It'} must be ${expected.expected}, not ${quote(value)}.`];
  return expected.inspect?.(value as never, path) ?? [];
}

const MOST_DATA_FAULTS = 20;

/** Throws one error that lists the faults, if there are any. */
export function rejectFaults(faults: string[], subject: string, code: ErrorCode = 'INVALID_OPTIONS'): void {
  if (faults.length === 0) return;
  // One mistake in data may repeat in every row.
  const more = code === 'INVALID_DATA' ? faults.length - MOST_DATA_FAULTS : 0;
  const shown = more > 1 ? [...faults.slice(0, MOST_DATA_FAULTS), `There are ${more} more.`] : faults;
  const list = shown.length === 1 ? ` ${shown[0]}` : shown.map((fault) => `\n  - ${fault}`).join('');
  throw new TallypressError(code, `Invalid ${subject}:${list}`);
}

/** Throws one error that lists every way in which a value differs from its shape. */
export function assertShape(expected: Shape, value: unknown, subject: string, code?: ErrorCode): void {
  rejectFaults(faultsOf(expected, value, ''), subject, code);
}

/** The value with each of its colours as `#rrggbb`. The value itself is never changed. */
export function settled<Value>(expected: Shape | undefined, value: Value): Value {
  return expected?.settle && expected.accepts(value) ? (expected.settle(value as never) as Value) : value;
}

/**
 * Gives the value back with its colours as `#rrggbb`, or throws one error that lists every way in which it differs
 * from its shape.
 *
 * @example
 * const { fill } = checkShape(shape.object({ fill: shape.color }), { fill: 'gold' }, 'options for f.banner');
 */
export function checkShape<Value>(expected: Shape, value: Value, subject: string): Value {
  assertShape(expected, value, subject);
  return settled(expected, value);
}

/** Only a shape with a colour somewhere among its `parts` has anything to settle. */
const settling = (parts: Shape[], settle: Shape['settle']) => (parts.some((part) => part?.settle) ? settle : undefined);

function settleKeys(object: Record<string, unknown>, shapeOf: (key: string) => Shape | undefined): object {
  return Object.fromEntries(Object.entries(object).map(([key, each]) => [key, settled(shapeOf(key), each)]));
}

const within = (path: string, key: string) => (path ? `${path}.${key}` : key);
const test = (expected: string, accepts: (value: unknown) => boolean): Shape => ({ expected, accepts });
const finite = (value: unknown): value is number => typeof value === 'number' && Number.isFinite(value);

/**
 * The parts that shapes are built from.
 *
 * @example
 * const settings = shape.object({ indent: shape.whole(0, 8), root: shape.text });
 */
export const shape = {
  test,
  anything: test('anything', () => true),
  text: test('a string', (value) => typeof value === 'string'),
  boolean: test('true or false', (value) => typeof value === 'boolean'),
  number: test('a number', finite),
  positive: test('a number above 0', (value) => finite(value) && value > 0),
  nonNegative: test('a number, 0 or more', (value) => finite(value) && value >= 0),
  function: test('a function', (value) => typeof value === 'function'),
  /** `#rgb`, `#rrggbb` or a name from CSS. A format's settings reach it as `#rrggbb`. */
  color: {
    ...test('a colour such as "#1f4e79" or "crimson"', (value) => typeof value === 'string' && !!hexColor(value)),
    settle: hexColor,
  } as Shape,
  bytes: test('bytes', (value) => value instanceof Uint8Array),
  signal: test('an AbortSignal', (value) => value instanceof AbortSignal),

  whole: (least: number, most = Number.POSITIVE_INFINITY): Shape =>
    test(`a whole number${Number.isFinite(most) ? ` from ${least} to ${most}` : `, ${least} or more`}`, (value) =>
      finite(value) && Number.isInteger(value) && value >= least && value <= most),

  oneOf: (...values: readonly unknown[]): Shape =>
    test(`${values.length > 1 ? 'one of ' : ''}${values.map(quote).join(', ')}`, (value) => values.includes(value)),

  either: (...shapes: Shape[]): Shape => ({
    expected: shapes.map((each) => each.expected).join(', or '),
    accepts: (value) => shapes.some((each) => each.accepts(value)),
    inspect: (value, path) => shapes.find((each) => each.accepts(value))?.inspect?.(value, path) ?? [],
    settle: settling(shapes, (value) =>
      settled(
        shapes.find((each) => each.accepts(value)),
        value,
      ),
    ),
  }),

  list: (item: Shape): Shape => ({
    expected: 'a list',
    accepts: Array.isArray,
    inspect: (list: unknown[], path) =>
      list.flatMap((each, index) => faultsOf(item, each ?? null, `${path}[${index}]`)),
    settle: settling([item], (list: unknown[]) => list.map((each) => settled(item, each))),
  }),

  /** Any keys, each holding an `item`. */
  record: (item: Shape): Shape => ({
    expected: 'an object',
    accepts: isPlainObject,
    inspect: (record: object, path) =>
      Object.entries(record).flatMap(([key, each]) => faultsOf(item, each, within(path, key))),
    settle: settling([item], (record) => settleKeys(record, () => item)),
  }),

  /** Only these keys, all optional but for those in `required`. */
  object: (keys: Record<string, Shape>, required: readonly string[] = []): Shape => ({
    expected: 'an object',
    accepts: isPlainObject,
    inspect: (object: Record<string, unknown>, path) => [
      ...required.filter((key) => object[key] === undefined).map((key) => `"${within(path, key)}" is missing.`),
      ...Object.entries(object).flatMap(([key, each]) => {
        const known = Object.hasOwn(keys, key) ? keys[key] : undefined;
        if (known) return faultsOf(known, each, within(path, key));
        return [`"${within(path, key)}" is unknown. ${choices(key, Object.keys(keys), 'keys')}`];
      }),
    ],
    settle: settling(Object.values(keys), (object) => settleKeys(object, (key) => keys[key])),
  }),
};
