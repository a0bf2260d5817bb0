import { type Column, isQuantity } from '../../values/column.js';
import { isTime } from '../field-types.js';
import type { ForeignKey } from '../sql/keys.js';
import type { CubeDefinition, DimensionDefinition, JoinDefinition, MeasureDefinition } from './types.js';

export interface Schema {
  readonly columns: readonly Column[];
  readonly primary: readonly string[];
  readonly foreign: readonly (ForeignKey & { readonly columns: readonly Column[] })[];
}

const ID_SUFFIX = /(_id|_ID|Id)$/;

/** The column that most likely names a row: one called so, or else the first of text. */
function labelIn(columns: readonly Column[], keys: readonly string[]): string | undefined {
  const texts = columns.filter(({ name, type }) => type === 'text' && !keys.includes(name));
  return (texts.find(({ name }) => /^(name|title|label)$/i.test(name)) ?? texts[0])?.name;
}

/** A dimension for each column and foreign key, a count, and the sum and average of each column of numbers. */
export function inferDefinition(from: string, { columns, primary, foreign }: Schema): CubeDefinition {
  const dimensions = new Map<string, DimensionDefinition>();
  const joins = new Map<string, JoinDefinition>();
  const free = (wish: string, isTaken: (name: string) => boolean): string =>
    isTaken(wish) ? free(`${wish}_`, isTaken) : wish;
  const referring = foreign.flatMap(({ on }) => (on.length === 1 ? on.map(([own]) => own) : []));
  const plain = columns.filter(
    ({ name }) => !referring.includes(name) && !(primary.length === 1 && primary[0] === name),
  );
  const isAmount = ({ name, type }: Column) =>
    isQuantity(type) &&
    !ID_SUFFIX.test(name) &&
    !primary.includes(name) &&
    !foreign.some(({ on }) => on.some(([own]) => own === name));
  for (const column of plain) {
    dimensions.set(column.name, { type: isTime(column.type) ? 'time' : isAmount(column) ? 'number' : 'category' });
  }
  const placeOf = ({ on }: ForeignKey) => columns.findIndex(({ name }) => name === on[0]?.[0]);
  for (const { table, on, columns: theirs } of foreign.toSorted((a, b) => placeOf(a) - placeOf(b))) {
    const [own, id] = on.at(-1) as [string, string];
    const name = free(own.replace(ID_SUFFIX, '') || own, (each) => dimensions.has(each));
    const join = free(name, (each) => joins.has(each) || each === from.split('.').at(-1));
    const label = labelIn(
      theirs,
      on.map(([, other]) => other),
    );
    joins.set(join, { table, on: Object.fromEntries(on) });
    dimensions.set(name, { type: 'category', join, column: label ?? id, ...(label && { id }) });
  }
  const measures = new Map<string, MeasureDefinition>();
  const add = (wish: string, measure: MeasureDefinition) =>
    measures.set(
      free(wish, (each) => dimensions.has(each) || measures.has(each)),
      measure,
    );
  add('count', { type: 'count' });
  for (const { name } of plain.filter(isAmount)) {
    add(`${name}Sum`, { type: 'sum', column: name });
    add(`${name}Avg`, { type: 'avg', column: name });
  }
  return {
    from,
    ...(primary.length > 0 && { key: primary }),
    joins: Object.fromEntries(joins),
    dimensions: Object.fromEntries(dimensions),
    measures: Object.fromEntries(measures),
  };
}
