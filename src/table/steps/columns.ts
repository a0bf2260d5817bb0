import { TallypressError } from '../../errors.js';
import { assertShape, shape } from '../../shape.js';
import {
  type AnyRow,
  assertDistinctNames,
  blankRow,
  type Column,
  type ColumnType,
  findColumn,
  isNumeric,
  type Value,
} from '../../values/column.js';
import { converter } from '../../values/convert.js';
import { declare, type TypeSpec, type TypeSpecs, typeSpecKeys, typeSpecShape } from '../../values/declared.js';
import { plainText } from '../../values/display.js';
import type { WarningHandler } from '../../warnings.js';
import { ColumnIntake, looseSpec } from '../intake.js';
import { eachRow, type Step, type StepMaker } from './step.js';

/** Copies rows into a new shape. Each pair is a resulting column and the name that it is read from. */
function project(pairs: readonly (readonly [Column, string])[]): Step {
  const columns = pairs.map(([column]) => column);
  assertDistinctNames(columns.map((column) => column.name));
  const blank = blankRow(columns);
  const apply = (rows: readonly AnyRow[]) =>
    rows.map((row) => {
      const copy = { ...blank };
      for (const [column, from] of pairs) copy[column.name] = row[from] ?? null;
      return copy;
    });
  return {
    apply,
    columns: () => columns,
    totals: (totals) =>
      pairs.filter(([, from]) => Object.hasOwn(totals, from)).map(([{ name }, from]) => [name, totals[from] as Value]),
    sketch: apply,
    exact: true,
  };
}

/** Keeps the columns that `choose` gives, from those that are named and the others. */
function arrange(names: readonly string[], choose: (named: Column[], others: Column[]) => Column[]): StepMaker {
  return ({ columns }) => {
    // An empty list has no columns, so there is nothing to check a name against.
    if (columns.length === 0) return project([]);
    const named = names.map((name) => findColumn(columns, name));
    return project(
      choose(
        named,
        columns.filter((column) => !named.includes(column)),
      ).map((column) => [column, column.name]),
    );
  };
}

export const selectStep = (names: readonly string[]) => arrange(names, (named) => named);
export const removeStep = (names: readonly string[]) => arrange(names, (_, others) => others);
export const reorderStep = (names: readonly string[]) => arrange(names, (named, others) => [...named, ...others]);

export function renameStep(
  names: Readonly<Record<string, string | undefined>> | ((name: string) => string),
): StepMaker {
  assertShape(shape.either(shape.function, shape.record(shape.text)), names ?? null, 'new names');
  return ({ columns }) => {
    if (columns.length === 0) return project([]);
    const given = new Map(
      typeof names === 'function' ? columns.map(({ name }) => [name, names(name)]) : Object.entries(names),
    );
    for (const [name, next] of given)
      assertShape(shape.text, next, `new name of the column "${findColumn(columns, name).name}"`);
    return project(columns.map((column) => [{ ...column, name: given.get(column.name) ?? column.name }, column.name]));
  };
}

export interface ComputeOptions<State = unknown> {
  /** By default it is inferred from the results. A computed column may hold `null` either way. */
  type?: ColumnType | `${ColumnType}?`;
  /** Digits after the point; results are rounded to it, half away from zero. */
  scale?: number;
  /** Makes the `state` that the function may change from row to row, as a running total needs. */
  state?: () => State;
  onWarning?: WarningHandler;
}

export interface AddColumnOptions<Name = string, State = unknown> extends ComputeOptions<State> {
  /** Where the new column goes. By default, last. */
  before?: Name;
  after?: Name;
}

/** What a column's function is told beside the row. */
export interface RowContext<State = unknown> {
  /** Counted from 0. */
  readonly index: number;
  readonly state: State;
}

export type Compute = (row: AnyRow, context: RowContext) => unknown;

const computeKeys = {
  type: typeSpecKeys.type,
  scale: typeSpecKeys.scale,
  state: shape.function,
  onWarning: shape.function,
};

