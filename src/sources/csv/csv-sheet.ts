import type { Grid, Sheet } from '../grid.js';
import { findHeader } from '../header.js';
import type { ReadOptions } from '../options.js';
import type { Origin } from '../origin.js';
import { CsvScanner } from './scanner.js';
import { detectSeparator } from './separator.js';

/** Excel's way of naming the separator, on a first line of its own. */
const SEP_LINE = /^"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n]|$)/i;
const HEAD_LENGTH = 32 * 1024;

export async function csvSheet(
  text: () => AsyncIterable<string>,
  usual: string,
  options: ReadOptions,
  origin: Origin,
): Promise<Sheet> {
  let head = '';
  let whole = true;
  for await (const piece of text()) {
    head += piece;
    whole = head.length < HEAD_LENGTH || !/[\r\n]/.test(head);
    if (!whole) break;
  }
  const separator = options.separator ?? SEP_LINE.exec(head)?.[1] ?? detectSeparator(head, whole, usual, origin);
  const grid: Grid = async function* () {
    const scanner = new CsvScanner(separator, origin);
    let first = true;
    for await (const piece of text()) {
      yield scanner.scan(first ? piece.replace(SEP_LINE, '') : piece, false);
      first = false;
    }
    yield scanner.scan('', true);
  };
  return {
    ...(await findHeader(grid, options, origin)),
    rectangular: true,
    likelyMark: separator === ',' ? '.' : undefined,
  };
}
