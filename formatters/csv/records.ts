import { type Options, stringify } from 'csv-stringify/sync';
import { ByteWriter, characterSet } from '../byte-writer.js';
import type { Dialect } from './dialect.js';
import type { Field } from './fields.js';

/** Readers would take space at a cell's ends for padding, and either half of a CRLF for a line end. */
const FRAGILE = /^\s|[\r\n]|\s$/;
const MOST_REMEMBERED = 2000;

/** Whether a character is certainly no white space. */
const isInk = (code: number) => code > 32 && code !== 160;

/** Returns a function that joins records of `count` fields into lines. */
export function recordWriter(
  { separator, quote, quoting, lineEnd }: Dialect,
  count: number,
): (records: Field[][]) => string | Buffer {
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
  const ordinary = characterSet(new RegExp(`^(?!${signs.join('|')})[^\\r\\n]`));
  const lines = new ByteWriter();
  const put = (field: Field) => {
    if (typeof field !== 'string') return lines.text(write(field));
    const trim = field !== '' && isInk(field.charCodeAt(0)) && isInk(field.charCodeAt(field.length - 1));
    return (trim && lines.textIn(ordinary, field)) || lines.text(special.test(field) ? write(field) : field);
  };
  return (records) => {
    for (const record of records) {
      for (let at = 0; at < record.length; at++) {
        if (at > 0) lines.text(separator);
        put(record[at] as Field);
      }
      lines.text(lineEnd);
    }
    return lines.take();
  };
}
