import {
  type GroupLabel,
  headerRuns,
  type LaidColumn,
  type LaidTable,
  type Look,
  type RowsBand,
  type Totals,
  visibleCells,
} from '../../format.js';
import type { Border } from './borders.js';
import type { Row } from './frame.js';
import type { Cell, CellLook, Grid } from './grid.js';
import type { Marker } from './ink.js';
import type { Sheet } from './sheet.js';

/** A line that nothing stands beside gets this much room, however narrow the table. */
const LEAST_ROOM = 20;

/** Says what cells and rules each part of a table has. */
export class Rows {
  /** A body row with no style of its own. */
  readonly plain: Row;
  /** Whether such a row shows nothing but its texts. */
  readonly bare: boolean;
  readonly #table: LaidTable;
  readonly #sheet: Sheet;
  readonly #border: Border;
  readonly #grid: Grid;
  readonly #markers: Marker[][];

  constructor(table: LaidTable, sheet: Sheet, border: Border, grid: Grid) {
    this.#table = table;
    this.#sheet = sheet;
    this.#border = border;
    this.#grid = grid;
    const { ink, settings } = sheet;
    this.#markers = table.columns.map(({ name }) =>
      settings.highlights
        .filter(({ column = name }) => ink.colored && [column].flat().includes(name))
        .map((highlight) => ({ ...highlight, pattern: everyMatch(highlight.pattern) })),
    );
    this.plain = this.body({ texts: [], styles: undefined, rowLooks: undefined }, 0);
    this.bare = table.columns.every((look, at) => !look.indent && !ink.codes(look) && !this.#markers[at]?.length);
  }

  title(text: string, subtitle: string | undefined): Row[] {
    const align = this.#sheet.settings.titleAlign;
    const rows = [[this.#across(text, { align, bold: true })]];
    if (subtitle) rows.push([this.#across(subtitle, { align, muted: true })]);
    return rows.map((cells, at) => ({ cells, below: at === rows.length - 1 ? this.#border.light : undefined }));
  }

  /** `repeated` sets it off from the rows above. */
  header(repeated: boolean): Row[] {
    const { columns, spanningHeaders, style } = this.#table;
    const { lines, light, strong, open } = this.#border;
    const dressed = (look: Look): Look => ({
      ...look,
      color: look.color ?? style.headerColor ?? undefined,
      fill: look.fill ?? style.headerFill ?? undefined,
    });
    const opening = open ? { spaceBefore: Number(repeated) } : { above: light };
    const titles: Row = {
      cells: columns.map(({ title, header }) => ({ text: title, look: dressed(header), wraps: true })),
      below: lines.header ? ((lines.rows ? strong : light) ?? 'thin') : undefined,
      bottomAligned: true,
    };
    if (spanningHeaders.length === 0) return [{ ...titles, ...opening }];
    const runs = headerRuns(this.#table);
    const cells = runs.map(({ at, span, title = '' }): Cell => {
      const look = dressed((columns[at] as LaidColumn).header);
      const unruled = { ruleBefore: undefined, ruleAfter: undefined };
      return { text: title, span, wraps: true, look: { ...look, ...unruled, align: 'center', indent: 0 } };
    });
    const below = runs.flatMap(({ span, title }) => Array(span).fill(title === undefined ? undefined : light));
    return [{ cells, below, joined: true, bottomAligned: true, ...opening }, titles];
  }

  groupName({ text, level, column }: GroupLabel): Row {
    const { open, light } = this.#border;
    const spare = this.#grid.spanWidth(0, this.#table.columns.length) - this.#sheet.ink.width(text) - column.indent;
    // The columns were sized without the nesting, so in a frame that gives way before the name wraps.
    const nesting = open || spare < 0 ? 2 * level : Math.min(2 * level, spare);
    const cells = [this.#across(text, { ...column, indent: column.indent + nesting })];
    return open ? { cells } : { cells, above: light, below: light };
  }

  body({ texts, styles, rowLooks }: Pick<RowsBand, 'texts' | 'styles' | 'rowLooks'>, row: number): Row {
    const { columns } = this.#table;
    const { settings, ellipsis } = this.#sheet;
    const own = styles?.[row];
    const cells = visibleCells(columns.length, own).map(({ at, span }): Cell => {
      const look = own?.[at]?.column ?? (columns[at] as LaidColumn);
      return {
        text: texts[row]?.[at] ?? '',
        look,
        span,
        wraps: look.wraps,
        anywhere: settings.wrap === 'character',
        // A number or a date that was cut would read as another.
        clamp: look.wraps && look.maxLines ? { lines: look.maxLines, ellipsis } : undefined,
        markers: this.#markers[at],
        detailAt: own?.[at]?.detailAt,
      };
    });
    const { spaceBefore, spaceAfter } = rowLooks?.[row] ?? {};
    return { cells, above: this.#border.lines.rows ? 'thin' : undefined, spaceBefore, spaceAfter };
  }

  totals({ label, labelSpan, cells, looks, rowLook, index }: Totals, grand: boolean): Row {
    const { open, light, strong, lines } = this.#border;
    const figures = looks.slice(labelSpan).map((blank, at): Cell => {
      const { text = '', column: look = blank } = cells[labelSpan + at] ?? {};
      return { text, look, wraps: look.wraps };
    });
    const first = grand ? strong : open ? cells.map((cell) => cell && light) : light;
    return {
      cells: [{ text: label, span: labelSpan, look: looks[0] as LaidColumn, wraps: true }, ...figures],
      above: index === 0 ? first : lines.rows ? 'thin' : undefined,
      spaceBefore: rowLook?.spaceBefore,
      spaceAfter: rowLook?.spaceAfter,
    };
  }

  footer(text: string): Row {
    const { light } = this.#border;
    return { cells: [this.#across(text, { align: 'left' })], above: light, spaceBefore: light ? 0 : 1 };
  }

  #across(text: string, look: CellLook): Cell {
    const span = this.#table.columns.length;
    const own = this.#grid.spanWidth(0, span);
    const most = (this.#sheet.limit() ?? Number.POSITIVE_INFINITY) - this.#grid.frame(1);
    const room = Math.max(own, Math.min(most, Math.max(own, LEAST_ROOM) + (look.indent ?? 0)));
    return { text, look, span, wraps: true, room: this.#border.open ? room : undefined };
  }
}

function everyMatch(pattern: RegExp | string): RegExp {
  if (typeof pattern === 'string') return new RegExp(pattern.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'g');
  return new RegExp(pattern.source, `${pattern.flags.replace(/[gy]/g, '')}g`);
}
