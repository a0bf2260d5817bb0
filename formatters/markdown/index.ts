import { defineFormat } from '../../format.js';

/** GitHub-flavoured Markdown. To write a format of your own, start with painter.ts and table.ts. */
export const markdown = defineFormat('markdown', {
  extensions: ['md', 'markdown'],
  mediaType: 'text/markdown; charset=utf-8; variant=GFM',
  open: async (context) => (await import('./painter.js')).markdownPainter(context),
});
