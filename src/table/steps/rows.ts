import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { assertShape, shape } from '../../shape.js';
import { type AnyRow, type Column, columnOrBlank, type Value } from '../../values/column.js';
import { keyOf } from '../../values/compare.js';
import { converter, EXPECTED } from '../../values/convert.js';
import { GroupIndex } from '../group-index.js';
import { eachRow, type StepMaker } from './step.js';

export function filterStep(test: (row: AnyRow, index: number) => unknown): StepMaker {
  return ({ columns }) => {
    const verdicts = eachRow('filter', test);
    return {
      apply(rows) {
        const keep = verdicts(rows);
        return rows.filter((_, index) => keep[index]);
      },
      columns: () => columns,
    };
  };
}

export function whereStep(values: Readonly<Record<string, unknown>>): StepMaker {
  assertShape(shape.record(shape.anything), values ?? null, 'values to find');
  return (input) => {
    const tests = Object.entries(values).map(([name, sought]) => {
      const column = columnOrBlank(input.columns, name);
      const key = keyOf(column.type);
      const keys = new Set([sought].flat().map((value) => key(soughtValue(column, value))));
      return (row: AnyRow) => keys.has(key(row[name] as Value));
    });
    return filterStep((row) => tests.every((test) => test(row)))(input);
  };
}

/** A value that the column cannot hold would match nothing, which is surely a mistake. */
function soughtValue({ name, type }: Column, value: unknown): Value {
  const held =
    value === null ? null : value === undefined ? undefined : converter(type === 'integer' ? 'decimal' : type)(value);
  if (held !== undefined) return held;
  const message = `The column "${name}" holds ${EXPECTED[type]}, so ${quote(value)} cannot be found in it. An empty cell is null.`;
  throw new TallypressError('INVALID_VALUE', message, { column: name });
}

export function sliceStep(start: number, end: number | undefined): StepMaker {
  assertShape(shape.object({ start: shape.whole(0), end: shape.whole(0) }), { start, end }, 'slice');
  return ({ columns }) => {
    let seen = 0;
    return {
      apply(rows) {
        const part = rows.slice(Math.max(0, start - seen), end === undefined ? undefined : Math.max(0, end - seen));
        seen += rows.length;
        return part;
      },
      columns: () => columns,
      satisfied: () => end !== undefined && seen >= end,
    };
  };
}

/** Returns a test that is true for the first row with each combination of values. */
export function firstOfItsKind(columns: readonly Column[]): (row: AnyRow) => boolean {
  const counts = new GroupIndex<{ count: number }>(columns);
  return (row) => counts.entry(row, () => ({ count: 0 })).count++ === 0;
}

export function distinctStep(names: readonly string[]): StepMaker {
  return ({ columns }) => {
    const isFirst = firstOfItsKind(names.length > 0 ? names.map((name) => columnOrBlank(columns, name)) : columns);
    return { apply: (rows) => rows.filter(isFirst), columns: () => columns };
  };
}
