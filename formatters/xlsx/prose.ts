import {
  type Block,
  type Field,
  type Heading,
  type Span,
  type Style,
  spansText,
  type TextOptions,
} from '../../format.js';
import type { Book } from './book.js';
import { cellText } from './cells.js';
import { type CellLook, fontOf, hairline, type LookOptions, sheetSize } from './looks.js';
import { notationOf } from './notation/notation.js';
import { ruler } from './table/widths.js';

/** Writes all that is not a table: a row for each paragraph, and one for each field. */
export class SheetProse {
  constructor(
    private readonly book: Book,
    private readonly style: Style,
  ) {}

  heading({ text, level, subtitle, color, align }: Heading): void {
    const { heading, text: body } = this.style;
    const size = level === 1 ? heading.fontSize * 0.85 : body.fontSize * (level === 2 ? 1.15 : 1);
    this.#paragraph(text, { size, bold: heading.bold, color: color ?? heading.color, align: align ?? heading.align });
    if (subtitle) this.text(subtitle, { muted: true, align: align ?? heading.align });
  }

  text(text: string, { fontSize, muted, color, align, link, ...face }: TextOptions): void {
    const body = this.style.text;
    const options = { size: fontSize ?? body.fontSize * 0.9, ...face, align: align ?? body.align };
    const row = this.#paragraph(text, {
      ...options,
      color: color ?? (link ? body.accentColor : muted ? body.mutedColor : undefined),
    });
    if (link) this.book.sheet.worksheet.getCell(row, 1).value = { text: cellText(text), hyperlink: link };
  }

  fields(fields: readonly Field[], right: boolean): void {
    const { sheet, sealed } = this.book;
    const valueAt = right ? Math.max(1, sheet.tableColumns - 1) : 1;
    for (const field of fields) {
      const { label, value, text, bold, type } = field;
      const base = { size: this.style.table.fontSize, bold };
      const labelLook = this.#look({
        ...base,
        color: bold ? undefined : this.style.text.mutedColor,
        align: right ? 'right' : 'left',
      });
      const notation = notationOf(field, this.style);
      const cell = notation.cell(value);
      const numFmt = (typeof cell === 'number' && notation.codeFor?.(cell)) || notation.code;
      const valueLook = this.#look({
        ...base,
        numFmt,
        align: right ? 'right' : 'left',
        overflow: type === 'text' ? 'wrap' : 'shrink',
      });
      const lead = Array.from({ length: valueAt - 1 }, () => null);
      const row = sheet.add({
        values: [...lead, label, cell ?? text],
        looks: [...lead.map(() => undefined), labelLook, valueLook],
      });
      if (type === 'text' && !right) sheet.flow(row, valueAt, text, sheetSize(base.size));
      else if (!sealed) sheet.widen(valueAt, ruler.line(text, bold) + ruler.gap);
      if (!sealed && valueAt === 1) sheet.widen(0, ruler.line(label, bold) + ruler.gap);
    }
  }

  rule(): void {
    const values = Array.from({ length: Math.max(this.book.sheet.tableColumns, 4) }, () => null);
    const line = this.#look({ size: this.style.table.fontSize, below: hairline(this.style.text.mutedColor) });
    this.book.sheet.add({ values, looks: values.map(() => line), height: 6 });
  }

  blocks(blocks: readonly Block[], indent = 0, marker = ''): void {
    blocks.forEach((block, at) => {
      const lead = at === 0 ? marker : '';
      if (block.kind === 'paragraph') this.#spans([{ text: lead }, ...block.spans], indent);
      else if (block.kind === 'heading') this.heading({ text: lead + spansText(block.spans), level: block.level });
      else if (block.kind === 'code') this.#spans([{ text: lead + block.text }], indent + 1);
      else if (block.kind === 'quote') this.blocks(block.blocks, indent + 1, lead);
      else if (block.kind === 'list')
        for (const item of block.items) this.blocks(item.blocks, indent + 1, `${item.marker} `);
      else if (block.kind === 'rule') this.rule();
      else this.#grid(block);
    });
  }

  #grid({ header, rows, align }: Extract<Block, { kind: 'table' }>): void {
    const { fontSize: size, ruleColor, lineColor } = this.style.table;
    for (const cells of [header, ...rows]) {
      const [bold, values] = [cells === header, cells.map(spansText)];
      const looks = align.map((side) =>
        this.#look({ size, bold, align: side, overflow: 'wrap', below: hairline(bold ? ruleColor : lineColor) }),
      );
      this.book.sheet.add({ values, looks });
      if (!this.book.sealed)
        for (const [at, text] of values.entries())
          this.book.sheet.widen(at, Math.min(40, ruler.line(text, bold)) + ruler.gap);
    }
  }

  #spans(spans: readonly Span[], indent: number): void {
    const size = this.style.text.fontSize * 0.9;
    const row = this.#paragraph(spansText(spans), { size, indent });
    if (!spans.some(({ bold, italic, strike }) => bold || italic || strike)) return;
    const richText = spans
      .filter(({ text }) => text !== '')
      .map((span) => ({
        text: cellText(spansText([span])),
        font: { ...fontOf(this.style, { ...span, size }), ...(span.strike && { strike: true }) },
      }));
    this.book.sheet.worksheet.getCell(row, 1).value = { richText };
  }

  #look(options: LookOptions): CellLook {
    return this.book.looks.of(this.style, options);
  }

  #paragraph(text: string, options: LookOptions): number {
    const { sheet } = this.book;
    const row = sheet.add({ values: [text], looks: [this.#look({ ...options, overflow: 'wrap', numFmt: '@' })] });
    sheet.flow(row, 0, text, sheetSize(options.size));
    return row;
  }
}
