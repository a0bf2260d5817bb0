import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';

const gettersByPrototype = new WeakMap<object, string[]>();

/** The names that objects offer as columns, in first-seen order: own properties, then their class's getters. */
export function fieldsOf(objects: readonly unknown[], firstRow = 1): string[] {
  const names = new Set<string>();
  objects.forEach((object, index) => {
    if (typeof object !== 'object' || object === null || Symbol.iterator in object || object instanceof Promise) {
      const message = `Row ${firstRow + index} must be an object with a property for each column, not ${describe(object)}.`;
      throw new TallypressError('INVALID_DATA', message);
    }
    for (const name of Object.keys(object)) if (typeof fieldOf(object, name) !== 'function') names.add(name);
    for (const name of gettersOf(Object.getPrototypeOf(object))) names.add(name);
  });
  return [...names];
}

function describe(row: unknown): string {
  if (row instanceof Map) return 'a Map. Convert it with Object.fromEntries';
  const iterable = typeof row === 'object' && row !== null && Symbol.iterator in row && !Array.isArray(row);
  return iterable ? `a collection (${row.constructor?.name || 'iterable'})` : quote(row);
}

/** Reads a property. One that is only inherited from `Object`, such as `constructor`, counts as absent. */
export function fieldOf(object: object, name: string): unknown {
  const value: unknown = (object as Record<string, unknown>)[name];
  return (typeof value === 'function' || name === '__proto__') && !Object.hasOwn(object, name) ? undefined : value;
}

export function gettersOf(prototype: object | null): string[] {
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  let names = gettersByPrototype.get(prototype);
  if (!names) {
    const own = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(([, property]) => property.get);
    names = [...gettersOf(Object.getPrototypeOf(prototype)), ...own.map(([name]) => name)];
    gettersByPrototype.set(prototype, names);
  }
  return names;
}
