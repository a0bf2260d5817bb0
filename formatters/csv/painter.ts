import type { Band, FormatContext, LaidColumn, LaidTable, Painter, Value, WarningHandler } from '../../format.js';
import { type Dialect, dialectOf } from './dialect.js';
import { type Field, type FieldMaker, fieldMaker } from './fields.js';
import type { CsvSettings } from './index.js';
import { recordWriter } from './records.js';

export interface CsvHelpers {
  /** Adds text to the output as it is. */
  write(text: string): void;
}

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

function bandRecords({ columns }: LaidTable, dialect: Dialect, warn: WarningHandler): (band: Band) => Field[][] {
  const makers = columns.map(({ name, filler }) =>
    fieldMaker(name, filler ? { ...dialect, nullText: '' } : dialect, warn),
  );
  const maker = (at: number) => makers[at] as FieldMaker;
  const writers = columns.map((column, at) => maker(at).plain(column));
  const plainRecord = (values: readonly Value[]) => {
    const record = new Array<Field>(writers.length);
    for (let at = 0; at < writers.length; at++) record[at] = (writers[at] as (typeof writers)[0])(values[at] as Value);
    return record;
  };
  const single = (at: number, { text, value, column }: { text: string; value: Value; column: LaidColumn }) =>
    dialect.display ? maker(at).displayed(text, value, column) : maker(at).plain(column)(value);
  const blank = (at: number) => maker(at).plain(columns[at] as LaidColumn)(null);

  return (band) => {
    switch (band.kind) {
      case 'header':
        return dialect.header ? [columns.map(({ title }, at) => maker(at).text(title))] : [];
      case 'rows': {
        if (!dialect.display) return band.values.map(plainRecord);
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
