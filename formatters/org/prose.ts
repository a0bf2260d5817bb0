import type { Block, Span } from '../../format.js';
import { PipeGrid } from '../monospace/pipe-grid.js';
import * as org from './escape.js';
import { hline } from './table.js';

/** Markdown as Org. Within a list or a quotation, which a headline would end, a heading is bold text. */
export function blocksSource(blocks: readonly Block[], nested = false): string {
  return blocks.map((block) => blockSource(block, nested)).join('\n\n');
}

function blockSource(block: Block, nested: boolean): string {
  switch (block.kind) {
    case 'paragraph':
      return org.paragraph(spansSource(block.spans));
    case 'heading':
      return nested
        ? org.paragraph(spansSource(block.spans.map((span) => ({ ...span, bold: true }))))
        : org.headline(spansSource(block.spans), block.level);
    case 'code':
      return block.text.replace(/^/gm, ': ');
    case 'rule':
      return '-----';
    case 'quote':
      return `#+BEGIN_QUOTE\n${blocksSource(block.blocks, true)}\n#+END_QUOTE`;
    case 'list':
      return block.items
        .map(({ marker, blocks }) => {
          const bullet = /^\d/.test(marker) ? `${marker} ` : '- ';
          const box = marker.startsWith('[') ? `${marker.toUpperCase()} ` : '';
          return bullet + box + blocksSource(blocks, true).replace(/\n(?=.)/g, `\n${' '.repeat(bullet.length)}`);
        })
        .join('\n');
    case 'table': {
      const lines: string[] = [];
      const grid = new PipeGrid(block.align, (line) => lines.push(line));
      const row = (cells: Span[][]) => grid.row(cells.map((spans) => org.inCell(spansSource(spans))));
      row(block.header);
      grid.rule(hline);
      block.rows.forEach(row);
      grid.flush();
      return lines.join('').trimEnd();
    }
  }
}

function spansSource(spans: readonly Span[]): string {
  return spans
    .map((span) => {
      const verbatim = span.code && /^[^\s~|]([^~|\n]*[^\s~|])?$/.test(span.text);
      const source = verbatim ? `~${span.text}~` : org.inline(span.text, span, spans.length === 1);
      return span.link ? org.link(span.link, source) : source;
    })
    .join('');
}
