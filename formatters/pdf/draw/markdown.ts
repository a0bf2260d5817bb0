import { type Block, breakLongWords, fitWidths, type Span, spansText } from '../../../format.js';
import type { Tag } from '../page/tag.js';
import type { Press } from '../press.js';
import { Columns } from '../table/columns.js';
import { Pager } from '../table/pager.js';
import { Stripes } from '../table/stripes.js';
import type { Ink, Run } from '../text/typesetter.js';
import { flowParagraphs, inkOf, Paragraph } from './paragraph.js';
import { drawHeading, drawRule, headingInk, RULE_COLOR, unlessLeft } from './prose.js';

const CODE_FILL = '#f2f4f7';
const QUOTE_INDENT = 12;

/** Where a block stands within lists and quotes. */
interface Nest {
  readonly indent: number;
  readonly tag: Tag;
  readonly tight: boolean;
  /** The indents at which quotes have their bars. */
  readonly bars: readonly number[];
  /** The markers of list items that wait for their first line. */
  readonly markers: Paragraph[];
}

export function drawMarkdown(press: Press, blocks: readonly Block[]): void {
  drawBlocks(press, blocks, { indent: 0, tag: press.tag, tight: false, bars: [], markers: [] });
}

function runsOf({ style }: Press, spans: readonly Span[], base: Ink): Run[] {
  return spans.map(({ text, bold, italic, strike, link, code }) => ({
    text,
    ink: {
      ...base,
      bold: bold || base.bold,
      italic,
      strike,
      link,
      tabular: code,
      color: link || code ? style.text.accentColor : base.color,
    },
  }));
}

function drawBlocks(press: Press, blocks: readonly Block[], nest: Nest): void {
  for (const block of blocks) {
    // A marker stands beside a line of text, so any other first block gets an empty line for it.
    if (nest.markers.length > 0 && (block.kind === 'heading' || block.kind === 'rule' || block.kind === 'table'))
      drawLines(press, [], nest);
    drawBlock(press, block, nest);
    if (block.kind !== 'heading') press.flow.gap(press.style.text.fontSize * (nest.tight ? 0.2 : 0.6));
  }
  if (nest.markers.length > 0) drawLines(press, [], nest);
}

function drawBlock(press: Press, block: Block, nest: Nest): void {
  const ink = inkOf(press.style, { muted: nest.bars.length > 0 });
  if (block.kind === 'paragraph') drawLines(press, runsOf(press, block.spans, ink), nest);
  else if (block.kind === 'code') drawLines(press, [{ text: block.text, ink: { ...ink, tabular: true } }], nest, true);
  else if (block.kind === 'rule') drawRule(press);
  else if (block.kind === 'list') drawList(press, block.items, nest, ink);
  else if (block.kind === 'table') drawTable(press, block);
  else if (block.kind === 'heading') {
    const runs = runsOf(press, block.spans, headingInk(press, block.level));
    drawHeading(press, { text: spansText(block.spans), level: block.level }, runs);
  } else {
    const inner = {
      indent: indented(press, nest, QUOTE_INDENT),
      tag: nest.tag.child('BlockQuote'),
      bars: [...nest.bars, nest.indent],
    };
    drawBlocks(press, block.blocks, { ...nest, ...inner });
  }
}

/** However deep the nesting, half of the width stays for the text. */
const indented = ({ flow }: Press, { indent }: Nest, more: number) => Math.min(indent + more, flow.width / 2);

function drawLines(press: Press, runs: readonly Run[], { indent, tag, bars, markers }: Nest, code = false): void {
  const { flow, canvas, style } = press;
  const [x, width, inset] = [flow.left + indent, flow.width - indent, code ? 6 : 0];
  const slot = {
    x: x + inset,
    width: width - 2 * inset,
    align: code || indent > 0 ? ('left' as const) : unlessLeft(style.text.align),
  };
  flowParagraphs(
    press,
    [...markers.splice(0), new Paragraph(press, runs, slot, tag.child(code ? 'Code' : 'P'))],
    (top, height) => {
      if (code) canvas.operators.fillRect(x, top, width, height + 0.2, CODE_FILL);
      for (const bar of bars) canvas.operators.fillRect(flow.left + bar, top, 2, height + 0.2, RULE_COLOR);
    },
  );
}

function drawList(press: Press, items: Extract<Block, { kind: 'list' }>['items'], nest: Nest, ink: Ink): void {
  const list = nest.tag.child('L');
  const width = items.reduce((most, { marker }) => Math.max(most, press.typesetter.width(marker, ink)), ink.size * 0.8);
  for (const { marker, blocks } of items) {
    const item = list.child('LI');
    const slot = { x: press.flow.left + nest.indent, width, align: 'right' as const };
    nest.markers.push(new Paragraph(press, [{ text: marker, ink }], slot, item.child('Lbl')));
    drawBlocks(press, blocks, {
      ...nest,
      indent: indented(press, nest, width + ink.size * 0.6),
      tag: item.child('LBody'),
      tight: true,
    });
  }
}

function drawTable(press: Press, { header, rows, align }: Extract<Block, { kind: 'table' }>): void {
  const { flow, typesetter, style } = press;
  const ink = inkOf(style, { fontSize: style.table.fontSize });
  const bold = { ...ink, bold: true };
  const padding = Math.min(2 * style.table.padding[1], flow.width / align.length / 3);
  const widest = (at: number, measure: 'width' | 'wordWidth') =>
    [header, ...rows].reduce(
      (most, cells) => Math.max(most, typesetter[measure]((cells[at] ?? []).map((span) => span.text).join(''), bold)),
      0,
    ) + padding;
  const extents = align.map((_, at) => ({ min: widest(at, 'wordWidth'), max: widest(at, 'width') }));
  const widths = fitWidths(
    breakLongWords(
      extents,
      align.map(() => ({ wraps: true, width: undefined })),
      flow.width / align.length,
    ),
    flow.width,
  );
  const columns = new Columns([{ indexes: align.map((_, at) => at), widths }], flow.left, ink.size, [
    style.table.padding[0],
    padding / 2,
  ]);
  const stripes = new Stripes(press, columns, style.table);
  const cells = (row: Span[][], base: Ink) =>
    row.map((spans, at) => ({
      at,
      runs: runsOf(press, spans, base),
      ink: base,
      align: align[at] ?? 'left',
      wraps: true,
    }));
  const pager = new Pager(press, stripes, {
    header: stripes.header([cells(header, { ...bold, color: style.table.headerColor ?? bold.color })]),
  });
  flow.gap(style.text.fontSize * 0.6);
  for (const row of rows) pager.add(stripes.body(cells(row, ink)));
  pager.finish();
  flow.gap(style.text.fontSize * 1.2);
}
