import { quote } from '../choices.js';
import { failureOf } from '../errors.js';
import type { AnyRow, Value } from '../values/column.js';
import { atOnce } from './at-once.js';
import type { CellStyle, GroupLabel, LaidColumn, RowsBand } from './bands.js';
import { inColumn, type Plan, type PlannedColumn } from './plan.js';
import type { StyledRow } from './style/row-styles.js';

type RowCells = (CellStyle | undefined)[];

/** Body rows. Values, texts and styles are made on first use, so that a format pays only for what it reads. */
export class Body implements RowsBand {
  readonly kind = 'rows';
  readonly #plan: Plan;
  /** The groups whose names stand in a column. */
  readonly #named: readonly GroupLabel[];
  readonly #opening: number;
  #values: Value[][] | undefined;
  #texts: string[][] | undefined;
  #styles: (RowCells | undefined)[] | undefined;

  /** `opening` is the outermost level whose group starts with the first of these rows, or -1 if the table does. */
  constructor(
    plan: Plan,
    readonly rows: readonly AnyRow[],
    readonly rowLooks: readonly (StyledRow | undefined)[] | undefined,
    groups: readonly GroupLabel[],
    opening: number,
  ) {
    this.#plan = plan;
    this.#named = groups.filter(({ style }) => inColumn(style));
    this.#opening = opening;
  }

  get values(): Value[][] {
    if (this.#values) return this.#values;
    const { columns } = this.#plan;
    const names = columns.map(({ laid }) => (laid.filler ? undefined : laid.name));
    const values = this.rows.map((row) => {
      const cells = new Array<Value>(names.length);
      for (let at = 0; at < names.length; at++) cells[at] = valueAt(row, names[at]);
      return cells;
    });
    for (const { level, columnIndex = 0 } of this.#named) {
      for (const cells of values.slice(level >= this.#opening ? 1 : 0)) cells[columnIndex] = null;
    }
    this.#values = values;
    return values;
  }

  get texts(): string[][] {
    if (this.#texts) return this.#texts;
    const { columns, varies } = this.#plan;
    const spans = columns.some((column) => column.span);
    const styles = varies || spans ? this.styles : undefined;
    const names = columns.map(({ laid }) => (laid.filler ? undefined : laid.name));
    for (const { columnIndex = 0 } of this.#named) names[columnIndex] = undefined;
    const texts = this.rows.map((row, index) => {
      const own = styles?.[index];
      const cells = new Array<string>(columns.length);
      for (let at = 0; at < columns.length; at++)
        cells[at] = cellText(columns[at] as PlannedColumn, valueAt(row, names[at]), row, own?.[at]?.column);
      return cells;
    });
    for (const { level, columnIndex = 0, text } of this.#named) {
      for (const [row, cells] of texts.entries()) cells[columnIndex] = row === 0 && level >= this.#opening ? text : '';
    }
    // A covered cell has no value, but its column may have a `nullText`.
    for (const [row, cells] of spans ? texts.entries() : [])
      styles?.[row]?.forEach((style, at) => void cells.fill('', at + 1, at + (style?.span ?? 1)));
    this.#texts = texts;
    return texts;
  }

  get styles(): (RowCells | undefined)[] | undefined {
    const { columns, varies } = this.#plan;
    const shaped = columns.some((column) => column.detail || column.span);
    const names = this.#named.some(({ level }) => level >= this.#opening);
    if (!varies && !shaped && !names) return undefined;
    this.#styles ??= this.rows.map((row, index) => {
      const looks = varies || (names && index === 0) ? this.#looks(index) : [];
      const cells = shaped ? shapedCells(columns, row, looks) : looks;
      return cells.length > 0 ? cells : undefined;
    });
    return this.#styles;
  }

  #looks(index: number): RowCells {
    const { columns, groups, firstOwn } = this.#plan;
    const own = this.rowLooks?.[index];
    const opens = index === 0 && this.#opening < groups.length;
    const place = !opens ? 'body' : this.#opening < 0 ? 'firstRow' : 'groupFirstRow';
    const row = this.rows[index] as AnyRow;
    const cells: RowCells = [];
    for (let at = 0; at < columns.length; at++) {
      const { places, laid } = columns[at] as PlannedColumn;
      const group = opens
        ? this.#named.find(({ columnIndex, level }) => columnIndex === at && level >= this.#opening)
        : undefined;
      const styled = (group && groups[group.level]?.name) ?? places[place];
      const column = styled.cell(
        // Where a group's name is not repeated, the cell is blank but its value is not missing.
        row[laid.name] ?? null,
        own?.all,
        at === firstOwn ? own?.first : undefined,
        own?.cells.get(laid.name),
      );
      if (column !== laid) cells[at] = { column };
    }
    return cells;
  }
}

const valueAt = (row: AnyRow, name: string | undefined) => (name === undefined ? null : (row[name] ?? null));

const detailText = ({ detail }: PlannedColumn, row: AnyRow) => {
  const value = detail ? (row[detail.name] ?? null) : null;
  return value === null ? '' : detail?.display(value);
};

export function cellText(column: PlannedColumn, value: Value, row: AnyRow, look: LaidColumn = column.laid): string {
  const text = look.display(value);
  const detail = column.detail && detailText(column, row);
  return detail ? (text ? `${text}\n${detail}` : detail) : text;
}

/** Adds spans and details to the styles that a row's cells have. */
export function shapedCells(columns: readonly PlannedColumn[], row: AnyRow, styles: RowCells = []): RowCells {
  const isEmpty = (column: PlannedColumn | undefined) =>
    column !== undefined && (row[column.laid.name] ?? '') === '' && !detailText(column, row);
  for (let at = 0; at < columns.length; ) {
    const column = columns[at] as PlannedColumn;
    const wish = wishedSpan(column, row);
    let span = 1;
    while (span < wish && isEmpty(columns[at + span])) span++;
    const detail = detailText(column, row);
    if (span > 1 || detail) {
      const text = cellText(column, row[column.laid.name] ?? null, row, styles[at]?.column);
      styles[at] = {
        ...styles[at],
        ...(span > 1 && { span }),
        ...(detail && { detailAt: text.length - detail.length }),
      };
    }
    at += span;
  }
  return styles;
}

function wishedSpan({ span, laid: { name } }: PlannedColumn, row: AnyRow): number {
  try {
    const wish = atOnce(span?.(row)) || 1;
    if (typeof wish !== 'number') throw new Error(`it returned ${quote(wish)}, and not a number of columns`);
    return wish;
  } catch (thrown) {
    throw failureOf(`The span of the column "${name}"`, thrown, { column: name });
  }
}
