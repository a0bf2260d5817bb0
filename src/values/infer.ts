import type { ValueType } from './column.js';
import { FEW_PLACES } from './convert.js';
import { Decimal, placesOf, withoutNoise } from './decimal.js';
import { isIsoDate, isIsoDatetime } from './time.js';

type Kind = 'number' | 'boolean' | 'date' | 'datetime' | 'text';

interface Inferred extends ValueType {
  /** Values of unlike kinds met, so some will be turned into text. */
  readonly mixed: boolean;
}

/** The type of a column of JavaScript values. Strings stay text unless they are ISO dates or times. */
export function inferType(values: Iterable<unknown>): Inferred {
  const kinds = new Set<Kind>();
  let strings = true;
  let scale = 0;
  let float = false;
  let big = false;
  for (const value of values) {
    if (value === null || value === undefined) continue;
    if (typeof value === 'string') {
      if (!kinds.has('text')) kinds.add(isIsoDate(value) ? 'date' : isIsoDatetime(value) ? 'datetime' : 'text');
      continue;
    }
    if (typeof value === 'number') {
      const places = decimalPlaces(value);
      if (places === undefined) float = true;
      else scale = Math.max(scale, places);
    } else if (typeof value === 'bigint') big ||= Decimal.of(value).toExactNumber() === undefined;
    const kind = kindOf(value);
    kinds.add(kind);
    strings &&= kind === 'text';
  }
  if (kinds.has('datetime')) kinds.delete('date');
  const [kind = 'text'] = kinds;
  if (kinds.size > 1) return { type: 'text', mixed: !strings };
  if (kind !== 'number') return { type: kind, mixed: false };
  if (big) return { type: 'bigdecimal', mixed: false };
  if (float) return { type: 'float', mixed: false };
  return scale > 0 ? { type: 'decimal', scale, mixed: false } : { type: 'integer', mixed: false };
}

function kindOf(value: unknown): Kind {
  if (typeof value === 'number' || typeof value === 'bigint') return 'number';
  if (typeof value === 'boolean') return 'boolean';
  return value instanceof Date ? 'datetime' : 'text';
}

/** The places of a number that is a short decimal, or is one but for the noise of arithmetic (0.1 + 0.2). */
export function decimalPlaces(value: number): number | undefined {
  if (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) return undefined;
  const places = placesOf(value);
  if (places <= FEW_PLACES) return places;
  const quiet = withoutNoise(value);
  // Only a run of zeros or nines marks noise. Without one, the last digits are data.
  if (Number(value.toPrecision(13)) !== quiet) return undefined;
  return placesOf(quiet) <= FEW_PLACES ? placesOf(quiet) : undefined;
}
