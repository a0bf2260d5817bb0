import { defineFormat } from '../../format.js';
import { settings } from './settings.js';

export const text = defineFormat('text', {
  extensions: ['txt', 'text'],
  settings,
  open: async (context) => (await import('./painter.js')).textPainter(context),
});
