import {
  holdsType,
  type LaidColumn,
  plainText,
  TallypressError,
  type Value,
  type WarningHandler,
  wallClock,
} from '../../format.js';
import type { Dialect } from './dialect.js';
import { formulaGuard } from './formula-guard.js';

/** A string is quoted as the mode has it. An object is an exception: always quoted, or only if it must be. */
export type Field = string | { readonly text: string; readonly quoted: boolean };

/** Makes the fields of one column. */
export interface FieldMaker {
  /** A heading or a label. */
  text(text: string): Field;
  /** Returns a function for the plain values of the column, as a body cell or a total has it. */
  plain(column: LaidColumn): (value: Value) => Field;
  displayed(text: string, value: Value, column: LaidColumn): Field;
}

const QUANTITIES = new Set(['integer', 'decimal', 'bigdecimal', 'float', 'duration']);

export function fieldMaker(name: string, dialect: Dialect, warn: WarningHandler): FieldMaker {
  const { quoting, nullText, separator, section } = dialect;
  const same = (text: string) => text;
  const guard = dialect.formulaGuard ? formulaGuard(name, section, warn) : same;

  function unquoted(text: string): string {
    if (!text.includes(separator) && !/[\r\n]/.test(text)) return text;
    const message =
      `In the column "${name}", ${JSON.stringify(text.slice(0, 40))} holds the separator or a line end, so it needs quotes. ` +
      `Choose another "${section}.quoting" or "${section}.separator".`;
    throw new TallypressError('INVALID_VALUE', message, { column: name });
  }

  const checked = quoting === 'none' ? unquoted : same;
  const figure = quoting === 'text' ? (text: string): Field => ({ text, quoted: false }) : checked;
  // Quotes tell a text from the mark for an empty cell, so that mark never has them.
  const empty = () =>
    quoting === 'minimal' || quoting === 'none' ? checked(nullText) : { text: nullText, quoted: false };
  const text = (given: string): Field =>
    nullText !== '' && given === nullText && quoting === 'minimal'
      ? { text: guard(given), quoted: true }
      : checked(guard(given));

  return {
    text,
    plain(column) {
      // A date is written as it is held, and the guard is quicker than a look at the calendar.
      if (column.type === 'text' || (column.type === 'date' && quoting !== 'text'))
        return (value) => (value === null ? empty() : text(String(value)));
      const [write, holds] = [plainWriter(column, dialect), holdsType(column.type)];
      // A tolerant column may keep a stray text. Only that can be a formula: a negative number is never touched.
      return (value) =>
        value === null ? empty() : typeof value === 'string' && !holds(value) ? text(value) : figure(write(value));
    },
    displayed(shown, value, { type, format }) {
      if (value === null && shown === '') return empty();
      // With no `format`, a function of the user's made the text, and it may say anything.
      const ours = value !== null && format !== undefined && QUANTITIES.has(type) && holdsType(type)(value);
      return ours ? figure(shown) : text(shown);
    },
  };
}

function plainWriter(column: LaidColumn, { decimalMark, excel, timeZone }: Dialect): (value: Value) => string {
  if (excel && column.type === 'datetime') {
    // Excel reads ISO dates in every locale, but takes a `T` or an offset for text.
    const clock = wallClock(timeZone);
    return (value) =>
      clock(value as string | Date)
        .replace('T', ' ')
        .replace('.', decimalMark);
  }
  const plain = plainText(column);
  return decimalMark === ',' && QUANTITIES.has(column.type) ? (value) => plain(value).replace('.', ',') : plain;
}
