import { defineFormat } from '../../format.js';
import { defaults, shapes } from './settings.js';

export const xlsx = defineFormat('xlsx', {
  mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  binary: true,
  settings: { defaults, shapes },
  async open(context) {
    const { loadExcelJs, xlsxPainter } = await import('./painter.js');
    await loadExcelJs(context.pause);
    return xlsxPainter(context);
  },
});
