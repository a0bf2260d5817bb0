import type { Extent } from './bands.js';

const total = (widths: readonly number[]) => widths.reduce((sum, width) => sum + width, 0);

/**
 * Shares `room` among columns. Each gets its `max` if all can; otherwise the widest give way first,
 * none below its `min`. The result is wider than `room` only when the minimums are.
 */
export function fitWidths(extents: readonly Extent[], room: number): number[] {
  const cappedAt = (cap: number) => extents.map(({ min, max }) => Math.max(min, Math.min(max, cap)));
  let low = 0;
  let high = extents.reduce((most, extent) => Math.max(most, extent.max), 0);
  if (total(cappedAt(high)) <= room) return cappedAt(high);
  while (high - low > 0.001) {
    const middle = (low + high) / 2;
    if (total(cappedAt(middle)) <= room) low = middle;
    else high = middle;
  }
  return cappedAt(low);
}

/** Lets words longer than `longest` break, in the columns that wrap, so that one such word cannot push the others out. */
export function breakLongWords(
  extents: readonly Extent[],
  columns: readonly { wraps: boolean; width: number | undefined }[],
  longest: number,
): Extent[] {
  return extents.map(({ min, max }, at) => {
    const { wraps, width } = columns[at] ?? {};
    return { min: wraps && width === undefined ? Math.min(min, longest) : min, max };
  });
}
