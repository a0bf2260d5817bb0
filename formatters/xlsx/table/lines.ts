import {
  type GroupLabel,
  headerRuns,
  type LaidColumn,
  type LaidTable,
  type RowsBand,
  type Style,
  type TotalCell,
  type Totals,
  type Value,
} from '../../../format.js';
import type { CellValue, Outline, SheetRow } from '../cells.js';
import { type CellLook, hairline, sheetSize } from '../looks.js';
import { TALLEST_ROW } from '../sheet.js';
import { Census } from './subtotals.js';
import type { Dress, Manner, Wardrobe } from './wardrobe.js';
import { BUTTON, lineCount } from './widths.js';

type FormulaFor = (cell: TotalCell, at: number, per: number) => string | undefined;

/** Turns a table's bands into rows of cells. None are merged, so that the rows can be sorted and filtered. */
export class Lines {
  /** The body's columns where no cell is set apart, for the odd and the even rows. */
  readonly plain: readonly [Dress[], Dress[]];
  widths: readonly number[] = [];
  readonly #stripes: { own: Manner; running: Manner }[];
  readonly #totals: Record<'group' | 'first' | 'further', Manner>;
  readonly #names: Manner[] = [];
  readonly #wordLooks = new WeakMap<LaidColumn, Map<Manner, CellLook>>();
  /** The columns that show a group's name only once, each with the name that is still to be shown. */
  readonly #named = new Map<number, string | null>();
  #count = 0;

