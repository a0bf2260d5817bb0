import { stringify } from 'csv-stringify/sync';
import {
  type Band,
  type FormatContext,
  type LaidTable,
  type Painter,
  plainText,
  type Value,
  type ValueType,
} from '../../format.js';
import { formulaGuard } from './formula-guard.js';
import type { CsvSettings } from './index.js';

export interface CsvHelpers {
  /** Adds text to the output as it is. */
  write(text: string): void;
}

/** Quotes keep spaces at a cell's ends from being taken for padding. */
const PADDED = /^\s|\s$/;

export function csvPainter(context: FormatContext<CsvSettings>): Painter<CsvHelpers> {
  /** The header of the table before. A table with the same one continues under it. */
  let lastHeader: string | undefined;

  return {
    helpers: { write: (text) => context.write(text) },

    async table(table) {
      if (table.columns.length === 0) return;
      const header = JSON.stringify(table.columns.map((column) => column.name));
      const continues = header === lastHeader;
      if (lastHeader !== undefined && !continues) context.write('\n');
      lastHeader = header;
      const recordsOf = bandRecords(table, context);
      // A lone empty cell would otherwise be an empty line, which readers skip.
      const options = { quoted_empty: table.columns.length === 1 || undefined };
      let first = true;
      for await (const band of table.bands) {
        const records = first && continues && band.kind === 'header' ? [] : recordsOf(band);
        const padded = records.some((record) => record.some((text) => PADDED.test(text)));
        if (records.length > 0)
          context.write(stringify(records, padded ? { ...options, quoted_match: PADDED } : options));
        first = false;
      }
    },
  };
}

function bandRecords(
  { columns }: LaidTable,
  { settings, warn }: FormatContext<CsvSettings>,
): (band: Band) => string[][] {
  const guards = columns.map(({ name }) => (settings.formulaGuard ? formulaGuard(name, warn) : (text: string) => text));
  const guard = (text: string, at: number) => guards[at]?.(text) ?? text;
  // Only strings can be formulas, so a negative number or duration is never touched.
  const writer = (type: ValueType, at: number) => {
    const plain = plainText(type);
    return (value: Value) => (typeof value === 'string' ? guard(value, at) : plain(value));
  };
  const writers = columns.map(writer);
  const line = (label: string) => columns.map((_, at) => (at === 0 ? guard(label, 0) : ''));

  return (band) => {
    switch (band.kind) {
      case 'header':
        return [columns.map(({ name }, at) => guard(name, at))];
      case 'rows':
        return band.values.map((values) => writers.map((write, at) => write(values[at] as Value)));
      case 'groupHeader':
        return band.group.columnIndex === undefined ? [line(plainText(band.group.column)(band.group.value))] : [];
      case 'groupTotal':
      case 'total':
        return [
          line(band.label).map((text, at) =>
            band.cells[at] ? writer(band.cells[at].column, at)(band.cells[at].value) : text,
          ),
        ];
      case 'groupEnd':
        return band.gap ? [[]] : [];
    }
  };
}
