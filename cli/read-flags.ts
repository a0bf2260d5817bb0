import { type Command, InvalidArgumentError, Option } from 'commander';
import { choices } from '../src/choices.js';
import type { ReadOptions } from '../src/sources/options.js';
import { COLUMN_TYPES, type ColumnType } from '../src/values/column.js';
import type { TypeSpec } from '../src/values/declared.js';
import { repeated, wholeNumber } from './flag-parsers.js';

export interface ReadFlags extends Pick<ReadOptions, 'dateOrder' | 'decimalMark' | 'encoding' | 'separator' | 'sheet'> {
  type?: { column: string | undefined; type: ColumnType }[];
  inputFormat?: ReadOptions['format'];
  tolerant?: boolean;
  header?: number | 'none';
  null?: string[];
}

function typeFlag(text: string, earlier: ReadFlags['type'] = []): ReadFlags['type'] {
  const at = text.lastIndexOf('=');
  const name = text.slice(at + 1).replace(/\?$/, '');
  const type = COLUMN_TYPES.find((each) => each === name);
  if (!type) throw new InvalidArgumentError(choices(name, COLUMN_TYPES, 'types'));
  return [...earlier, { column: at < 0 ? undefined : text.slice(0, at), type }];
}

export function addReadFlags(command: Command): Command {
  return command
    .optionsGroup('Reading (each replaces a guess):')
    .option(
      '--type <[col=]type>',
      `a column's type, or with no name every other column's: ${COLUMN_TYPES.join(', ')} (repeats)`,
      typeFlag,
    )
    .option('--sheet <name>', "a workbook's sheet, an Org file's table or a JSON object's list")
    .addOption(
      new Option('--input-format <name>', 'what the file is').choices(['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'org']),
    )
    .option('--tolerant', 'a cell that does not fit its --type stays text and is left out of totals')
    .addOption(new Option('--date-order <order>', 'how to read 01/02/2026').choices(['dmy', 'mdy', 'ymd']))
    .addOption(new Option('--decimal-mark <mark>', 'how to read 1.200').choices(['.', ',']))
    .option('--header <line>', 'the line of the column names, or "none"', (text) =>
      text === 'none' || text === 'false' ? 'none' : wholeNumber(1)(text),
    )
    .option('--separator <char>', 'the character between cells, or "tab"', (text) =>
      text === 'tab' || text === '\\t' ? '\t' : text,
    )
    .option('--encoding <name>', 'such as utf-8 or windows-1250')
    .option('--null <text>', 'a text that stands for an empty cell (repeats)', repeated);
}

export function readOptions({
  type: declared = [],
  tolerant = false,
  header,
  null: nulls,
  dateOrder,
  decimalMark,
  encoding,
  separator,
  sheet,
  inputFormat: format,
}: ReadFlags): ReadOptions {
  const spec = (type: ColumnType): TypeSpec => ({ type: `${type}?`, tolerant });
  const fallback = declared.findLast(({ column }) => column === undefined);
  return {
    types: Object.fromEntries(
      declared.flatMap(({ column, type }) => (column === undefined ? [] : [[column, spec(type)]])),
    ),
    defaultType: fallback && spec(fallback.type),
    header: header === 'none' ? false : header,
    nulls,
    dateOrder,
    decimalMark,
    encoding,
    separator,
    sheet,
    format,
  };
}
