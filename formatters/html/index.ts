import { defineFormat, shape } from '../../format.js';

export interface HtmlSettings {
  /** Write only the content, to put inside a page of your own. */
  fragment: boolean;
  /** The path of a Handlebars page to use in place of the built-in one. It must hold `{{{body}}}` once. */
  page: string | null;
  /** Added after the built-in style sheet. */
  css: string;
}

export const html = defineFormat('html', {
  extensions: ['html', 'htm'],
  mediaType: 'text/html; charset=utf-8',
  settings: {
    defaults: { fragment: false, page: null, css: '' } as HtmlSettings,
    shapes: { fragment: shape.boolean, page: shape.either(shape.text, shape.oneOf(null)), css: shape.text },
  },
  open: async (context) => (await import('./painter.js')).htmlPainter(context),
});
