import { defineFormat, type GroupingSettings, groupingStyleShape, shape } from '../../format.js';

export interface CsvSettings {
  /** Put `'` before text that a spreadsheet would run as a formula. */
  formulaGuard: boolean;
  /** Write the rows of group totals and the grand total. */
  totals: boolean;
  /** Any style but `raw` leaves cells empty or adds lines, for people to read. */
  grouping: GroupingSettings['style'];
}

export const csv = defineFormat('csv', {
  mediaType: 'text/csv; charset=utf-8',
  settings: {
    defaults: { formulaGuard: true, totals: false, grouping: 'raw' } as CsvSettings,
    shapes: { formulaGuard: shape.boolean, totals: shape.boolean, grouping: groupingStyleShape },
  },
  plain: ({ totals, grouping }) => ({ totals, grouping }),
  open: async (context) => (await import('./painter.js')).csvPainter(context),
});
