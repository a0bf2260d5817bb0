import { defineFormat, shape } from '../../format.js';

export interface XlsxSettings {
  /** How many rows of a sheet stay in `f.workbook`, open to change. A longer sheet is written out as it grows. */
  editableRows: number;
}

export const xlsx = defineFormat('xlsx', {
  mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  binary: true,
  settings: { defaults: { editableRows: 1000 } as XlsxSettings, shapes: { editableRows: shape.whole(20) } },
  open: async (context) => (await import('./painter.js')).xlsxPainter(context),
});
