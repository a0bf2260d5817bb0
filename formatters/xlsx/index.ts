import { defineFormat } from '../../format.js';
import { defaults, shapes } from './settings.js';

export const xlsx = defineFormat('xlsx', {
  mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  binary: true,
  settings: { defaults, shapes },
  open: async (context) => (await import('./painter.js')).xlsxPainter(context),
});
