import { type Align, type FormatContext, type Heading, type Painter, parseMarkdown, spansText } from '../../format.js';
import { PROSE_WIDTH, pad } from '../monospace/lines.js';
import { barLines } from './bars.js';
import { borderOf } from './borders.js';
import { BOLD } from './ink.js';
import { writeMarkdownTable } from './markdown-table.js';
import { blockLines, fieldLines, headingLines } from './prose.js';
import type { TextSettings } from './settings.js';
import { sheetOf } from './sheet.js';
import { TableWriter } from './table.js';

export interface TextHelpers {
  /** Adds text to the output as it is. */
  write(text: string): void;
}

export function textPainter(context: FormatContext<TextSettings>): Painter<TextHelpers> {
  let started = false;
  let joined = false;
  /** The width of the last table. Rules and right-aligned blocks line up with it. */
  let tableWidth: number | undefined;
  /** A heading that waits to see whether a table follows, into whose frame it would go. */
  let held: { heading: Heading; write(): void } | undefined;
  /** The columns that highlights name, with whether a table has had them. */
  const highlighted = new Map<string, boolean>();
  const sheet = () => sheetOf(context);
  const proseWidth = () => sheet().limit() ?? PROSE_WIDTH;
  const edge = () => tableWidth ?? sheet().limit() ?? 72;
  const framesTitles = () => context.settings.titleInside && !borderOf(context.settings).open;

  function release(): void {
    const waiting = held;
    held = undefined;
    waiting?.write();
  }

  /** Blocks are parted by an empty line. */
  function openBlock(): void {
    release();
    if (started && !joined) context.write('\n');
    [started, joined] = [true, false];
  }

  function block(lines: readonly string[], align: Align = 'left'): void {
    openBlock();
    for (const line of lines) context.write(`${pad(line, edge(), align).trimEnd()}\n`);
  }

  return {
    helpers: {
      write(text) {
        release();
        context.write(text);
      },
    },
    heading(heading) {
      const lines = headingLines(heading, proseWidth(), sheet().ink);
      const align = heading.align ?? context.style.heading.align;
      release();
      held = { heading, write: () => block(lines, align) };
      if (!framesTitles()) release();
    },
    text(text, { align, link, tight = false, bold, italic, muted, color }) {
      const lines = sheet().ink.lines(spansText([{ text, link }]), proseWidth(), {
        pen: { bold, italic, muted, color },
      });
      block(lines, align ?? context.style.text.align);
      joined = tight;
    },
    markdown: (source) => block(blockLines(parseMarkdown(source), proseWidth(), sheet().ink)),
    fields(fields, { align }) {
      const right = align === 'right';
      const width = right ? Math.max(edge(), Math.min(40, proseWidth())) : proseWidth();
      block(fieldLines(fields, width, right, sheet().ink));
    },
    image(_image, { alt }) {
      if (alt) block(sheet().ink.lines(`[${alt}]`, proseWidth()));
    },
    rule: () => block(['-'.repeat(edge())]),
    pageBreak() {
      release();
      if (started) context.write('\f');
    },
    async chart(chart) {
      openBlock();
      let count = 0;
      for (const line of barLines(chart, sheet(), context.style)) {
        context.write(`${line.trimEnd()}\n`);
        if (++count % 1000 === 0) await context.pause();
      }
    },
    async table(table) {
      const { border, highlights } = context.settings;
      for (const name of highlights.flatMap(({ column = [] }) => column))
        highlighted.set(name, highlighted.get(name) || table.columns.some((column) => column.name === name));
      const inside = framesTitles() && table.columns.length > 0;
      const title = !inside ? undefined : table.title ? { text: table.title } : held?.heading;
      if (inside && !table.title) held = undefined;
      if (!inside && table.title) block(sheet().ink.lines(table.title, proseWidth(), { pen: BOLD }));
      if (table.columns.length === 0) return;
      openBlock();
      tableWidth = await (border === 'markdown'
        ? writeMarkdownTable(table, sheet())
        : new TableWriter(table, sheet(), title).write());
    },
    end() {
      release();
      for (const [column, found] of highlighted) {
        const message = `A highlight is for the column "${column}", which no table shows. Check its name.`;
        if (!found) context.warn({ code: 'UNUSED_HIGHLIGHT', message, column });
      }
    },
  };
}
