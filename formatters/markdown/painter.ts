import type { FormatContext, Painter } from '../../format.js';
import { Blocks } from '../monospace/blocks.js';
import * as md from './escape.js';
import { writeTable } from './table.js';

export interface MarkdownHelpers {
  /** Adds text to the output as it is. */
  write(text: string): void;
}

/** Two spaces at the end of a line break it without ending the paragraph. */
const BREAK = '  ';

/** One method for each word of `f`. Every string but the source given to `markdown` is plain text, to be escaped. */
export function markdownPainter(context: FormatContext): Painter<MarkdownHelpers> {
  const blocks = new Blocks(context.write, '<div style="break-after: page"></div>');

  return {
    helpers: { write: (text) => context.write(text) },

    heading({ text, level, subtitle = '' }) {
      blocks.add(md.heading(text, level));
      blocks.add(md.line(subtitle));
    },

    text(text, { link, tight = false, ...emphasis }) {
      const source = link ? md.link(md.inline(text, emphasis), link) : md.line(text, emphasis);
      blocks.paragraph(tight ? source + BREAK : source, tight);
    },

    markdown: (source) => blocks.add(source.trimEnd()),

    fields(fields) {
      const lines = fields.map(({ label, text, bold }) => md.line(`${label}: ${text}`.trimEnd(), { bold }));
      blocks.add(lines.join(`${BREAK}\n`));
    },

    image({ type, bytes }, { alt = '' }) {
      const address = `data:image/${type === 'svg' ? 'svg+xml' : type};base64,${bytes.toString('base64')}`;
      blocks.add(`!${md.link(md.inline(alt), address)}`);
    },

    rule: () => blocks.add('---'),

    pageBreak: () => blocks.pageBreak(),

    async table(table) {
      blocks.add(md.line(table.title ?? '', { bold: true }));
      if (table.columns.length > 0) await writeTable(table, blocks, context);
    },
  };
}
