import type { Align, FormatContext, LaidColumn, LaidTable, RowLook } from '../../format.js';
import type { Blocks } from '../monospace/blocks.js';
import { firstLines } from '../monospace/lines.js';
import { PipeGrid } from '../monospace/pipe-grid.js';
import * as md from './escape.js';

/** Paints a table band by band. Totals, number formats and styles are settled by then. */
export async function writeTable(table: LaidTable, blocks: Blocks, { write, style }: FormatContext): Promise<void> {
  const { columns } = table;
  const aligns = columns.map(({ align }) => align);
  const grid = new PipeGrid(aligns, write);
  let open = false;
  let gap = false;

  function start(titles: readonly string[]): void {
    grid.flush();
    blocks.open();
    grid.row(titles);
    grid.rule((widths) => `| ${aligns.map((align, at) => dashes(align, widths[at] as number)).join(' | ')} |`);
    [open, gap] = [true, false];
  }

  function row(cells: readonly string[], look?: RowLook): void {
    // A table must have a header, if only an empty one.
    if (!open) start([]);
    else if (gap || look?.spaceBefore) grid.row([]);
    grid.row(cells);
    gap = Boolean(look?.spaceAfter);
  }

  for await (const band of table.bands) {
    switch (band.kind) {
      case 'header':
        start(columns.map((column, at) => title(column, at, table)));
        break;
      case 'groupHeader': {
        const { text, column, level, columnIndex } = band.group;
        if (columnIndex !== undefined) break;
        if (table.inlineHeader) {
          grid.flush();
          blocks.add(md.line(text, column));
          open = false;
        } else row([cell(text, { ...column, indent: column.indent + 2 * level })]);
        break;
      }
      case 'rows':
        band.texts.forEach((texts, index) => {
          const cells = columns.map((column, at) => {
            const look = band.styles?.[index]?.[at]?.column ?? column;
            return cell(firstLines(texts[at] as string, look.maxLines, style.labels.ellipsis), look);
          });
          row(cells, band.rowLooks?.[index]);
        });
        break;
      case 'groupTotal':
      case 'total':
        row(
          band.looks.map((look, at) => cell(at === 0 ? band.label : (band.cells[at]?.text ?? ''), look)),
          band.rowLook,
        );
        break;
      case 'groupEnd':
        gap ||= band.gap;
    }
    if (table.live) grid.flush();
  }
  grid.flush();
}

function cell(text: string, look: LaidColumn): string {
  const source = md.inline(text, look);
  const indent = text === '' ? '' : '&nbsp;'.repeat(look.indent);
  return look.align === 'right' ? source + indent : indent + source;
}

/** No cell can span, so a spanning header stands above each of its columns. A header is bold of itself. */
function title({ title, header }: LaidColumn, at: number, { spanningHeaders }: LaidTable): string {
  const above = spanningHeaders.find(({ start, span }) => at >= start && at < start + span);
  return md.inline(above ? `${above.title}\n${title}` : title, { ...header, bold: false });
}

function dashes(align: Align, width: number): string {
  return `${align === 'right' ? '-' : ':'}${'-'.repeat(width - 2)}${align === 'left' ? '-' : ':'}`;
}
