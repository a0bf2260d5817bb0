import { assertShape, shape } from '../../shape.js';
import { type AnyRow, findColumn, isNumeric } from '../../values/column.js';
import { GroupIndex } from '../group-index.js';
import { ObjectRows } from '../object-rows.js';
import type { TableData } from '../table.js';
import { firstOfItsKind } from './rows.js';
import type { StepInput, StepMaker } from './step.js';
import { conformer, isBlankIn, unify } from './unify.js';

export interface SetOptions {
  /** Count repeated rows, as SQL's `ALL` does. */
  keepDuplicates?: boolean;
}

/** Brings the rows of both sides into the same columns, matched by name. */
function align({ columns: own, isBlank }: StepInput, other: TableData) {
  const start = own.length > 0 ? own : other.columns;
  for (const { name } of other.columns) findColumn(start, name);
  const theirs = start.map(({ name }) => other.columns.find((column) => column.name === name));
  const columns = start.map((column, at) => {
    const match = theirs[at];
    return match ? unify(column, match, [isBlank(column.name), isBlankIn(other.rows, column.name)]) : column;
  });
  return { columns, conform: conformer(start, columns), others: other.rows.map(conformer(theirs, columns)) };
}

/** Plain objects are read with the table's types, so that '8:30' goes into a duration column. Numbers may widen it. */
function asRows({ columns, warn, isBlank }: StepInput, objects: readonly object[]): TableData {
  const fixed = columns.filter(
    ({ name, type }) => (type === 'bigdecimal' || !isNumeric(type)) && !(type === 'text' && isBlank(name)),
  );
  const reader = new ObjectRows(Object.fromEntries(fixed.map(({ name, type }) => [name, `${type}?` as const])), warn);
  const rows = reader.take(objects);
  return { columns: reader.columns, rows };
}

export function appendStep(more: TableData | readonly object[]): StepMaker {
  return (input) => {
    const { columns, conform, others } = align(input, 'columns' in more ? more : asRows(input, more));
    return { apply: (rows) => rows.map(conform), finish: () => others, columns: () => columns };
  };
}

export function setStep(operation: 'union' | 'intersect' | 'except', other: TableData, options: SetOptions): StepMaker {
  assertShape(shape.object({ keepDuplicates: shape.boolean }), options, `options for ${operation}`);
  return (input) => {
    if (other.columns.length > 0) for (const { name } of input.columns) findColumn(other.columns, name);
    const { columns, conform, others } = align(input, other);
    const isNew = options.keepDuplicates ? () => true : firstOfItsKind(columns);
    if (operation === 'union') {
      return {
        apply: (rows) => rows.map(conform).filter(isNew),
        finish: () => others.filter(isNew),
        columns: () => columns,
      };
    }
    const unmatched = new GroupIndex<{ count: number }>(columns);
    for (const row of others) unmatched.entry(row, () => ({ count: 0 })).count++;
    // Each row of the other table matches one row of this one.
    const matches = (row: AnyRow) => {
      const entry = unmatched.find(row);
      return entry !== undefined && entry.count-- > 0;
    };
    return {
      apply: (rows) => rows.map(conform).filter((row) => isNew(row) && matches(row) === (operation === 'intersect')),
      columns: () => columns,
    };
  };
}
