import { choices } from '../choices.js';
import { TallypressError } from '../errors.js';
import { type Shape, shape } from '../shape.js';
import type { AnyRow } from '../values/column.js';
import { fieldsOf } from './fields.js';
import { eachRow } from './steps/step.js';

/** Columns by name: each a property of the object (a getter, or a method that takes nothing), or a function of it. */
export type Accessors<Source> = Readonly<
  Record<string, (keyof Source & string) | ((item: Source, index: number) => unknown)>
>;

type Read<Property> = Property extends (...args: never) => infer Result ? Result : Property;

/** The object that accessors make of a `Source`. */
export type Accessed<Source, Columns> = {
  -readonly [Name in keyof Columns]: Read<Columns[Name] extends keyof Source ? Source[Columns[Name]] : Columns[Name]>;
};

export const accessorsShape: Shape = shape.record(shape.either(shape.text, shape.function));

/** Reads items of any kind into plain objects. */
export function access(items: readonly unknown[], columns: Accessors<Record<string, unknown>>): object[] {
  const readers = Object.entries(columns).map(([name, accessor]) => {
    const read = typeof accessor === 'function' ? accessor : propertyReader(items, accessor);
    return { name, values: eachRow(`accessor of the column "${name}"`, read)(items as AnyRow[]) };
  });
  return items.map((_, at) => Object.fromEntries(readers.map(({ name, values }) => [name, values[at]])));
}

function propertyReader(items: readonly unknown[], property: string): (item: Record<string, unknown>) => unknown {
  if (items.length > 0 && !items.some((item) => property in Object(item))) {
    const known = typeof items[0] === 'object' && !Array.isArray(items[0]) ? fieldsOf(items.slice(0, 1)) : [];
    throw new TallypressError(
      'UNKNOWN_COLUMN',
      `No item has a property "${property}". ${choices(property, known, 'properties')}`,
    );
  }
  return (item) => {
    const value = item[property];
    return typeof value === 'function' ? value.call(item) : value;
  };
}