/** Gives some columns new cells. `order` has every resulting name. */
function refill(
  columns: readonly Column[],
  order: readonly string[],
  fills: ReadonlyMap<string, { intake: ColumnIntake; values(rows: readonly AnyRow[]): unknown[] }>,
): Step {
  const blank = blankRow(order.map((name) => ({ name })));
  const cleared = blankRow([...fills.keys()].map((name) => ({ name })));
  return {
    apply(rows) {
      const copies = rows.map((row) => ({ ...blank, ...row }));
      for (const [name, { intake, values }] of fills) {
        const cells = intake.take(values(rows));
        for (let at = 0; at < copies.length; at++) (copies[at] as AnyRow)[name] = cells[at] as Value;
      }
      return copies;
    },
    columns: () => order.map((name) => fills.get(name)?.intake.column ?? findColumn(columns, name)),
    // The old total of a column that is computed anew would be wrong.
    totals: (totals) => Object.entries(totals).filter(([name]) => !fills.has(name)),
    sketch: (rows) => rows.map((row) => ({ ...row, ...cleared })),
  };
}

function computed(name: string, compute: Compute, options: ComputeOptions, warn: WarningHandler) {
  assertShape(shape.function, compute ?? null, `function for the column "${name}"`);
  const state = options.state?.();
  let warned = false;
  const values = eachRow(`function for the column "${name}"`, (row, index) => {
    const value = compute(row, { index, state });
    if (!warned && Number.isNaN(value)) {
      warned = true;
      const message = `On row ${index + 1}, the function for the column "${name}" gives NaN. Look for a misspelt column, text in a calculation, or 0 / 0.`;
      (options.onWarning ?? warn)({ code: 'NOT_A_NUMBER', message, column: name });
    }
    return value;
  });
  return new Map([[name, { intake: new ColumnIntake(name, looseSpec(options), options.onWarning ?? warn), values }]]);
}

export function addColumnStep(name: string, compute: Compute, options: AddColumnOptions): StepMaker {
  assertShape(
    shape.object({ ...computeKeys, before: shape.text, after: shape.text }),
    options,
    `options for the column "${name}"`,
  );
  const { before, after } = options;
  if (before !== undefined && after !== undefined) {
    throw new TallypressError('INVALID_OPTIONS', `Give the column "${name}" either \`before\` or \`after\`, not both.`);
  }
  return ({ columns, warn }) => {
    const anchor = before ?? after;
    const at =
      anchor === undefined
        ? columns.length
        : columns.indexOf(findColumn(columns, anchor)) + Number(before === undefined);
    const order = columns.map((column) => column.name).toSpliced(at, 0, name);
    assertDistinctNames(order);
    return refill(columns, order, computed(name, compute, options, warn));
  };
}

export function replaceColumnStep(name: string, compute: Compute, options: ComputeOptions): StepMaker {
  assertShape(shape.object(computeKeys), options, `options for the column "${name}"`);
  return ({ columns, warn }) =>
    refill(
      columns,
      columns.map((column) => column.name),
      computed(findColumn(columns, name).name, compute, options, warn),
    );
}

export function retypeStep(types: TypeSpecs, onWarning: WarningHandler | undefined): StepMaker {
  assertShape(shape.record(typeSpecShape), types ?? null, 'types');
  return ({ columns, warn }) => {
    const fill = ([name, spec]: [string, TypeSpec]) => {
      const [column, { type }] = [findColumn(columns, name), declare(spec)];
      // By way of its text, 136.50 keeps its two places, and 8:30 does not become 30600.
      const viaText = type === 'text' || (column.type === 'decimal' && isNumeric(type));
      const text = plainText(column);
      const values = (rows: readonly AnyRow[]) =>
        rows.map((row) => (viaText && row[name] !== null ? text(row[name] as Value) : row[name]));
      return [name, { intake: new ColumnIntake(name, spec, onWarning ?? warn), values }] as const;
    };
    const step = refill(
      columns,
      columns.map((column) => column.name),
      new Map(Object.entries(types).map(fill)),
    );
    const retyped = ([name, total]: [string, Value]): [string, Value] => {
      if (total === null || !Object.hasOwn(types, name)) return [name, total];
      const { type, scale } = findColumn(step.columns(), name);
      return [
        name,
        type === 'text' ? plainText(findColumn(columns, name))(total) : (converter(type, scale)(total) ?? total),
      ];
    };
    return { ...step, totals: (totals) => Object.entries(totals).map(retyped) };
  };
}
