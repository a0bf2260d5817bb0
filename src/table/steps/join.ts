import { TallypressError } from '../../errors.js';
import { type Limits, limitsShape, overLimit, settleLimits } from '../../limits.js';
import { assertShape, shape } from '../../shape.js';
import { type AnyRow, assertDistinctNames, type Column, columnOrBlank } from '../../values/column.js';
import { GroupIndex } from '../group-index.js';
import type { ColumnName, Inherited, Plain, Simplify } from '../row-types.js';
import type { TableData } from '../table.js';
import { eachRow, type StepInput, type StepMaker } from './step.js';
import { conformer, isBlankIn, unify } from './unify.js';

type JoinType = 'inner' | 'left' | 'right' | 'full' | 'cross';

export interface JoinOptions<Left = AnyRow, Right = AnyRow> {
  /** By default `inner`. */
  type?: JoinType;
  /**
   * Columns that both tables have, `{ left: 'right' }` for columns with different names, or a test of two rows.
   * By default, all the columns that they share. An empty key matches nothing.
   */
  on?:
    | (ColumnName<Left> & ColumnName<Right>)
    | readonly (ColumnName<Left> & ColumnName<Right>)[]
    | { readonly [Name in ColumnName<Left>]?: ColumnName<Right> | Inherited<Name> }
    | ((left: Left, right: Right) => unknown);
  /** `rows` bounds a join that multiplies rows. */
  limits?: Limits;
}

/** The names that are keys on both sides, and so stand once in the result. */
type Shared<Left, Right, Options> = Options extends { on: infer On }
  ? On extends string
    ? On
    : On extends readonly (infer Name)[]
      ? Name
      : On extends (...args: never) => unknown
        ? never
        : { [Name in keyof On]: On[Name] extends Name ? Name : never }[keyof On]
  : Options extends { type: 'cross' }
    ? never
    : keyof Left & keyof Right;

type NullIf<Options, Types> = Options extends { type: Types } ? null : never;
type Joined<Left, Right, Options, Keys> = Simplify<
  { [Name in keyof Left]: Left[Name] | (Name extends Keys ? never : NullIf<Options, 'right' | 'full'>) } & {
    [Name in keyof Right as Name extends Keys
      ? never
      : string extends keyof Left
        ? Name
        : Name extends keyof Left
          ? `${Name & string}_right`
          : Name]: Right[Name] | NullIf<Options, 'left' | 'full'>;
  }
>;

export type JoinedRow<Left, Right, Options> = Joined<Plain<Left>, Plain<Right>, Options, Shared<Left, Right, Options>>;

const optionsShape = shape.object({
  type: shape.oneOf('inner', 'left', 'right', 'full', 'cross'),
  on: shape.either(shape.text, shape.list(shape.text), shape.record(shape.text), shape.function),
  limits: limitsShape,
});

interface KeyPair {
  readonly left: Column;
  readonly right: Column;
  readonly common: Column;
}

function keyPairs({ columns, isBlank }: StepInput, other: TableData, { type, on }: JoinOptions): KeyPair[] {
  if (type === 'cross' && on !== undefined)
    throw new TallypressError('INVALID_OPTIONS', 'A cross join pairs every row with every row, so it takes no `on`.');
  if (type === 'cross' || typeof on === 'function') return [];
  const names =
    on ?? columns.map(({ name }) => name).filter((name) => other.columns.some((column) => column.name === name));
  const pairs =
    typeof names === 'string' || Array.isArray(names)
      ? [names].flat().map((name: string) => [name, name])
      : Object.entries(names);
  if (pairs.length === 0 && columns.length > 0 && other.columns.length > 0)
    throw new TallypressError(
      'INVALID_OPTIONS',
      "The tables have no column to be joined on. Name the keys in `on`, or ask for the type 'cross'.",
    );
  return pairs.map(([leftName = '', rightName = '']) => {
    const [left, right] = [columnOrBlank(columns, leftName), columnOrBlank(other.columns, rightName)];
    const blank = [columns.length === 0 || isBlank(leftName), isBlankIn(other.rows, rightName)] as const;
    return { left, right, common: unify(left, right, blank) };
  });
}

/** Returns a function that gives the other table's rows that match a row. */
function matcher(
  keys: readonly KeyPair[],
  others: readonly AnyRow[],
  on: JoinOptions['on'],
): (row: AnyRow) => readonly AnyRow[] {
  if (typeof on === 'function') return (left) => others.filter((right) => on(left, right));
  if (keys.length === 0) return () => others;
  const common = keys.map(({ common }, at) => ({ ...common, name: String(at) }));
  const [leftKey, rightKey] = [
    conformer(
      keys.map(({ left }) => left),
      common,
    ),
    conformer(
      keys.map(({ right }) => right),
      common,
    ),
  ];
  const index = new GroupIndex<AnyRow[]>(common);
  for (const row of others) {
    const key = rightKey(row);
    if (!Object.values(key).includes(null)) index.entry(key, () => []).push(row);
  }
  return (row) => index.find(leftKey(row)) ?? [];
}

/** Finds the matches of a batch, and counts them before any joined row is made. */
function counting(match: (row: AnyRow) => readonly AnyRow[], most: number) {
  let left = 0;
  const matchesOf = eachRow("join's test", (row, index) => {
    const matches = match(row);
    left -= matches.length;
    if (left >= 0) return matches;
    const what = `By row ${index + 1}, the join makes too many rows to hold in memory`;
    throw overLimit('rows', most, { what, remedy: 'Join on keys that repeat less' });
  });
  return (rows: readonly AnyRow[]) => {
    // What is in memory already is no excess.
    left = Math.max(most, rows.length);
    return matchesOf(rows);
  };
}

export function joinStep(other: TableData, options: JoinOptions): StepMaker {
  assertShape(optionsShape, options, 'options for join');
  const [keepsLeft, keepsRight] = ['left', 'right'].map((side) => options.type === side || options.type === 'full');
  return (input) => {
    const keys = keyPairs(input, other, options);
    const merged = new Map(
      keys
        .filter(({ left, right }) => left.name === right.name && input.columns.includes(left))
        .map((pair) => [pair.left.name, pair]),
    );
    const own = input.columns.map((column) => merged.get(column.name)?.common ?? column);
    const theirs = other.columns.filter(({ name }) => !merged.has(name));
    const added = theirs.map((column) =>
      own.some(({ name }) => name === column.name) ? { ...column, name: `${column.name}_right` } : column,
    );
    const columns = [...own, ...added];
    assertDistinctNames(columns.map(({ name }) => name));

    const fromLeft = conformer(input.columns, columns);
    const fromRight = conformer([...own.map(({ name }) => merged.get(name)?.right), ...theirs], columns);
    const addedPart = conformer(theirs, added);
    const matchesOf = counting(matcher(keys, other.rows, options.on), settleLimits(options.limits).rows);
    const matched = new Set<AnyRow>();
    return {
      apply: (rows) =>
        matchesOf(rows).flatMap((matches, at) => {
          const left = fromLeft(rows[at] as AnyRow);
          if (keepsRight) for (const right of matches) matched.add(right);
          return matches.length === 0 && keepsLeft
            ? [left]
            : matches.map((right) => ({ ...left, ...addedPart(right) }));
        }),
      finish: () => (keepsRight ? other.rows.filter((row) => !matched.has(row)).map(fromRight) : []),
      columns: () => columns,
    };
  };
}