  constructor(
    private readonly table: LaidTable,
    private readonly style: Style,
    private readonly wardrobe: Wardrobe,
  ) {
    const { lineColor, stripeFill, groupTotalFill, ruleColor } = table.style;
    this.#stripes = [null, stripeFill].map((fill) => {
      const own = { fill, below: hairline(lineColor) };
      return { own, running: { ...own, overflow: undefined } };
    });
    const [odd = [], even = []] = this.#stripes.map(({ own }) =>
      table.columns.map((column, at) => wardrobe.dress(column, at, own)),
    );
    this.plain = [odd, even];
    this.#totals = { group: { fill: groupTotalFill }, first: { above: hairline(ruleColor) }, further: {} };
  }

  /** With `buttons`, the titles make room for those of a filter. */
  header(buttons: boolean): SheetRow[] {
    const { columns, style, spanningHeaders } = this.table;
    const base = { bottom: true, color: style.headerColor, fill: style.headerFill };
    const below = hairline(style.ruleColor);
    const values = columns.map(({ title }) => title);
    const spanned = spanningHeaders.length > 0;
    const looks = columns.map(({ header }, at) => {
      const indent = buttons && header.align === 'right' ? BUTTON : 0;
      const look = spanned ? { ...header, ruleBefore: undefined } : header;
      return this.wardrobe.look(look, at, { ...base, indent, overflow: 'wrap', below });
    });
    const lines = values.reduce((most, title, at) => Math.max(most, lineCount(title, this.widths[at] ?? 0)), 1);
    const titles = { values, looks, height: lines > 1 ? this.#height(lines) : undefined };
    if (!spanned) return [titles];
    const upper = headerRuns(this.table).flatMap(({ at, title, span }) => {
      const manner: Manner =
        title === undefined ? base : { ...base, align: 'centerContinuous', below: hairline(style.lineColor) };
      const look = this.wardrobe.look({ ...(columns[at] as LaidColumn).header, ruleAfter: undefined }, at, manner);
      return Array.from({ length: span }, (_, at) => ({ value: at === 0 ? (title ?? null) : null, look }));
    });
    return [{ values: upper.map((cell) => cell.value), looks: upper.map((cell) => cell.look) }, titles];
  }

  openGroup({ style, columnIndex, text }: GroupLabel): void {
    this.#count = 0;
    if (columnIndex !== undefined && (style === 'justified' || style === 'separated'))
      this.#named.set(columnIndex, text);
  }

  groupName({ text, level, column }: GroupLabel): SheetRow {
    this.#names[level] ??= {
      bottom: true,
      color: level === 0 ? this.style.text.accentColor : undefined,
      below: hairline(this.table.style.lineColor),
      indent: level,
      overflow: undefined,
    };
    const manner = this.#names[level];
    const values: CellValue[] = this.table.columns.map(() => null);
    const look = this.#label(column, values, text, values.length, manner);
    const height = sheetSize(this.table.style.fontSize) * (level === 0 ? 2.3 : 1.7);
    return { values, looks: values.map(() => look), height: Math.min(TALLEST_ROW, height) };
  }

  body(band: RowsBand, outline: Outline | undefined): { rows: SheetRow[]; censuses: Census[] } {
    const { styles } = band;
    const { widths } = this;
    const named = this.#named;
    const censuses = this.table.columns.map(() => new Census());
    const rows = band.values.map((source, row): SheetRow => {
      const stripe = this.#count++ % 2;
      const plain = this.plain[stripe] as Dress[];
      const own = styles?.[row];
      const values: CellValue[] = [];
      const looks: CellLook[] = [];
      let lines = 0;
      let covered = 0;
      for (let at = 0; at < plain.length; at++) {
        const usual = plain[at] as Dress;
        const value = source[at] as Value;
        const census = censuses[at] as Census;
        const column = own?.[at]?.column;
        const span = own?.[at]?.span;
        const dress = column || span ? this.#dress(column ?? usual.column, at, stripe, span) : usual;
        let cell = dress.notation.cell(value);
        if (typeof cell === 'number' && dress.notation.unit === usual.notation.unit) {
          census.numbers++;
          census.size += Math.abs(cell);
        } else if (value !== null) census.strays++;
        if (cell === undefined) {
          if (at < covered) cell = null;
          else if (!dress.column.format) cell = band.texts[row]?.[at] ?? null;
          else if (value !== null) cell = dress.column.display(value);
          else cell = named.has(at) ? (row === 0 && named.get(at)) || null : dress.nullText;
          if (value === null && cell) census.nullTexts++;
        }
        if (cell !== null && cell !== '') census.filled++;
        if (span) covered = at + span;
        else if (typeof cell === 'string' && dress.column.wraps) {
          const needed = lineCount(cell, widths[at] as number);
          if (needed > 1) lines = Math.max(lines, Math.min(needed, dress.column.maxLines ?? needed));
        }
        values.push(cell);
        looks.push(dress.look(cell));
      }
      return { values, looks, height: lines > 0 ? this.#height(lines) : undefined, outline };
    });
    for (const at of named.keys()) {
      named.set(at, null);
      // Such a column has a value in each row, but a cell only in the first.
      if (censuses[at]) censuses[at].strays++;
    }
    return { rows, censuses };
  }

  totals({ label, labelSpan, cells, looks, index }: Totals, grand: boolean, formulaFor: FormulaFor): SheetRow {
    const manner = this.#totals[!grand ? 'group' : index === 0 ? 'first' : 'further'];
    const values: CellValue[] = cells.map(() => null);
    const first = looks[0] && this.#label(looks[0], values, label, labelSpan, manner);
    const cellLooks = looks.map((column, at) => {
      const cell = cells[at];
      if (!cell)
        return at < labelSpan && (at === 0 || looks[0]?.align !== 'left') ? first : this.#words(column, manner);
      const dress = this.wardrobe.dress(column, at, manner);
      const held = dress.notation.cell(cell.value) ?? (cell.text || null);
      const formula = typeof held === 'number' && formulaFor(cell, at, dress.notation.unit);
      values[at] = formula ? { formula, result: held } : held;
      return dress.look(held);
    });
    return { values, looks: cellLooks };
  }

  #dress(column: LaidColumn, at: number, stripe: number, span: number | undefined): Dress {
    const { own, running } = this.#stripes[stripe] as { own: Manner; running: Manner };
    return this.wardrobe.dress(column, at, span ? running : own);
  }

  /** Puts a text among the first `span` cells, where it can run over the others. All of them take the look. */
  #label(column: LaidColumn, values: CellValue[], text: string, span: number, manner: Manner): CellLook {
    values[column.align === 'right' ? Math.max(0, span - 1) : 0] = text || null;
    return this.#words(column, manner);
  }

  #words(column: LaidColumn, manner: Manner): CellLook {
    const made = this.#wordLooks.get(column) ?? new Map<Manner, CellLook>();
    const align = column.align === 'center' ? 'centerContinuous' : undefined;
    const look = made.get(manner) ?? this.wardrobe.look(column, 0, { ...manner, align });
    this.#wordLooks.set(column, made.set(manner, look));
    return look;
  }

  /** Not every program fits a row to its wrapped text, so such a row gets an estimate. */
  #height(lines: number): number {
    return Math.min(TALLEST_ROW, Math.ceil(lines * sheetSize(this.table.style.fontSize) * 1.3));
  }
}
