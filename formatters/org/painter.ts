import { type FormatContext, type Painter, parseMarkdown } from '../../format.js';
import { Blocks } from '../monospace/blocks.js';
import * as org from './escape.js';
import { blocksSource } from './prose.js';
import { writeTable } from './table.js';

export interface OrgHelpers {
  /** Adds text to the output as it is. */
  write(text: string): void;
}

export function orgPainter(context: FormatContext): Painter<OrgHelpers> {
  const blocks = new Blocks(context.write, '#+LATEX: \\newpage');
  const paragraph = (text = '') => blocks.add(text && org.paragraph(org.inline(text)));
  // On export, `unit_price` would otherwise get a subscript, and `--` become a dash.
  context.write('#+OPTIONS: ^:nil -:nil\n\n');

  return {
    helpers: { write: (text) => context.write(text) },

    heading({ text, level, subtitle }) {
      blocks.add(org.headline(org.inline(text), level));
      paragraph(subtitle);
    },

    text(text, { link, tight = false, ...emphasis }) {
      const source = org.inline(text, emphasis, !tight);
      blocks.paragraph((link ? org.link(link, source) : org.paragraph(source)) + (tight ? ' \\\\' : ''), tight);
    },

    markdown: (source) => blocks.add(blocksSource(parseMarkdown(source))),

    fields(fields) {
      const items = fields.map(({ label, text, bold }) => {
        const value = text && org.paragraph(org.inline(text, { bold })).replaceAll('\n', '\n  ');
        return `- ${org.cell(label, { bold })} :: ${value}`.trimEnd();
      });
      blocks.add(items.join('\n'));
    },

    image(image, { alt }) {
      const file = image.file;
      if (file && !/[[\]]/.test(file))
        return blocks.add(`${alt ? `#+CAPTION: ${org.cell(alt)}\n` : ''}[[file:${file}]]`);
      const message = `Org can only link to an image, so ${image.name} is left out. Give the path of a file, with no brackets in it.`;
      context.warn({ code: 'IMAGE_SKIPPED', message });
      paragraph(alt);
    },

    rule: () => blocks.add('-----'),

    pageBreak: () => blocks.pageBreak(),

    async table(table) {
      if (table.columns.length > 0) await writeTable(table, blocks, context);
      else paragraph(table.title);
    },
  };
}
