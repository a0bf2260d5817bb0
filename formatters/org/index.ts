import { defineFormat } from '../../format.js';

export const org = defineFormat('org', {
  mediaType: 'text/org; charset=utf-8',
  open: async (context) => (await import('./painter.js')).orgPainter(context),
});
