import { type Limits, limitsShape } from '../limits.js';
import { type Shape, shape } from '../shape.js';
import { type TypeSpec, type TypeSpecs, typeSpecShape } from '../values/declared.js';
import type { WarningHandler } from '../warnings.js';

export type SourceFormat = 'csv' | 'tsv' | 'xlsx' | 'json' | 'jsonl' | 'org';

/**
 * How a file is read. Each option replaces a guess.
 *
 * @example
 * const options: ReadOptions = { separator: ';', decimalMark: ',', types: { postcode: 'text' } };
 */
export interface ReadOptions<Types extends TypeSpecs = TypeSpecs> {
  /** Declared column types. They are checked, and give the row type. */
  types?: Types;
  /** The type of every column that `types` does not name, such as `'text?'`. */
  defaultType?: TypeSpec;
  /** By default, from the file's extension or its first bytes. */
  format?: SourceFormat;
  /** By name or by number from 1: a workbook's sheet, an Org file's table, or a JSON object's list. */
  sheet?: string | number;
  /** Org: the column that numbers the groups between rules, or `false` for none. By default `group`. */
  groupColumn?: string | false;
  /** Any name that iconv-lite knows, such as `'windows-1250'`. */
  encoding?: string;
  separator?: string;
  /** The line that holds the column names, counted from 1; `false` if none does; or the names, for such a file. */
  header?: number | false | readonly string[];
  /** How to read `01/02/2026` and `26-03-01`. */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** How to read `1.200`. */
  decimalMark?: '.' | ',';
  /** The texts that stand for an empty cell, in every column. */
  nulls?: readonly string[];
  /** They beat those of the config file. */
  limits?: Limits;
  signal?: AbortSignal;
  onWarning?: WarningHandler;
}

export const readOptionsShape: Shape = shape.object({
  types: shape.record(typeSpecShape),
  defaultType: typeSpecShape,
  format: shape.oneOf('csv', 'tsv', 'xlsx', 'json', 'jsonl', 'org'),
  sheet: shape.either(shape.text, shape.whole(1)),
  groupColumn: shape.either(shape.text, shape.oneOf(false)),
  encoding: shape.text,
  separator: shape.test(
    'one character, and no quote or line end',
    (value) => typeof value === 'string' && /^[^"\r\n]$/.test(value),
  ),
  header: shape.either(shape.whole(1), shape.oneOf(false), shape.list(shape.text)),
  dateOrder: shape.oneOf('dmy', 'mdy', 'ymd'),
  decimalMark: shape.oneOf('.', ','),
  nulls: shape.list(shape.text),
  limits: limitsShape,
  signal: shape.signal,
  onWarning: shape.function,
} satisfies Record<keyof ReadOptions, Shape>);
