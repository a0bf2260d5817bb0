import { type Block, type Field, type Heading, spansText } from '../../format.js';
import { Grid, ruler } from './grid.js';
import { pad, widthOf, wrap } from './lines.js';

export function headingLines(
  { text, level, subtitle }: Pick<Heading, 'text' | 'level' | 'subtitle'>,
  width: number,
): string[] {
  const lines = wrap(text, width);
  const underline = level === 3 ? [] : [(level === 1 ? '=' : '-').repeat(Math.max(...lines.map(widthOf)))];
  return [...lines, ...underline, ...(subtitle ? wrap(subtitle, width) : [])];
}

export function fieldLines(fields: readonly Field[], width: number, right: boolean): string[] {
  const labels = Math.max(...fields.map(({ label }) => ruler.line(label, false)));
  const values = Math.max(...fields.map(({ text }) => ruler.line(text, false)));
  const columns = [
    { align: 'left' as const, wraps: true, width: undefined },
    { align: right ? ('right' as const) : ('left' as const), wraps: true, width: undefined },
  ];
  const figures = Math.max(0, ...fields.map(({ text, type }) => (type === 'text' ? 0 : ruler.line(text, false))));
  const extents = [
    { min: Math.min(labels, 12), max: labels },
    { min: Math.max(figures, Math.min(values, 12)), max: values },
  ];
  const grid = new Grid(columns, extents, width);
  const lines = fields.flatMap(({ label, text, type }) =>
    grid
      .row([{ text: label }, { text, wraps: type === 'text' }])
      .slice(0, -1)
      .split('\n'),
  );
  return right ? lines.map((line) => ' '.repeat(Math.max(0, width - grid.width)) + line) : lines;
}

/** Markdown as plain text: emphasis is dropped, and structure is kept. */
export function blockLines(blocks: readonly Block[], width: number, tight = false): string[] {
  return blocks.flatMap((block, at) => [...(at > 0 && !tight ? [''] : []), ...oneBlock(block, Math.max(width, 10))]);
}

function oneBlock(block: Block, width: number): string[] {
  switch (block.kind) {
    case 'paragraph':
      return wrap(spansText(block.spans), width);
    case 'heading':
      return headingLines({ text: spansText(block.spans), level: block.level }, width);
    case 'code':
      return wrap(block.text, width - 4).map((line) => `    ${line}`);
    case 'rule':
      return ['-'.repeat(width)];
    case 'quote':
      return blockLines(block.blocks, width - 2).map((line) => `> ${line}`);
    case 'list': {
      const indent = Math.max(...block.items.map(({ marker }) => marker.length)) + 1;
      return block.items.flatMap(({ marker, blocks }) =>
        blockLines(blocks, width - indent, true).map((line, at) => pad(at === 0 ? marker : '', indent, 'left') + line),
      );
    }
    case 'table': {
      const [header = [], ...rows] = [block.header, ...block.rows].map((cells) => cells.map(spansText));
      const widest = (at: number, measure: typeof ruler.line) =>
        Math.max(...[header, ...rows].map((cells) => measure(cells[at] ?? '', false)));
      const columns = block.align.map((align) => ({ align, wraps: true, width: undefined }));
      const grid = new Grid(
        columns,
        columns.map((_, at) => ({ min: widest(at, ruler.word), max: widest(at, ruler.line) })),
        width,
      );
      return (grid.plainRow(header) + grid.rule('-') + rows.map((cells) => grid.plainRow(cells)).join(''))
        .slice(0, -1)
        .split('\n');
    }
  }
}
