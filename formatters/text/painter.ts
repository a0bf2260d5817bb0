import { type Align, type FormatContext, type Painter, parseMarkdown, spansText } from '../../format.js';
import type { TextSettings } from './index.js';
import { pad, wrap } from './lines.js';
import { blockLines, fieldLines, headingLines } from './prose.js';
import { writeTable } from './table.js';

export interface TextHelpers {
  /** Adds text to the output as it is. */
  write(text: string): void;
}

const PROSE_WIDTH = 100;

export function textPainter(context: FormatContext<TextSettings>): Painter<TextHelpers> {
  let started = false;
  let joined = false;
  /** The width of the last table. Rules and right-aligned blocks line up with it. */
  let tableWidth: number | undefined;
  const proseWidth = () => context.settings.width ?? PROSE_WIDTH;
  const edge = () => tableWidth ?? context.settings.width ?? 72;

  /** Blocks are parted by an empty line. */
  function openBlock(): void {
    if (started && !joined) context.write('\n');
    [started, joined] = [true, false];
  }

  function block(lines: readonly string[], align: Align = 'left'): void {
    openBlock();
    for (const line of lines) context.write(`${pad(line, edge(), align).trimEnd()}\n`);
  }

  return {
    helpers: { write: (text) => context.write(text) },
    heading: (heading) => block(headingLines(heading, proseWidth()), heading.align ?? context.style.heading.align),
    text(text, { align, link, tight = false }) {
      block(wrap(spansText([{ text, link }]), proseWidth()), align ?? context.style.text.align);
      joined = tight;
    },
    markdown: (source) => block(blockLines(parseMarkdown(source), proseWidth())),
    fields: (fields, { align }) =>
      block(
        align === 'right' ? fieldLines(fields, Math.max(edge(), 40), true) : fieldLines(fields, proseWidth(), false),
      ),
    image(_image, { alt }) {
      if (alt) block(wrap(`[${alt}]`, proseWidth()));
    },
    rule: () => block(['-'.repeat(edge())]),
    pageBreak() {
      if (started) context.write('\f');
    },
    async table(table) {
      if (table.title) block(wrap(table.title, proseWidth()));
      if (table.columns.length === 0) return;
      openBlock();
      tableWidth = await writeTable(table, context.settings.width, context.write);
    },
  };
}
