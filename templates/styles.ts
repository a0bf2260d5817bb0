import type { Template } from '../src/render/template.js';

/** The built-in templates. All but `default` change that one, so they follow a house style defined under its name. */
export const styles: Record<string, Template> = {
  default: { base: false },

  /** As many rows on a page as stay readable. */
  compact: {
    page: { margins: 28 },
    text: { fontSize: 8.5, lineHeight: 1.3 },
    heading: { fontSize: 14 },
    table: { fontSize: 7.5, minFontSize: 6, padding: [1.8, 4] },
  },

  /** Wide listings that are read across: landscape, with a dark header and striped rows. */
  ledger: {
    page: { layout: 'landscape' },
    table: {
      headerFill: '#1f4e79',
      headerColor: '#ffffff',
      ruleColor: '#1f4e79',
      lineColor: null,
      stripeFill: '#f5f7fa',
      groupTotalFill: '#e4ebf3',
    },
  },

  /** Black on white with no fills, for statements, filings and the office printer. */
  formal: {
    page: { margins: 56, footer: { left: '', center: '{pageOf}', right: '' } },
    text: { color: '#000000', mutedColor: '#444444', accentColor: '#000000' },
    heading: { fontSize: 16, align: 'center' },
    column: { titles: 'label' },
    table: { fontSize: 9, ruleColor: '#000000', lineColor: null, groupTotalFill: null },
  },
};
