import {
  type CellStyle,
  type FormatContext,
  headerRuns,
  type LaidColumn,
  type LaidTable,
  type Look,
  type RowLook,
} from '../../format.js';
import type { Blocks } from '../monospace/blocks.js';
import { firstLines } from '../monospace/lines.js';
import { PipeGrid } from '../monospace/pipe-grid.js';
import * as org from './escape.js';

export const hline = (widths: readonly number[]) => `|${widths.map((width) => '-'.repeat(width + 2)).join('+')}|`;

/** A rule runs across the whole table, so any cell that asks for one decides. */
function ruled(looks: readonly Look[], side: 'ruleBefore' | 'ruleAfter', otherwise: boolean): boolean {
  const wishes = looks.flatMap((look) => look[side] ?? []);
  return wishes.length > 0 ? wishes.some((weight) => weight !== 'none') : otherwise;
}

export async function writeTable(table: LaidTable, blocks: Blocks, context: FormatContext): Promise<void> {
  const { columns } = table;
  const grid = new PipeGrid(
    columns.map(({ align }) => align),
    context.write,
  );
  const bodyText = bodyTexts(context);
  let open = false;
  /** Whether the table that is open has no row yet. */
  let fresh = true;
  /** What is owed between the last row and the next. */
  let [rule, gap, parted] = [false, false, false];

  function start(titled: boolean): void {
    grid.flush();
    blocks.open();
    if (table.title) context.write(`#+CAPTION: ${org.cell(table.title)}\n`);
    if (titled) for (const line of headerLines(table)) grid.row(line);
    if (columns.some(({ align, width }) => align !== 'left' || width !== undefined))
      grid.row(columns.map(({ align, width }) => `<${align[0]}${width ?? ''}>`));
    // It is this rule that makes the lines above it a header.
    if (titled) grid.rule(hline);
    [open, fresh] = [true, true];
  }

  function row(texts: readonly string[], looks: readonly LaidColumn[], rowLook?: RowLook, opens = false): void {
    if (!open) start(false);
    if (!fresh && (gap || rowLook?.spaceBefore)) grid.row([]);
    if (!fresh && ruled(looks, 'ruleBefore', rule || parted || opens)) grid.rule(hline);
    grid.row(looks.map((look, at) => cell(texts[at] ?? '', look)));
    [rule, gap] = [ruled(looks, 'ruleAfter', false), Boolean(rowLook?.spaceAfter)];
    [fresh, parted] = [false, false];
  }

  for await (const band of table.bands) {
    switch (band.kind) {
      case 'header':
        start(true);
        break;
      case 'groupHeader': {
        const { text, column, level, columnIndex } = band.group;
        if (columnIndex !== undefined) break;
        if (table.inlineHeader) {
          grid.flush();
          blocks.add(org.paragraph(org.inline(text, column)));
          open = false;
        } else row([text], [{ ...column, indent: column.indent + 2 * level }]);
        break;
      }
      case 'rows':
        band.texts.forEach((texts, index) => {
          const looks = columns.map((column, at) => band.styles?.[index]?.[at]?.column ?? column);
          const cells = looks.map((look, at) => bodyText(texts[at] as string, look, band.styles?.[index]?.[at]));
          row(cells, looks, band.rowLooks?.[index]);
        });
        break;
      case 'groupTotal':
      case 'total': {
        const texts = band.cells.map((each, at) => (at === 0 ? band.label : (each?.text ?? '')));
        row(texts, band.looks, band.rowLook, band.kind === 'total' && band.index === 0);
        break;
      }
      case 'groupEnd':
        parted = true;
    }
    if (table.live) grid.flush();
  }
  if (rule) grid.rule(hline);
  grid.flush();
}

function headerLines(table: LaidTable): string[][] {
  const titles = table.columns.map(({ title, header }) => org.cell(title, { ...header, bold: false }));
  if (table.spanningHeaders.length === 0) return [titles];
  const above = headerRuns(table).flatMap(({ title = '', span }) => Array<string>(span).fill(org.cell(title)));
  return [above, titles];
}

/** Org trims a cell, so an indent is written as the entity for that many spaces, which holds at most 20. */
function cell(text: string, look: LaidColumn): string {
  const source = org.cell(text, look);
  return source === '' || look.indent === 0 || look.align === 'right'
    ? source
    : `\\_${' '.repeat(Math.min(look.indent, 20))}${source}`;
}

/** Returns a function that gives a body cell's text, and warns once a column of the line breaks that it loses. */
function bodyTexts({ style, warn }: FormatContext): (text: string, column: LaidColumn, own?: CellStyle) => string {
  const warned = new Set<string>();
  return (given, { name, maxLines }, own) => {
    const at = own?.detailAt;
    const text = firstLines(
      at ? `${given.slice(0, at - 1)} – ${given.slice(at)}` : given,
      maxLines,
      style.labels.ellipsis,
    );
    if (/[\r\n\u2028\u2029]/.test(text) && !warned.has(name)) {
      warned.add(name);
      const message = `A cell of an Org table has one line, so line breaks in the column "${name}" became spaces. Give it a \`format\` function to choose another mark.`;
      warn({ code: 'LINES_JOINED', message, column: name });
    }
    return text;
  };
}
