import { type Options, stringify } from 'csv-stringify/sync';
import type { Band, FormatContext, LaidColumn, LaidTable, Painter, Value, WarningHandler } from '../../format.js';
import { type Dialect, dialectOf } from './dialect.js';
import { type Field, type FieldMaker, fieldMaker } from './fields.js';
import type { CsvSettings } from './index.js';

export interface CsvHelpers {
  /** Adds text to the output as it is. */
  write(text: string): void;
}

/** Readers would take space at a cell's ends for padding, and either half of a CRLF for a line end. */
const FRAGILE = /^\s|[\r\n]|\s$/;
const MOST_REMEMBERED = 2000;

export function csvPainter(context: FormatContext<CsvSettings>, section: string): Painter<CsvHelpers> {
  /** The header of the table before. A table with the same one continues under it. */
  let lastHeader: string | undefined;
  if (dialectOf(context, section).byteOrderMark) context.write('\ufeff');

  return {
    helpers: { write: (text) => context.write(text) },

    async table(table) {
      if (table.columns.length === 0) return;
      const dialect = dialectOf(context, section);
      const header = JSON.stringify(table.columns.map((column) => column.title));
      const continues = header === lastHeader;
      if (lastHeader !== undefined && !continues) context.write(dialect.lineEnd);
      lastHeader = header;
      const recordsOf = bandRecords(table, dialect, context.warn);
      const linesOf = recordWriter(dialect, table.columns.length);
      let first = true;
      for await (const band of table.bands) {
        const records = first && continues && band.kind === 'header' ? [] : recordsOf(band);
        if (records.length > 0) context.write(linesOf(records));
        first = false;
      }
    },
  };
}

function recordWriter({ separator, quote, quoting, lineEnd }: Dialect, count: number): (records: Field[][]) => string {
  if (quoting === 'none') return (records) => records.map((record) => record.join(separator) + lineEnd).join('');
  const options: Options = {
    delimiter: separator,
    quote,
    escape: quote,
    record_delimiter: lineEnd,
    quoted_string: quoting !== 'minimal',
    // A lone empty cell would otherwise be an empty line, which readers skip.
    quoted_empty: count === 1 || undefined,
    cast: { object: ({ text, quoted }) => (quoted ? { value: String(text), quoted: true } : String(text)) },
  };
  const careful = { ...options, quoted_match: FRAGILE };
  const signs = [separator, quote].map((sign) => sign.replace(/[^\w]/g, '\\$&'));
  const special = new RegExp(`${signs.join('|')}|${FRAGILE.source}`);
  if (quoting !== 'minimal' || count === 1) return (records) => stringify(records, careful);
  // Most fields need nothing done to them, and csv-stringify takes longer to find that out than all else takes.
  const written = new Map<Field, string>();
  const write = (field: Field) => {
    if (written.size > MOST_REMEMBERED) written.clear();
    const text = written.get(field) ?? stringify([[field]], { ...careful, eof: false });
    written.set(field, text);
    return text;
  };
  return (records) => {
    let text = '';
    for (const record of records) {
      for (let at = 0; at < record.length; at++) {
        const field = record[at] as Field;
        if (at > 0) text += separator;
        text += typeof field === 'string' && !special.test(field) ? field : write(field);
      }
      text += lineEnd;
    }
    return text;
  };
}

function bandRecords({ columns }: LaidTable, dialect: Dialect, warn: WarningHandler): (band: Band) => Field[][] {
  const makers = columns.map(({ name, filler }) =>
    fieldMaker(name, filler ? { ...dialect, nullText: '' } : dialect, warn),
  );
  const maker = (at: number) => makers[at] as FieldMaker;
  const writers = columns.map((column, at) => maker(at).plain(column));
  const single = (at: number, { text, value, column }: { text: string; value: Value; column: LaidColumn }) =>
    dialect.display ? maker(at).displayed(text, value, column) : maker(at).plain(column)(value);
  const blank = (at: number) => maker(at).plain(columns[at] as LaidColumn)(null);

  return (band) => {
    switch (band.kind) {
      case 'header':
        return dialect.header ? [columns.map(({ title }, at) => maker(at).text(title))] : [];
      case 'rows': {
        if (!dialect.display)
          return band.values.map((values) => writers.map((write, at) => write(values[at] as Value)));
        const { texts, values, styles } = band;
        return texts.map((cells, row) =>
          columns.map((column, at) =>
            maker(at).displayed(cells[at] as string, values[row]?.[at] as Value, styles?.[row]?.[at]?.column ?? column),
          ),
        );
      }
      case 'groupHeader':
        if (band.group.columnIndex !== undefined) return [];
        return [columns.map((_, at) => (at === 0 ? single(0, band.group) : blank(at)))];
      case 'groupTotal':
      case 'total':
        return [
          band.cells.map((cell, at) => (cell ? single(at, cell) : at === 0 ? maker(0).text(band.label) : blank(at))),
        ];
      case 'groupEnd':
        return band.gap ? [[]] : [];
    }
  };
}
