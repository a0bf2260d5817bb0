import { TallypressError } from '../errors.js';
import { type BoundAggregate, bindAggregate } from '../values/aggregates/registry.js';
import { type AnyRow, type Column, findColumn, isNumeric, type Value, type ValueType } from '../values/column.js';
import type {
  Footer,
  FooterFunction,
  FooterValues,
  GroupFooter,
  GroupingSettings,
  TableOptions,
  TableStyle,
} from './options.js';
import type { Cascade } from './style/cascade.js';
import type { RowStyles, StyledRow } from './style/row-styles.js';
import type { Frame, Styled } from './style/styled.js';

/** Where a footer's cell gets its value. */
type CellSource = BoundAggregate | { readonly value: Value } | FooterFunction<AnyRow, Value | undefined>;

interface WishedFooter {
  readonly label: Footer['label'];
  readonly cells: readonly (readonly [name: string, source: CellSource])[];
  readonly style: StyledRow | undefined;
  readonly by: string | undefined;
}

interface Wished {
  readonly footers: readonly WishedFooter[];
  readonly groupFooters: readonly WishedFooter[];
  readonly running: WishedFooter | undefined;
  /** The columns that have a value in any footer. */
  readonly names: ReadonlySet<string>;
  readonly overText: Footers['overText'];
}

export interface PlannedCell {
  readonly index: number;
  /** The column that it stands under. */
  readonly column: Column;
  readonly source: CellSource;
  /** The look of a value of this type. */
  styled(type: ValueType): Styled;
}

export interface PlannedFooter extends Omit<WishedFooter, 'cells'> {
  readonly cells: readonly PlannedCell[];
  readonly labelSpan: number;
  /** By column, for the label and for the cells with no value. */
  readonly blanks: readonly Styled[];
  /** The columns of the rows that functions are given. */
  readonly source: readonly Column[];
}

export interface Footers {
  readonly footers: readonly PlannedFooter[];
  readonly groupFooters: readonly PlannedFooter[];
  /** The line that a format may show for rows of its own choosing, such as a page's. */
  readonly running: PlannedFooter | undefined;
  /** The aggregates that do not suit their text columns, shown or not. They are a mistake unless those are empty. */
  readonly overText: readonly BoundAggregate[];
}

interface Circumstances {
  readonly style: TableStyle;
  readonly grouping: GroupingSettings;
  readonly labels: { readonly total: string; readonly groupTotal: string };
  readonly rowStyles: RowStyles;
  readonly plain: { readonly totals: boolean } | undefined;
}

/** Checks the footers that a call asks for, and gives those that this format shows. `totals` makes the first of each. */
export function wishedFooters(
  source: readonly Column[],
  by: readonly string[],
  options: TableOptions,
  given: Circumstances,
): Wished {
  const { style, grouping, labels, rowStyles, plain } = given;
  const read = (footer: GroupFooter): WishedFooter => ({
    label: footer.label,
    cells: bindCells(footer.totals ?? {}, source),
    style: rowStyles.read(footer.style, 'style of a footer'),
    by: footer.by,
  });
  const none = { footers: [], groupFooters: [], running: undefined, names: new Set<string>(), overText: [] };
  // An empty list has no columns, so there is nothing to check a total against, and nothing to add up.
  if (source.length === 0) return none;
  assertGrouped(options.groupFooters ?? [], by);
  const total = read({ label: labels.total, totals: options.totals });
  // A constant in `totals` is a grand total that was worked out elsewhere.
  const partial = { ...total, label: labels.groupTotal, cells: total.cells.filter(([, each]) => !('value' in each)) };
  const shown = (first: WishedFooter | false, rest: readonly GroupFooter[] = []) =>
    [...(first && first.cells.length > 0 ? [first] : []), ...rest.map(read)].filter((each) => !each.style?.hidden);
  const footers = shown(style.showTotal && total, options.footers);
  const groupFooters = shown(grouping.totals && by.length > 0 && partial, options.groupFooters);
  const cells = [total, ...footers, ...groupFooters].flatMap((footer) => footer.cells);
  const overText = cells.flatMap(([, each]) => ('start' in each && each.blankOnly ? [each] : []));
  if (plain?.totals === false) return { ...none, overText };
  const running = partial.cells.length > 0 ? partial : undefined;
  return { footers, groupFooters, running, names: new Set(cells.map(([name]) => name)), overText };
}

function assertGrouped(footers: readonly GroupFooter[], by: readonly string[]): void {
  const stray = footers.find((footer) => (footer.by === undefined ? by.length === 0 : !by.includes(footer.by)));
  if (!stray) return;
  const message =
    by.length === 0
      ? '`groupFooters` needs groups, and these rows have none. Call groupBy, or use `footers`.'
      : `A group footer is \`by\` "${stray.by}", but the rows are grouped by ${by.join(', ')}.`;
  throw new TallypressError('INVALID_OPTIONS', message);
}

function bindCells(values: FooterValues, source: readonly Column[]): [string, CellSource][] {
  return Object.entries(values).flatMap(([name, each]): [string, CellSource][] => {
    if (each === undefined) return [];
    const column = findColumn(source, name);
    return [[name, typeof each === 'string' ? bindAggregate(each, column) : each]];
  });
}

interface Surroundings {
  readonly source: readonly Column[];
  readonly frames: readonly Frame[];
  readonly cascade: Cascade;
  indexOf(name: string): number;
}

export function planFooters(
  { footers, groupFooters, running, overText }: Wished,
  { source, frames, indexOf, cascade }: Surroundings,
): Footers {
  const plan =
    (place: 'total' | 'groupTotal') =>
    (footer: WishedFooter): PlannedFooter => {
      const cells = footer.cells
        .filter(([name]) => indexOf(name) >= 0)
        .map(([name, each]) => planCell(indexOf(name), frames[indexOf(name)] as Frame, each, place, cascade))
        .sort((a, b) => a.index - b.index);
      const blanks = frames.map((frame) => cascade.label(frame, place));
      return { ...footer, cells, labelSpan: cells[0]?.index ?? frames.length, blanks, source };
    };
  // A line whose columns are all hidden would be a label alone.
  const visible = ({ cells }: WishedFooter) => cells.length === 0 || cells.some(([name]) => indexOf(name) >= 0);
  return {
    footers: footers.filter(visible).map(plan('total')),
    groupFooters: groupFooters.filter(visible).map(plan('groupTotal')),
    running: running && visible(running) ? plan('groupTotal')(running) : undefined,
    overText,
  };
}

function planCell(
  index: number,
  frame: Frame,
  source: CellSource,
  place: 'total' | 'groupTotal',
  cascade: Cascade,
): PlannedCell {
  const made = new Map<string, Styled>();
  const make = ({ type, scale, unit }: ValueType) => {
    // A count of prices is no price. A sum or an average is, and so takes the column's format.
    const counts = 'start' in source && source.name.startsWith('count');
    const alike = !counts && (type === frame.type || (isNumeric(type) && isNumeric(frame.type) && type !== 'float'));
    return cascade.at(
      { ...frame, type, scale, unit, wraps: type === 'text', composite: false },
      place,
      alike ? undefined : frame,
      counts,
    );
  };
  return {
    index,
    column: frame,
    source,
    styled(type) {
      const key = `${type.type} ${type.scale}`;
      const styled = made.get(key) ?? make(type);
      made.set(key, styled);
      return styled;
    },
  };
}
