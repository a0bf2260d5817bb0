import { choices, quote } from '../choices.js';
import { type ErrorCode, TallypressError } from '../errors.js';
import { overLimit as refusal } from '../limits.js';

/** Looks up a declared name. `kind` is a noun such as "measure". */
export function named<Item>(
  items: ReadonlyMap<string, Item>,
  name: string,
  kind: string,
  code: ErrorCode = 'INVALID_OPTIONS',
): Item {
  const item = items.get(name);
  if (item !== undefined) return item;
  const plural = `${kind.replace(/y$/, 'ie')}s`;
  throw new TallypressError(code, `There is no ${kind} ${quote(name)}. ${choices(name, items.keys(), plural)}`);
}

/** An object's own entries, without those that are not given. */
export function given<Item>(record: Readonly<Record<string, Item | undefined>> | undefined): [string, Item][] {
  return Object.entries(record ?? {}).filter((entry): entry is [string, Item] => entry[1] !== undefined);
}

export const listOf = <Item>(items: Item | readonly Item[] | undefined): readonly Item[] =>
  items === undefined ? [] : Array.isArray(items) ? items : [items as Item];

export function overLimit(what: string, limit: string, most: number, remedy: string): TallypressError {
  return refusal(limit, most, { what, remedy, setIn: "the cube's definition" });
}
