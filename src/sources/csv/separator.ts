import { parseAmount } from '../cells/numbers.js';
import { isEmptyRecord } from '../grid.js';
import { Origin } from '../origin.js';
import { CsvScanner } from './scanner.js';

/** On a tie the earlier wins: commas are the likeliest to be part of the text. */
const CANDIDATES = ['\t', ';', '|', ','];

/** The separator that splits the first lines most evenly. `usual` serves a file of one column. */
export function detectSeparator(head: string, whole: boolean, usual: string, origin: Origin): string {
  const [, ...body] = head.split(/[\r\n]+/, 200).filter((line) => line.trim() !== '');
  // One column of decimal commas, under a name that has no comma.
  const decimals =
    body.length > 0 && !/^[^\r\n]*[,;\t|]/.test(head) && body.every((line) => parseAmount(line.trim(), ','));
  if (decimals) return ';';
  let best = { separator: usual, score: 0 };
  for (const separator of CANDIDATES) {
    const score = evenness(head, whole, separator, origin);
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

/** One name, and right under it lines such as `Smith, John`, whose commas are those of prose. */
export function isListOfPhrases(head: string): boolean {
  const [name = '', ...body] = head.split(/\r\n?|\n/, 200);
  if (!name.trim() || !body[0]?.trim() || /[,;\t|]/.test(name)) return false;
  if (body.some((line) => /[;\t|"]|,\S|\s,/.test(line))) return false;
  const split = body.filter((line) => line.includes(','));
  const withFigure = split.filter((line) => line.split(',').some((part) => parseAmount(part.trim(), '.')));
  return split.length > 0 && withFigure.length * 3 < split.length;
}

function evenness(head: string, whole: boolean, separator: string, origin: Origin): number {
  // The right separator must win even if it makes too many columns, so that the file is refused and not misread.
  const limits = { ...origin.limits, cellSize: Number.POSITIVE_INFINITY, columns: Number.POSITIVE_INFINITY };
  const scanner = new CsvScanner(separator, new Origin(origin.file, () => {}, limits));
  let widths: number[];
  try {
    const { cells } = scanner.scan(whole || !/[\r\n]/.test(head) ? `${head}\n` : head, false);
    widths = cells.filter((record) => !isEmptyRecord(record)).map((record) => record.length);
  } catch {
    return 0;
  }
  const split = widths.filter((width) => width > 1);
  if (split.length * 2 <= widths.length && widths[0] === 1) return 0;
  const counts = new Map<number, number>();
  for (const width of split) counts.set(width, (counts.get(width) ?? 0) + 1);
  const [width = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  if (count === 0) return 0;
  // Among equally even splits, the one with more columns.
  return Math.max(0.01, (count + split.length - scanner.strayQuotes / 2) / widths.length) + Math.min(width, 1000) / 1e7;
}
