import {
  applyShares,
  breakLongWords,
  type Extent,
  fitWidths,
  type LaidColumn,
  type LaidTable,
} from '../../../format.js';

/** The columns that share a page. A table too wide for one has several parts. */
interface Part {
  /** Which columns of the table, from left to right. */
  readonly indexes: readonly number[];
  /** With their padding. */
  readonly widths: readonly number[];
}

/** Where a cell stands in a part, padding included. */
export interface Place {
  readonly x: number;
  readonly width: number;
}

/** The columns' places on the page, and the type size at which they fit. */
export class Columns {
  readonly #places: (Place | undefined)[][];

  constructor(
    readonly parts: readonly Part[],
    readonly left: number,
    readonly fontSize: number,
    readonly padding: readonly [number, number],
  ) {
    this.#places = parts.map(({ indexes, widths }) => {
      const places: Place[] = [];
      let x = left;
      indexes.forEach((index, at) => {
        places[index] = { x, width: widths[at] ?? 0 };
        x += widths[at] ?? 0;
      });
      return places;
    });
  }

  width(part: number): number {
    return sum(this.parts[part]?.widths ?? []);
  }

  /** The place of what the part has of `span` columns from `at`. Undefined if it has none of them. */
  place(part: number, at: number, span = 1): Place | undefined {
    const places = this.#places[part] as (Place | undefined)[];
    if (span === 1) return places[at];
    const covered = places.slice(at, at + span).filter((place) => place !== undefined);
    return covered[0] && { x: covered[0].x, width: sum(covered.map(({ width }) => width)) };
  }
}

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

/** In ems: a longer word may break, and text reads badly in a narrower column. */
const [LONGEST_WORD, COMFORTABLE] = [20, 10];
/** In ems: text beyond this length is prose. */
const PROSE = 50;
/** Type shrinks by up to this much to save wrapping altogether. */
const SLIGHTLY = 0.88;
/** In ems: what a column gets beyond its text, beside a column of `*` that can spare it. */
const AIR = 2.5;

/** Fits a table to `room`: by wrapping text, then by smaller type, then by further pages. */
export function fitColumns(table: LaidTable, measured: readonly Extent[], left: number, room: number): Columns {
  const { fontSize, minFontSize, padding, width: stretch } = table.style;
  const smallest = Math.min(1, minFontSize / fontSize);
  const padded = (longest: number, least: number) =>
    breakLongWords(measured, table.columns, longest * fontSize).map(({ min, max }) => ({
      // Long prose gets up to twice the least width, or its rows would be towers.
      min:
        Math.max(min, Math.min(max, least * fontSize * Math.min(2, Math.max(1, max / (PROSE * fontSize))))) +
        2 * padding[1],
      max: max + 2 * padding[1],
    }));
  const scaleFor = (widths: number[]) => Math.min(1, room / sum(widths));
  const unwrapped = scaleFor(padded(LONGEST_WORD, 0).map(({ max }) => max));
  const attempts = [
    padded(Math.max(LONGEST_WORD, room / fontSize / 2), COMFORTABLE),
    padded(LONGEST_WORD, COMFORTABLE),
    padded(COMFORTABLE, COMFORTABLE / 2),
  ];
  const scales = attempts.map((attempt) => scaleFor(attempt.map(({ min }) => min)));
  const chosen = scales[0] === 1 ? 0 : scales.findIndex((each, at) => at > 0 && each >= smallest);
  const extents = attempts[chosen] ?? (attempts[1] as Extent[]);
  let scale = unwrapped >= Math.max(smallest, SLIGHTLY) ? unwrapped : (scales[chosen] ?? smallest);
  // Prose that is squeezed to its least width gains more from smaller type than it loses.
  if (chosen === 2 && measured.some(({ max }) => max > PROSE * fontSize)) scale = smallest;
  let groups = [table.columns.map((_, at) => at)];
  if (chosen < 0) {
    const keys = keyColumns(table);
    groups = split(extents, keys, room / scale);
    // The type grows again as far as that takes no further page.
    while (scale + 0.02 <= 1 && split(extents, keys, room / (scale + 0.02)).length === groups.length) scale += 0.02;
    groups = split(extents, keys, room / scale);
  }
  const parts = groups.map((indexes) => {
    const own = indexes
      .map((at) => extents[at] as Extent)
      .map(({ min, max }) => ({ min: min * scale, max: max * scale }));
    const columns = indexes.map((at) => table.columns[at] as LaidColumn);
    const grows = columns.map(
      ({ width, share }) => stretch === 'full' && width === undefined && typeof share !== 'number',
    );
    const shared = applyShares(aired(own, columns, room, AIR * fontSize * scale), columns, room);
    return { indexes, widths: stretched(squeezed(fitWidths(shared, room), room), grows, room) };
  });
  return new Columns(parts, left, fontSize * scale, [padding[0] * scale, padding[1] * scale]);
}

/** Totals need a first column without one, for their label. */
function keyColumns({ columns, tally }: LaidTable): number[] {
  const keys = columns.flatMap(({ key }, at) => (key ? [at] : []));
  const totals = tally()?.totals('');
  return totals && !keys.some((at) => at < totals.labelSpan) ? [0, ...keys] : keys;
}

/** Deals the columns out to parts, each with the keys and at least one more. */
function split(extents: readonly Extent[], keys: readonly number[], room: number): number[][] {
  const width = (at: number) => extents[at]?.min ?? 0;
  const free = Math.max(room - sum(keys.map(width)), room / 4);
  const parts: number[][] = [[]];
  let used = 0;
  extents.forEach((_, at) => {
    if (keys.includes(at)) return;
    if (used > 0 && used + width(at) > free) {
      parts.push([]);
      used = 0;
    }
    parts.at(-1)?.push(at);
    used += width(at);
  });
  return parts.map((part) => [...keys, ...part].sort((a, b) => a - b));
}

/** A column of `*` would take all the spare room, and leave the figures beside it huddled together. */
function aired(extents: Extent[], columns: readonly LaidColumn[], room: number, most: number): Extent[] {
  if (!columns.some(({ share }) => share === '*')) return extents;
  const takes = columns.map(({ width, share }) => width === undefined && share === undefined);
  const shared = applyShares(extents, columns, room);
  const stars = extents.filter((_, at) => columns[at]?.share === '*');
  const others = shared.filter((_, at) => columns[at]?.share !== '*');
  // The columns of `*` are equal, so each needs the room of the longest.
  const spare = room - sum(others.map(({ max }) => max)) - stars.length * Math.max(...stars.map(({ max }) => max));
  const air = Math.max(0, Math.min(most, spare / takes.filter(Boolean).length || 0));
  return extents.map(({ min, max }, at) => ({ min, max: takes[at] ? max + air : max }));
}

/** When even the least widths are too much, the widest give way, and their cells wrap or shrink. */
function squeezed(widths: number[], room: number): number[] {
  return sum(widths) <= room + 0.001
    ? widths
    : fitWidths(
        widths.map((max) => ({ min: 0, max })),
        room,
      );
}

function stretched(widths: number[], grows: readonly boolean[], room: number): number[] {
  const [spare, base] = [room - sum(widths), sum(widths.filter((_, at) => grows[at]))];
  return widths.map((width, at) => (grows[at] && base > 0 ? width + (spare * width) / base : width));
}
