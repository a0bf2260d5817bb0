import { failureOf } from '../errors.js';
import type { AnyRow, Value } from '../values/column.js';
import type { CellStyle, GroupLabel, RowsBand } from './bands.js';
import type { Plan, PlannedColumn } from './plan.js';

/** Body rows. Values and texts are made on first use, so that a format pays only for what it reads. */
export class Body implements RowsBand {
  readonly kind = 'rows';
  readonly #plan: Plan;
  readonly #groups: readonly GroupLabel[];
  readonly #opening: number;
  #values: Value[][] | undefined;
  #texts: string[][] | undefined;

  /** `opening` is the outermost level whose group starts with the first of these rows. */
  constructor(
    plan: Plan,
    readonly rows: readonly AnyRow[],
    groups: readonly GroupLabel[],
    opening: number,
  ) {
    this.#plan = plan;
    this.#groups = groups.filter(({ style }) => style === 'justified' || style === 'separated');
    this.#opening = opening;
  }

  get values(): Value[][] {
    if (this.#values) return this.#values;
    const { columns } = this.#plan;
    const values = this.rows.map((row) => columns.map((column) => (column.filler ? null : (row[column.name] ?? null))));
    for (const { level, columnIndex = 0 } of this.#groups) {
      for (const cells of values.slice(level >= this.#opening ? 1 : 0)) cells[columnIndex] = null;
    }
    this.#values = values;
    return values;
  }

  get texts(): string[][] {
    if (this.#texts) return this.#texts;
    const { columns } = this.#plan;
    const texts = this.values.map((cells, row) =>
      columns.map((column, at) => cellText(column, cells[at] as Value, this.rows[row] as AnyRow)),
    );
    for (const { level, columnIndex = 0, text } of this.#groups) {
      if (level >= this.#opening && texts[0]) texts[0][columnIndex] = text;
    }
    this.#texts = texts;
    return texts;
  }

  #styles: (CellStyle | undefined)[][] | undefined;

  get styles(): (CellStyle | undefined)[][] | undefined {
    const { columns } = this.#plan;
    if (!columns.some((column) => column.detail || column.span)) return undefined;
    this.#styles ??= this.rows.map((row) => cellStyles(columns, row));
    return this.#styles;
  }
}

export function cellText(column: PlannedColumn, value: Value, row: AnyRow): string {
  const text = column.display(value);
  const detail = column.detail?.display(row[column.detail.name] ?? null);
  return detail ? (text ? `${text}\n${detail}` : detail) : text;
}

export function cellStyles(columns: readonly PlannedColumn[], row: AnyRow): (CellStyle | undefined)[] {
  const styles: (CellStyle | undefined)[] = [];
  const textAt = (at: number) => {
    const column = columns[at];
    return column && cellText(column, row[column.name] ?? null, row);
  };
  for (let at = 0; at < columns.length; ) {
    const column = columns[at] as PlannedColumn;
    const wish = wishedSpan(column, row);
    let span = 1;
    while (span < wish && textAt(at + span) === '') span++;
    const detail = column.detail?.display(row[column.detail.name] ?? null);
    if (span > 1 || detail) {
      styles[at] = {
        ...(span > 1 && { span }),
        ...(detail && { detailAt: (textAt(at)?.length ?? 0) - detail.length }),
      };
    }
    at += span;
  }
  return styles;
}

function wishedSpan(column: PlannedColumn, row: AnyRow): number {
  try {
    return column.span?.(row) ?? 1;
  } catch (thrown) {
    throw failureOf(`The span of the column "${column.name}"`, thrown, { column: column.name });
  }
}
