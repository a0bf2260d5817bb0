import { quote } from '../choices.js';
import { failureOf, TallypressError } from '../errors.js';
import { fillLabel } from '../labels.js';
import { ColumnIntake } from '../table/intake.js';
import { Table } from '../table/table.js';
import type { Accumulator } from '../values/aggregates/registry.js';
import { type AnyRow, type Column, isQuantity, type Value, type ValueType } from '../values/column.js';
import { asText, converter } from '../values/convert.js';
import { holdsType } from '../values/fits.js';
import { atOnce } from './at-once.js';
import type { TotalCell, Totals } from './bands.js';
import type { PlannedCell, PlannedFooter } from './footers.js';
import type { FooterFunction, FooterGroup } from './options.js';

/** The figures of some footers over some rows. Each is fed with rows: no total is ever made from other totals. */
export class FooterTally {
  /** False once a row was counted but not shown, or shown but not counted. */
  ofShownRows = true;
  readonly #footers: readonly PlannedFooter[];
  readonly #cells: PlannedCell[] = [];
  readonly #names: string[] = [];
  readonly #accumulators: Accumulator[] = [];
  readonly #rows: AnyRow[] | undefined;

  constructor(footers: readonly PlannedFooter[]) {
    this.#footers = footers;
    for (const { label, cells } of footers) {
      if (typeof label === 'function') this.#rows = [];
      for (const cell of cells) {
        if (typeof cell.source === 'function') this.#rows = [];
        if (!('start' in cell.source)) continue;
        this.#cells.push(cell);
        this.#names.push(cell.column.name);
        this.#accumulators.push(cell.source.start());
      }
    }
  }

  add(row: AnyRow): void {
    const names = this.#names;
    for (let at = 0; at < names.length; at++)
      (this.#accumulators[at] as Accumulator).add(row[names[at] as string] as Value);
    this.#rows?.push(row);
  }

  /** A line for each footer, as the rows stand now. `label` takes the place of their own. */
  lines(group?: FooterGroup, label?: string): Totals[] {
    return this.#footers.map((footer, index) => {
      const { style, labelSpan } = footer;
      const own = (at: number, name: string) => [
        style?.all,
        at === 0 ? style?.first : undefined,
        style?.cells.get(name),
      ];
      const cells: (TotalCell | undefined)[] = footer.blanks.map(() => undefined);
      for (const cell of footer.cells) {
        const { value, type, aggregate } = this.#figure(cell, footer, group);
        const column = cell.styled(type).cell(value, ...own(cell.index, cell.column.name));
        cells[cell.index] = { aggregate, value, text: column.display(value), column };
      }
      const looks = footer.blanks.map(
        (blank, at) => cells[at]?.column ?? blank.cell(null, ...own(at, blank.column.name)),
      );
      const text = label ?? this.#label(footer, group);
      return {
        label: looks[0]?.display(text) ?? text,
        labelSpan,
        cells,
        looks,
        rowLook: style,
        index,
        ofShownRows: this.ofShownRows,
      };
    });
  }

  #label(footer: PlannedFooter, group: FooterGroup | undefined): string {
    if (typeof footer.label === 'string') return fillLabel(footer.label, group ? { group: group.text } : {});
    return asText(this.#call(footer.label, footer, group, 'The label of a footer') ?? '');
  }

  #figure(cell: PlannedCell, footer: PlannedFooter, group: FooterGroup | undefined) {
    const { source, column } = cell;
    if ('start' in source) {
      const value = this.#accumulators[this.#cells.indexOf(cell)]?.result() ?? null;
      return { value, type: source.result, aggregate: source.name };
    }
    const subject = `The footer of the column "${column.name}"`;
    const given = typeof source === 'function' ? this.#call(source, footer, group, subject) : source.value;
    return { ...typed(given ?? null, column, subject), aggregate: undefined };
  }

  #call(
    compute: FooterFunction<AnyRow, unknown>,
    { source }: PlannedFooter,
    group: FooterGroup | undefined,
    subject: string,
  ): unknown {
    try {
      return atOnce(compute(Table.of({ columns: source, rows: [...(this.#rows ?? [])] }), group));
    } catch (thrown) {
      throw failureOf(subject, thrown);
    }
  }
}

/** A value that suits its column is shown as the column's are. Any other is shown as what it is. */
function typed(given: unknown, column: Column, subject: string): { value: Value; type: ValueType } {
  if (given === null) return { value: null, type: column };
  if (typeof given === 'object' && !(given instanceof Date))
    throw new TallypressError('INVALID_VALUE', `${subject} is ${quote(given)}, which is no value for a cell.`, {
      column: column.name,
    });
  const figure = isQuantity(column.type) && (typeof given === 'number' || typeof given === 'string');
  const fits = figure
    ? converter(column.type, column.scale)(given)
    : holdsType(column.type)(given as Value)
      ? given
      : undefined;
  if (fits !== undefined && fits !== null && (column.type !== 'text' || typeof given === 'string'))
    return { value: fits as Value, type: column };
  // A fraction under a column of whole numbers gets two places, as an average does.
  const fraction = column.type === 'integer' && typeof given === 'number' && Number.isFinite(given);
  const intake = new ColumnIntake(column.name, fraction ? { type: 'decimal', scale: 2 } : undefined, () => {});
  const [value = null] = intake.take([given]);
  return { value, type: intake.column };
}
