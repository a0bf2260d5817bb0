import { isPlainObject } from '../../shape.js';

type Options = Readonly<Record<string, unknown>>;

const mapValues = (object: object, change: (value: unknown) => unknown) =>
  Object.fromEntries(
    Object.entries(object)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, change(value)]),
  );

function store(value: unknown): unknown {
  if (value instanceof Date) return { $: 'date', value: value.toJSON() };
  if (typeof value === 'bigint') return { $: 'bigint', value: String(value) };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'number', value: String(value) };
  if (Array.isArray(value)) return value.map(store);
  if (isPlainObject(value))
    return '$' in value ? { $: 'object', value: mapValues(value, store) } : mapValues(value, store);
  if (value === null || value === undefined) return null;
  return ['string', 'number', 'boolean'].includes(typeof value) ? value : { $: 'code' };
}

function revive(stored: unknown, onCode: () => void): unknown {
  if (Array.isArray(stored)) return stored.map((each) => revive(each, onCode));
  if (!isPlainObject(stored)) return stored;
  const { $: kind, value } = stored;
  if (kind === 'date') return new Date(value as string);
  if (kind === 'bigint') return BigInt(value as string);
  if (kind === 'number') return Number(value);
  if (kind === 'code') return onCode();
  return mapValues(kind === 'object' ? (value as object) : stored, (each) => revive(each, onCode));
}

/** Options as JSON. A function or an instance of a class cannot be stored, and leaves only a mark. */
export function storeOptions(options: Options): Options {
  return mapValues(options, store);
}

/** `lost` names the options that could not be stored whole. */
export function reviveOptions(stored: Options): { options: Options; lost: string[] } {
  const lost = new Set<string>();
  const entries = Object.entries(stored).map(
    ([name, value]) => [name, revive(value, () => void lost.add(name))] as const,
  );
  return { options: Object.fromEntries(entries.filter(([name]) => !lost.has(name))), lost: [...lost] };
}
