import { type Block, type Field, type Heading, spansText } from '../../format.js';
import { pad, widest } from '../monospace/lines.js';
import type { Cell } from './grid.js';
import { BOLD, type Ink } from './ink.js';
import { extentsOf, Listing } from './listing.js';

export function headingLines({ text, level, subtitle, color }: Heading, width: number, ink: Ink): string[] {
  const lines = ink.lines(text, width, { pen: { ...BOLD, color } });
  const underline = level === 3 ? [] : [(level === 1 ? '=' : '-').repeat(widest(lines))];
  return [...lines, ...underline, ...(subtitle ? ink.lines(subtitle, width, { pen: { muted: true } }) : [])];
}

export function fieldLines(fields: readonly Field[], width: number, right: boolean, ink: Ink): string[] {
  const labels = Math.max(...fields.map(({ label }) => ink.width(label)));
  const values = Math.max(...fields.map(({ text }) => ink.width(text)));
  const figures = Math.max(0, ...fields.map(({ text, type }) => (type === 'text' ? 0 : ink.width(text))));
  const extents = [
    { min: Math.min(labels, 12), max: labels },
    { min: Math.max(figures, Math.min(values, 12)), max: values },
  ];
  const listing = new Listing(ink, extents, [true, figures === 0], width);
  const lines = fields.flatMap(({ label, text, type, bold }) =>
    listing.lines([
      { text: label, wraps: true, look: { align: 'left', bold } },
      { text, wraps: type === 'text', look: { align: right ? 'right' : 'left', bold } },
    ]),
  );
  return right ? lines.map((line) => ' '.repeat(Math.max(0, width - listing.grid.width)) + line) : lines;
}

/** Markdown as plain text: emphasis is dropped, and structure is kept. */
export function blockLines(blocks: readonly Block[], width: number, ink: Ink, tight = false): string[] {
  return blocks.flatMap((block, at) => [
    ...(at > 0 && !tight ? [''] : []),
    ...oneBlock(block, Math.max(width, 10), ink),
  ]);
}

function oneBlock(block: Block, width: number, ink: Ink): string[] {
  switch (block.kind) {
    case 'paragraph':
      return ink.lines(spansText(block.spans), width);
    case 'heading':
      return headingLines({ text: spansText(block.spans), level: block.level }, width, ink);
    case 'code':
      return ink.lines(block.text, width - 4).map((line) => `    ${line}`);
    case 'rule':
      return ['-'.repeat(width)];
    case 'quote':
      return blockLines(block.blocks, width - 2, ink).map((line) => `> ${line}`);
    case 'list': {
      const indent = Math.max(...block.items.map(({ marker }) => marker.length)) + 1;
      return block.items.flatMap(({ marker, blocks }) =>
        blockLines(blocks, width - indent, ink, true).map(
          (line, at) => pad(at === 0 ? marker : '', indent, 'left') + line,
        ),
      );
    }
    case 'table': {
      const rows = [block.header, ...block.rows].map((cells, row) =>
        block.align.map(
          (align, at): Cell => ({ text: spansText(cells[at] ?? []), wraps: true, look: { align, bold: row === 0 } }),
        ),
      );
      const listing = new Listing(
        ink,
        extentsOf(rows, ink),
        block.align.map(() => true),
        width,
      );
      const [header = [], ...body] = rows.map((cells) => listing.lines(cells));
      return [...header, listing.grid.rule(block.align.map(() => 'thin')).trimEnd(), ...body.flat()];
    }
  }
}
