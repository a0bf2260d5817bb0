import {
  type Band,
  type FormatContext,
  type GroupLabel,
  type LaidTable,
  type RowsBand,
  TallypressError,
  type Totals,
} from '../../../format.js';
import type { Book } from '../book.js';
import type { Outline } from '../cells.js';
import type { XlsxSettings } from '../settings.js';
import { MOST_COLUMNS } from '../sheet.js';
import { arrange } from './arrangement.js';
import { Flow, type FlowParts } from './flow.js';
import { Lines } from './lines.js';
import { Subtotals } from './subtotals.js';
import { Wardrobe } from './wardrobe.js';
import { columnWidths, withButtons } from './widths.js';

/** What a header or a total may need: its own rows, and one to part it from a filter. */
const ROOM = 3;

export async function writeTable(table: LaidTable, book: Book, context: FormatContext<XlsxSettings>): Promise<void> {
  const { style, settings } = context;
  if (table.columns.length > MOST_COLUMNS) {
    const message = `The table has ${table.columns.length} columns, and a workbook holds ${MOST_COLUMNS} at most.`;
    throw new TallypressError('LIMIT_EXCEEDED', message);
  }
  const widths = await columnWidths(table, style);
  const { arrangement, bands } = await arrange(table, settings);
  const wardrobe = new Wardrobe(table, style, book.looks);
  const lines = new Lines(table, style, wardrobe);
  lines.widths = arrangement.filter ? withButtons(table, widths) : widths;
  const subtotals = new Subtotals(
    lines.plain[0].map(({ column: { type, scale }, notation }) => ({ type, scale, per: notation.unit })),
  );
  const showHeader = table.style.showHeader && table.columns.length > 0;
  const painter = new BandPainter(table, { book, settings, arrangement, lines, wardrobe, subtotals, showHeader });
  for await (const band of bands) await painter.paint(band);
  await painter.end();
}

/**
 * Decides where each band goes. When groups have sheets of their own, the sheet on which the table began
 * becomes their summary: each group's totals, and the grand total.
 */
class BandPainter {
  readonly #home: Flow;
  #flow: Flow;
  /** How many groups are open. */
  #depth = 0;
  #gap = false;
  #summarised = false;

  constructor(
    private readonly table: LaidTable,
    private readonly parts: FlowParts,
  ) {
    this.#home = this.#flow = new Flow(parts, parts.arrangement.sheets);
  }

  async paint(band: Band): Promise<void> {
    const { arrangement, subtotals } = this.parts;
    switch (band.kind) {
      case 'header':
        if (arrangement.sheets && this.#depth === 0) return;
        await this.#flow.makeRoom(ROOM);
        return this.#flow.header(arrangement.outline(this.#depth));
      case 'groupHeader':
        return this.#openGroup(band.group, band.newPage);
      case 'rows':
        return this.#body(band);
      case 'groupTotal': {
        const outline = arrangement.outline(band.group.level, band.index === 0 && arrangement.summaryBelow);
        await this.#totals(this.#flow, band, false, outline);
        if (arrangement.sheets && band.group.level === 0) await this.#totals(this.#summary(), band, false);
        return;
      }
      case 'groupEnd':
        subtotals.close();
        this.#depth--;
        this.#gap ||= band.gap;
        if (arrangement.sheets && this.#depth === 0) await this.#flow.end();
        return;
      case 'total':
        return this.#totals(arrangement.sheets ? this.#summary() : this.#flow, band, true);
    }
  }

  async end(): Promise<void> {
    const { book, arrangement } = this.parts;
    await this.#home.end();
    if (!arrangement.sheets) return;
    const { sheet } = this.#home;
    if (sheet.lastRow > 0) return book.resume(sheet);
    book.workbook.removeWorksheet(sheet.worksheet.id);
    book.endSheet();
  }

  #summary(): Flow {
    if (!this.#summarised && this.parts.showHeader) this.#home.header();
    this.#summarised = true;
    return this.#home;
  }

  async #openGroup(group: GroupLabel, newPage: boolean): Promise<void> {
    const { arrangement, book, lines, subtotals, showHeader } = this.parts;
    const apart = arrangement.sheets && group.level === 0;
    if (apart) {
      book.addSheet(group.text);
      this.#flow = new Flow(this.parts);
    } else if (newPage) await this.#flow.breakPage();
    else if (this.#gap) this.#flow.space(1);
    this.#gap = false;
    this.#depth++;
    subtotals.open();
    lines.openGroup(group);
    if (apart || group.columnIndex === undefined) {
      await this.#flow.makeRoom(ROOM);
      this.#flow.line({
        ...lines.groupName(group),
        outline: arrangement.outline(group.level, !arrangement.summaryBelow),
      });
    }
    if (apart && showHeader && !this.table.inlineHeader) this.#flow.header();
  }

  async #body(band: RowsBand): Promise<void> {
    const { lines, subtotals, arrangement } = this.parts;
    const { rows, censuses } = lines.body(band, arrangement.outline(this.#depth));
    subtotals.count(censuses);
    const flow = this.#flow;
    // A row that totals leave out is a total itself, and must not be sorted among the others.
    const sortable = !band.rowLooks?.some((look) => look?.counted === false);
    let from = 0;
    for (const [at, look] of band.rowLooks?.entries() ?? []) {
      if (!look || look.spaceBefore + look.spaceAfter === 0) continue;
      await flow.body(rows.slice(from, at), sortable);
      flow.space(look.spaceBefore);
      await flow.body(rows.slice(at, at + 1), sortable);
      flow.space(look.spaceAfter);
      from = at + 1;
    }
    await flow.body(from === 0 ? rows : rows.slice(from), sortable);
  }

  async #totals(flow: Flow, totals: Totals, grand: boolean, outline?: Outline): Promise<void> {
    const { lines, subtotals, settings } = this.parts;
    const live = settings.formulas && totals.ofShownRows;
    flow.space(totals.rowLook?.spaceBefore ?? 0);
    await flow.makeRoom(ROOM);
    const row = lines.totals(totals, grand, (cell, at, per) =>
      live ? subtotals.formula(cell, at, per, flow.sheet) : undefined,
    );
    flow.line({ ...row, outline });
    flow.space(totals.rowLook?.spaceAfter ?? 0);
  }
}
