import { TallypressError } from '../errors.js';
import type { SpanningHeader } from './bands.js';

export function placeHeaders(
  headers: Readonly<Record<string, readonly string[]>>,
  indexOf: (name: string) => number,
): SpanningHeader[] {
  const taken = new Set<number>();
  const placed = Object.entries(headers).flatMap(([title, names]) => {
    const indexes = names.map(indexOf).filter((index) => index >= 0);
    const start = Math.min(...indexes);
    if (indexes.some((index) => index >= start + indexes.length || taken.has(index) || !taken.add(index))) {
      const message = `The columns under "${title}" (${names.join(', ')}) must stand side by side, under no other spanning header.`;
      throw new TallypressError('INVALID_OPTIONS', message);
    }
    return indexes.length === 0 ? [] : [{ title, start, span: indexes.length }];
  });
  return placed.sort((a, b) => a.start - b.start);
}
