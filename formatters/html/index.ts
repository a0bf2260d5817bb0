import { defineFormat, shape } from '../../format.js';
import { extrasKeys, type HandlebarsExtras } from './handlebars.js';

export interface HtmlSettings extends HandlebarsExtras {
  /** Write only the content, to put inside a page of your own. */
  fragment: boolean;
  /** The path of a Handlebars page to use in place of the built-in one. It must hold `{{{body}}}` once. */
  page: string | null;
  /** Further values for that page. */
  data: Readonly<Record<string, unknown>>;
  /** Added after the built-in style sheet. */
  css: string;
  /** Put every style on its element, as mail programs need. The whole document is then held in memory. */
  inlineStyles: boolean;
}

export const html = defineFormat('html', {
  extensions: ['html', 'htm'],
  mediaType: 'text/html; charset=utf-8',
  settings: {
    defaults: {
      fragment: false,
      page: null,
      data: {},
      css: '',
      inlineStyles: false,
      partials: {},
      helpers: {},
    } as HtmlSettings,
    shapes: {
      fragment: shape.boolean,
      page: shape.either(shape.text, shape.oneOf(null)),
      data: shape.record(shape.anything),
      css: shape.text,
      inlineStyles: shape.boolean,
      ...extrasKeys,
    },
  },
  open: async (context) => (await import('./painter.js')).htmlPainter(context),
});
