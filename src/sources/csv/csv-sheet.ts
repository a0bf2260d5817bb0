import type { Grid, Sheet } from '../grid.js';
import { findHeader } from '../header.js';
import type { ReadOptions } from '../options.js';
import type { Origin } from '../origin.js';
import { CsvScanner } from './scanner.js';
import { detectSeparator, isListOfPhrases } from './separator.js';

/** Excel's way of naming the separator, on a first line of its own. */
const SEP_LINE = /^"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n]|$)/i;
/** How much is read to find the separator: the first, or up to the second for a first line that is longer. */
const [HEAD_LENGTH, LONGEST_HEAD] = [32 * 1024, 2 * 1024 * 1024];

export async function csvSheet(
  text: () => AsyncIterable<string>,
  usual: string,
  options: ReadOptions,
  origin: Origin,
): Promise<Sheet> {
  let head = '';
  let [whole, hasLine] = [true, false];
  for await (const piece of text()) {
    head += piece;
    hasLine ||= /[\r\n]/.test(piece);
    whole = head.length < (hasLine ? HEAD_LENGTH : LONGEST_HEAD);
    if (!whole) break;
  }
  const named = options.separator ?? SEP_LINE.exec(head)?.[1];
  const phrases = named === undefined && (options.header ?? 1) === 1 && usual === ',' && isListOfPhrases(head);
  if (phrases && options.header === undefined) {
    const message =
      'this is taken for the name of the only column, and the commas below it for part of the text. If it is a title, set `header` (--header) to 2.';
    origin.warn('DOUBTFUL_HEADER', message, { line: 1 });
  }
  const separator = named ?? (phrases ? '\t' : detectSeparator(head, whole, usual, origin));
  let warned = false;
  const grid: Grid = async function* () {
    const scanner = new CsvScanner(separator, origin);
    let first = true;
    for await (const piece of text()) {
      yield scanner.scan(first ? piece.replace(SEP_LINE, '') : piece, false);
      first = false;
    }
    yield scanner.scan('', true);
    if (warned || scanner.swallowedAt === undefined) return;
    warned = true;
    const message =
      'a quoted cell takes in the lines below it, which look like rows. If the quote is a ditto mark, write the value out. A quote alone is written """".';
    origin.warn('SWALLOWED_ROWS', message, { line: scanner.swallowedAt });
  };
  return {
    ...(await findHeader(grid, options, origin)),
    rectangular: true,
    likelyMark: separator === ',' ? '.' : undefined,
  };
}
