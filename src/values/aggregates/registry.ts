import { choices, quote } from '../../choices.js';
import { failureOf, TallypressError } from '../../errors.js';
import { assertShape, shape } from '../../shape.js';
import { COLUMN_TYPES, type Column, type ColumnType, type Value, type ValueType } from '../column.js';
import { converter, EXPECTED } from '../convert.js';
import { scaleShape } from '../declared.js';
import { holdsType } from '../fits.js';
import { arithmetic } from './arithmetic.js';
import { type Accumulator, type Aggregate, keeping, sameType } from './definition.js';
import { picking } from './picking.js';

export type { Accumulator };

/**
 * The aggregates by name. Augment it to use your own by name in typed code.
 *
 * @example
 * declare module 'tallypress' { interface Aggregates { product: true } }
 */
export interface Aggregates extends Record<keyof typeof arithmetic | keyof typeof picking, true> {}

declare const defined: unique symbol;

/** A built-in name, or the one that `defineAggregate` returned. */
export type AggregateName = keyof Aggregates | (string & { readonly [defined]: true });

/** An aggregate made ready for one column. */
export interface BoundAggregate {
  readonly name: string;
  readonly column: Column;
  readonly result: ValueType;
  /** It does not suit its text column, and refuses any value. */
  readonly blankOnly?: boolean;
  start(): Accumulator;
}

const registry = new Map<string, Aggregate>(Object.entries({ ...arithmetic, ...picking }));

/** Every aggregate's name, those of plugins included. */
export const aggregateNames = (): string[] => [...registry.keys()];

type AggregateDefinition<Input = never> = {
  /** The result's type and decimal places. By default, the column's. */
  type?: ColumnType;
  scale?: number;
} & (
  | { /** Is given all of a group's values that are not empty. */ of(values: Input[]): unknown }
  | { /** Is given them one by one, in flat memory. */ start(): { add(value: Input): void; result(): unknown } }
);

const definitionShape = shape.object({
  type: shape.oneOf(...COLUMN_TYPES),
  scale: scaleShape,
  of: shape.function,
  start: shape.function,
});

/**
 * Adds an aggregate, for summaries, pivots and totals alike. It returns the name, typed for use there.
 *
 * @example
 * const product = defineAggregate('product', { type: 'float', of: (values: number[]) => values.reduce((a, b) => a * b, 1) });
 * Table.from([{ growth: 1.1 }, { growth: 1.2 }]).summarize({ growth: product });
 */
export function defineAggregate<Input = Value>(name: string, definition: AggregateDefinition<Input>): AggregateName {
  const isName = (value: unknown) =>
    typeof value === 'string' && /^\w+$/.test(value) && !(value in arithmetic || value in picking);
  assertShape(
    shape.test('a word that no built-in aggregate has', isName),
    name ?? null,
    'aggregate name',
    'INVALID_DEFINITION',
  );
  assertShape(definitionShape, definition ?? null, `aggregate "${name}"`, 'INVALID_DEFINITION');
  if ('of' in definition === 'start' in definition) {
    throw new TallypressError('INVALID_DEFINITION', `The aggregate "${name}" needs either \`of\` or \`start\`.`);
  }
  const typeFor = (column: Column): ValueType => {
    const { type = definition.scale === undefined ? column.type : 'decimal', scale = column.scale ?? 2 } = definition;
    return {
      ...(definition.type ? {} : sameType(column)),
      type,
      ...((type === 'decimal' || type === 'bigdecimal') && { scale }),
    };
  };
  registry.set(name, {
    type: typeFor,
    start: (column) => guarded(name, definition as AggregateDefinition<Value>, typeFor(column)),
  });
  return name as AggregateName;
}

function guarded(name: string, definition: AggregateDefinition<Value>, { type, scale }: ValueType): Accumulator {
  const attempt = <T>(step: () => T): T => {
    try {
      return step();
    } catch (thrown) {
      throw failureOf(`The aggregate "${name}"`, thrown);
    }
  };
  const inner =
    'of' in definition ? keeping((values) => definition.of(values) as Value) : attempt(() => definition.start());
  return {
    add: (value) => attempt(() => inner.add(value)),
    result() {
      const result = attempt(() => inner.result()) ?? null;
      const value = result === null ? null : converter(type, scale)(result);
      if (value !== undefined) return value;
      throw new TallypressError(
        'INVALID_VALUE',
        `The aggregate "${name}" gave ${quote(result)}, which is not ${EXPECTED[type]}. Declare its \`type\`.`,
      );
    },
  };
}

/** What spreadsheets and SQL call them, for the hint in a message. */
const OTHER_NAMES = new Map(
  Object.entries({ average: 'avg', mean: 'avg', total: 'sum', minimum: 'min', maximum: 'max' }),
);

export function bindAggregate(name: string, column: Column): BoundAggregate {
  const definition = registry.get(name);
  if (!definition) {
    const message = `There is no aggregate "${name}". ${choices(OTHER_NAMES.get(name) ?? String(name), registry.keys(), 'aggregates')}`;
    throw new TallypressError('UNKNOWN_AGGREGATE', message, { column: column.name });
  }
  const result = definition.type(column);
  if (!result) return bindToBlank(name, column, definition);
  const holds = holdsType(column.type);
  return {
    name,
    column,
    result,
    start() {
      const accumulator = definition.start(column);
      return {
        add(value) {
          if (holds(value)) accumulator.add(value);
        },
        result: () => accumulator.result(),
      };
    },
  };
}

/**
 * A column with no values is `text` only for want of evidence, so it may be totalled. Whether a stream's has any
 * is not known ahead, so it is the first value that is refused.
 */
function bindToBlank(name: string, column: Column, definition: Aggregate): BoundAggregate {
  const refuse = (): never => {
    const message =
      `Cannot take the ${name} of "${column.name}", which is a ${column.type} column. ` +
      'Declare the type that it should have with `types` (--type), and the first cell that does not fit will be named.';
    throw new TallypressError('INVALID_DATA', message, { column: column.name });
  };
  const standIns = (['integer', 'boolean'] as const).map((type): Column => ({ name: column.name, type }));
  const standIn = (column.type === 'text' && standIns.find((each) => definition.type(each))) || refuse();
  const { result, start } = bindAggregate(name, standIn);
  return {
    name,
    column,
    result,
    blankOnly: true,
    start: () => ({ ...start(), add: (value) => void (value === null || refuse()) }),
  };
}
