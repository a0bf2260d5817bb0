import {
  chartToSvg,
  checkShape,
  escapeMarkup,
  type FormatContext,
  fitImage,
  markdownToHtml,
  type Painter,
  shape,
} from '../../format.js';
import { classed, styled } from './cells.js';
import { extrasKeys, fill, type HandlebarsExtras, type HandlebarsSource, sourceShape } from './handlebars.js';
import type { HtmlSettings } from './index.js';
import { inlineStyles } from './inline.js';
import { pageFrame, pixels, tableVariables } from './page.js';
import { HtmlTable } from './table.js';

export interface HtmlHelpers {
  /** Adds HTML as it is. Nothing is escaped. */
  write(html: string): void;
  /**
   * Fills a Handlebars template, or the one in `{ file }`, and adds the result. Values are escaped,
   * and a name that `data` lacks is an error.
   */
  handlebars(template: HandlebarsSource, data: object, extras?: Partial<HandlebarsExtras>): void;
}

const MEDIA_TYPES = { png: 'image/png', jpeg: 'image/jpeg', svg: 'image/svg+xml' };

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const CONTROLS = /[\0-\x08\x0b\x0e-\x1f]/g;

/** HTML allows no control character but white space. A browser would hide one, and a terminal would obey it. */
const legible = (html: string) =>
  html.replace(CONTROLS, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0)));

export function htmlPainter(context: FormatContext<HtmlSettings>): Painter<HtmlHelpers> {
  const documentVariables = tableVariables(context.style.table);
  let closing: string | undefined;
  let lastHeading: string | undefined;
  const held: string[] | undefined = context.settings.inlineStyles ? [] : undefined;
  const send = (html: string) => (held ? held.push(legible(html)) : context.write(legible(html)));

  /** The head is written with the first content, by when a heading may have given the title. */
  function write(html: string): void {
    if (closing === undefined) {
      const [opening, rest] = pageFrame(context);
      send(opening);
      closing = rest;
    }
    send(html);
  }

  return {
    helpers: {
      write,
      handlebars(template, data, extras = {}) {
        checkShape(
          shape.object({ template: sourceShape, ...extrasKeys }),
          { template: template ?? null, ...extras },
          'call of f.handlebars',
        );
        write(fill(template, data, context.settings, extras));
      },
    },

    heading({ text, level, subtitle, color, align }) {
      lastHeading = text;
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

    // Mail programs drop SVG, so a mail gets the chart's figures as a table.
    chart: held
      ? undefined
      : (chart) =>
          write(`<figure${classed(chart.fullWidth && 'wide')}>${chartToSvg(chart, context.style, context)}</figure>\n`),

    rule: () => write('<hr>\n'),
    pageBreak: () => write('<div class="page-break"></div>\n'),
    beginDocument: () => write(`<article lang="${escapeMarkup(context.style.locale)}">\n`),
    endDocument: () => write('</article>\n'),

    table(table) {
      const own = tableVariables(table.style).filter((variable) => !documentVariables.includes(variable));
      const name = held ? undefined : (lastHeading ?? context.title);
      return new HtmlTable(table, { attributes: styled(...own), name }, write).write();
    },

    async end() {
      write('');
      write(closing ?? '');
      if (held) context.write(await inlineStyles(held.join('')));
    },
  };
}
