import type { Band, GroupLabel, LaidTable } from '../../../format.js';
import type { Outline } from '../cells.js';
import type { XlsxSettings } from '../settings.js';

/** A shorter table can be taken in at a glance, and needs no filter. */
const WORTH_FILTERING = 10;
const DEEPEST_OUTLINE = 7;

/** What has to be settled before a table's first row is written. */
export interface Arrangement {
  /** Whether each outermost group has a sheet. */
  readonly sheets: boolean;
  readonly filter: boolean;
  /** Whether a group is summed up below its rows, rather than only named above them. */
  readonly summaryBelow: boolean;
  /** The deepest level of the outline. */
  readonly depth: number;
  /** For a row within this many groups. A `summary` stays in view for the group that it names or ends. */
  outline(groups: number, summary?: boolean): Outline | undefined;
}

/** Reads the first few bands to see how the table is grouped, and gives them back with the rest. */
export async function arrange(table: LaidTable, settings: XlsxSettings) {
  const rest = table.bands[Symbol.asyncIterator]();
  const first: Band[] = [];
  let count = 0;
  while (count < WORTH_FILTERING) {
    const next = await rest.next();
    if (next.done) break;
    first.push(next.value);
    if (next.value.kind === 'rows') count += next.value.rows.length;
  }
  async function* bands(): AsyncGenerator<Band> {
    yield* first.splice(0);
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { arrangement: arrangementOf(table, settings, first, count), bands: bands() };
}

function arrangementOf(table: LaidTable, settings: XlsxSettings, first: readonly Band[], count: number): Arrangement {
  const levels: GroupLabel[] = [];
  for (const band of first) if (band.kind === 'groupHeader') levels[band.group.level] = band.group;
  const sheets = settings.groups === 'sheets' && levels.length > 0;
  const within = levels.slice(Number(sheets));
  const totalled =
    (table.grouping.totals && table.tally() !== undefined) || first.some(({ kind }) => kind === 'groupTotal');
  // Groups with no line of their own between them would fold as one.
  const folding = within.filter(
    ({ columnIndex }) => settings.groups !== 'plain' && (totalled || columnIndex === undefined),
  );
  const collapsed = settings.groups === 'collapsed';
  const levelAt = (groups: number) => Math.min(DEEPEST_OUTLINE, folding.filter(({ level }) => level < groups).length);
  const outlines = Array.from({ length: levels.length + 1 }, (_, groups) =>
    [false, true].map((summary): Outline | undefined => {
      const level = levelAt(groups);
      const folded = collapsed && summary && levelAt(groups + 1) > level;
      return level > 0 || folded ? { level, hidden: collapsed && level > 0, collapsed: folded } : undefined;
    }),
  );
  // Sorting would scatter the rows of a group among the names and totals of others.
  const sortable = within.every(({ style }) => style === 'raw' && !totalled);
  const wanted = settings.filter === 'auto' ? count >= WORTH_FILTERING : settings.filter;
  return {
    sheets,
    filter: wanted && sortable && count > 0 && table.style.showHeader,
    summaryBelow: totalled,
    depth: levelAt(levels.length),
    outline: (groups, summary = false) => outlines[groups]?.[Number(summary)],
  };
}
