import { defineFormat, type GroupingSettings, optionShapes, shape } from '../../format.js';

/** Where a setting is `null`, the preset `excel` decides, or else the format's own manner. */
export interface CsvSettings {
  /** Write for the Excel of this locale. `true` takes the template's. */
  excel: string | boolean;
  separator: string | null;
  quote: string;
  /** Which cells get quotes. With `none`, a cell that needs them is an error. */
  quoting: 'minimal' | 'text' | 'all' | 'none';
  lineEnd: '\n' | '\r\n' | null;
  byteOrderMark: boolean | null;
  decimalMark: '.' | ',' | null;
  header: 'names' | 'titles' | false;
  /** What stands for an empty cell. A text that reads the same is quoted. */
  nullText: string;
  /** Write cells as the other formats show them, in place of their plain values. */
  display: boolean;
  /** Put `'` before text that a spreadsheet would run as a formula. */
  formulaGuard: boolean;
  /** Write the rows of totals and footers. */
  totals: boolean;
  /** Any style but `raw` leaves cells empty or adds lines, for people to read. */
  grouping: GroupingSettings['style'];
}

const character = shape.test(
  'one character, and no line end',
  (value) => typeof value === 'string' && /^[^\r\n]$/.test(value),
);

function delimited(name: string, mediaType: string, separator: string | null) {
  const defaults: CsvSettings = {
    excel: false,
    separator,
    quote: '"',
    quoting: 'minimal',
    lineEnd: null,
    byteOrderMark: null,
    decimalMark: null,
    header: 'names',
    nullText: '',
    display: false,
    formulaGuard: true,
    totals: false,
    grouping: 'raw',
  };
  return defineFormat(name, {
    mediaType,
    settings: {
      defaults,
      shapes: {
        excel: shape.either(shape.boolean, optionShapes.locale),
        separator: shape.either(character, shape.oneOf(null)),
        quote: character,
        quoting: shape.oneOf('minimal', 'text', 'all', 'none'),
        lineEnd: shape.oneOf('\n', '\r\n', null),
        byteOrderMark: shape.oneOf(true, false, null),
        decimalMark: shape.oneOf('.', ',', null),
        header: shape.oneOf('names', 'titles', false),
        nullText: shape.text,
        display: shape.boolean,
        formulaGuard: shape.boolean,
        totals: shape.boolean,
        grouping: optionShapes.groupingStyle,
      },
    },
    plain: ({ totals, grouping, header }) => ({ totals, grouping, titles: header === 'titles' }),
    open: async (context) => (await import('./painter.js')).csvPainter(context, name),
  });
}

export const csv = delimited('csv', 'text/csv; charset=utf-8', null);
export const tsv = delimited('tsv', 'text/tab-separated-values; charset=utf-8', '\t');
