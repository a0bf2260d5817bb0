import { type Band, type Extent, type LaidColumn, type LaidTable, visibleCells } from '../../format.js';
import { pad, widthOf } from '../monospace/lines.js';
import type { Sheet } from './sheet.js';
import { sum } from './widths.js';

/**
 * Writes a table as GitHub reads one, and gives its width. There a row is one line and a cell one column, under
 * a single header, so nothing wraps or spans. A cell that is too wide takes the spare room of those after it.
 */
export async function writeMarkdownTable(table: LaidTable, { ink, settings, write }: Sheet): Promise<number> {
  const { columns, spanningHeaders, style } = table;
  const escaped = (text: string) =>
    ink
      .shown(text)
      .replace(/[\\|`*_~<[\]&]/g, '\\$&')
      .replaceAll('\n', '<br>');
  const measure = (text: string) => widthOf(escaped(text));
  const extents = await table.measure({ gap: 3, line: measure, word: measure });
  const titles = columns.map(({ title }, at) => {
    const over = spanningHeaders.find(({ start, span }) => at >= start && at < start + span);
    return !style.showHeader ? '' : over ? `${over.title}: ${title}` : title;
  });
  const widths = titles.map((title, at) => Math.max(3, measure(title), (extents[at] as Extent).max));
  const line = (texts: readonly (string | undefined)[]) => {
    let owed = 0;
    const cells = columns.map(({ align }, at) => {
      const text = escaped(texts[at] ?? '');
      const room = (widths[at] as number) - owed;
      owed = Math.max(0, widthOf(text) - room);
      return pad(text, room, align);
    });
    return `| ${cells.join(' | ')} |\n`;
  };
  const dashes = ({ align }: LaidColumn, at: number) =>
    (align === 'center' ? ':' : '-') + '-'.repeat(widths[at] as number) + (align === 'left' ? '-' : ':');

  write(`${line(titles)}|${columns.map(dashes).join('|')}|\n`);
  for await (const band of table.bands) write(textsOf(band).map(line).join(''));
  if (settings.footer) write(`\n${escaped(settings.footer)}\n`);
  return sum(widths) + 3 * columns.length + 1;
}

function textsOf(band: Band): readonly (readonly (string | undefined)[])[] {
  if (band.kind === 'groupHeader') return band.group.columnIndex === undefined ? [[band.group.text]] : [];
  if (band.kind === 'total' || band.kind === 'groupTotal')
    return [band.cells.map((cell, at) => (at === 0 ? band.label : cell?.text))];
  if (band.kind !== 'rows') return [];
  return band.texts.map((texts, row) => {
    const shown: string[] = [];
    for (const { at } of visibleCells(texts.length, band.styles?.[row])) shown[at] = texts[at] as string;
    return shown;
  });
}
