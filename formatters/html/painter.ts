import {
  escapeMarkup,
  type FormatContext,
  fillHandlebars,
  fitImage,
  markdownToHtml,
  type Painter,
} from '../../format.js';
import type { HtmlSettings } from './index.js';
import { pageFrame, pixels, readPage, tableVariables } from './page.js';
import { HtmlTable } from './table.js';

export interface HtmlHelpers {
  /** Adds HTML as it is. Nothing is escaped. */
  write(html: string): void;
  /**
   * Fills a Handlebars template, or the one in `{ file }`, and adds the result. Values are escaped,
   * and a name that `data` lacks is an error.
   */
  handlebars(template: string | { file: string }, data: object): void;
}

const MEDIA_TYPES = { png: 'image/png', jpeg: 'image/jpeg', svg: 'image/svg+xml' };

/** A `style` attribute from the declarations that are given. */
function styled(...declarations: (string | false | undefined)[]): string {
  const given = declarations.filter(Boolean);
  return given.length > 0 ? ` style="${given.join('; ')}"` : '';
}

export function htmlPainter(context: FormatContext<HtmlSettings>): Painter<HtmlHelpers> {
  const documentVariables = tableVariables(context.style.table);
  let closing: string | undefined;

  /** The head is written with the first content, by when a heading may have given the title. */
  function write(html: string): void {
    if (closing === undefined) {
      const [opening, rest] = pageFrame(context);
      context.write(opening);
      closing = rest;
    }
    context.write(html);
  }

  return {
    helpers: {
      write,
      handlebars(template, data) {
        const [source, name] =
          typeof template === 'string'
            ? [template, 'the Handlebars template']
            : [readPage(template.file), template.file];
        write(fillHandlebars(source, data, { name }));
      },
    },

    heading({ text, level, subtitle, color, align }) {
      const heading = `<h${level}${styled(color && `color: ${color}`, align && `text-align: ${align}`)}>${escapeMarkup(text)}</h${level}>`;
      write(
        subtitle
          ? `<hgroup>${heading}<p${styled(align && `text-align: ${align}`)}>${escapeMarkup(subtitle)}</p></hgroup>\n`
          : `${heading}\n`,
      );
    },

    text(text, { bold, italic, muted, color, fontSize, align, link, tight }) {
      let html = escapeMarkup(text);
      if (bold) html = `<strong>${html}</strong>`;
      if (italic) html = `<em>${html}</em>`;
      if (link) html = `<a href="${escapeMarkup(link)}">${html}</a>`;
      const style = styled(
        color && `color: ${color}`,
        align && `text-align: ${align}`,
        tight && 'margin-bottom: 0',
        fontSize !== undefined && `font-size: ${pixels(fontSize)}`,
      );
      write(`<p class="text${muted ? ' muted' : ''}"${style}>${html}</p>\n`);
    },

    markdown: (source) => write(`<div class="markdown">${markdownToHtml(source)}</div>\n`),

    fields(fields, { align }) {
      const pairs = fields.map(
        ({ label, text, bold }) =>
          `<div${bold ? ' class="bold"' : ''}><dt>${escapeMarkup(label)}</dt><dd>${escapeMarkup(text)}</dd></div>\n`,
      );
      write(`<dl${align === 'right' ? ' class="right"' : ''}>\n${pairs.join('')}</dl>\n`);
    },

    image(image, { alt = '', align, ...box }) {
      // In an <img>, an SVG can run no script and fetch nothing.
      const source = `data:${MEDIA_TYPES[image.type]};base64,${image.bytes.toString('base64')}`;
      const width = Math.round(fitImage(image, box).width / 0.75);
      write(
        `<figure${styled(align && `text-align: ${align}`)}><img src="${source}" alt="${escapeMarkup(alt)}" width="${width}"></figure>\n`,
      );
    },

    rule: () => write('<hr>\n'),
    pageBreak: () => write('<div class="page-break"></div>\n'),
    beginDocument: () => write(`<article lang="${escapeMarkup(context.style.locale)}">\n`),
    endDocument: () => write('</article>\n'),

    table(table) {
      const own = tableVariables(table.style).filter((variable) => !documentVariables.includes(variable));
      return new HtmlTable(table, styled(...own), write).write();
    },

    end() {
      write('');
      write(closing ?? '');
    },
  };
}
