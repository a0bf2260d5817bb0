import type { Extent } from './bands.js';

const total = (widths: readonly number[]) => widths.reduce((sum, width) => sum + width, 0);

/**
 * Shares `room` among columns. Each gets its `max` if all can; otherwise the widest give way first,
 * none below its `min`. The result is wider than `room` only when the minimums are.
 *
 * @example
 * const widths = fitWidths(await table.measure(ruler), 80);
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

/**
 * Lets words longer than `longest` break, in the columns that wrap, so that one such word cannot push the others out.
 *
 * @example
 * const extents = breakLongWords(await table.measure(ruler), table.columns, 20);
 */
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

/**
 * Fixes the widths of the columns that have a `share` of `room`. A number still gets the room that it needs,
 * and the columns of `*` divide what the others leave. When room is short, they wrap as the others do.
 *
 * @example
 * const extents = applyShares(await table.measure(ruler), table.columns, 80);
 */
export function applyShares(
  extents: readonly Extent[],
  columns: readonly { wraps: boolean; share?: number | '*' | undefined }[],
  room: number,
): Extent[] {
  if (!Number.isFinite(room)) return [...extents];
  const parts = total(columns.map(({ share }) => (typeof share === 'number' ? share : 0)));
  const unshared = total(extents.map(({ min }, at) => (typeof columns[at]?.share === 'number' ? 0 : min)));
  // Percentages give way in proportion when they leave the other columns too little.
  const whole = Math.min(room, Math.max(0, room - unshared) / Math.max(parts, 0.01));
  const fixed = extents.map((extent, at) => {
    const { share, wraps } = columns[at] ?? {};
    if (typeof share !== 'number') return extent;
    const width = Math.max(share * whole, wraps ? Math.min(extent.min, room / 20) : extent.min);
    return { min: width, max: width };
  });
  const stars = columns.flatMap(({ share }, at) => (share === '*' ? [at] : []));
  if (stars.length === 0) return fixed;
  const fair = fitWidths(fixed, room);
  const spare = room - total(fair.filter((_, at) => !stars.includes(at)));
  const widths = fitWidths(
    stars.map((at) => ({ min: fixed[at]?.min ?? 0, max: room })),
    spare,
  );
  return fixed.map(({ min }, at) => ({ min, max: (stars.includes(at) ? widths[stars.indexOf(at)] : fair[at]) ?? 0 }));
}

/** Widens the `covered` columns until a text across them fits: those that wrap, if there are any. */
export function spread(needed: Extent, covered: readonly Extent[], wraps: (at: number) => unknown, gap: number): void {
  const texts = covered.filter((_, at) => wraps(at));
  const takers = texts.length > 0 ? texts : covered;
  for (const side of ['min', 'max'] as const) {
    const lacking = needed[side] - gap * (covered.length - 1) - total(covered.map((each) => each[side]));
    if (lacking <= 0) continue;
    for (const extent of takers) {
      extent[side] += Math.ceil(lacking / takers.length);
      extent.max = Math.max(extent.max, extent.min);
    }
  }
}
