import { quote } from '../choices.js';
import { isUsualNull } from './cells/column-survey.js';
import { parseDate } from './cells/dates.js';
import { parseAmount } from './cells/numbers.js';
import { type Cell, type Grid, isEmptyRecord, type Sheet, textOfCell } from './grid.js';
import type { ReadOptions } from './options.js';
import type { Origin } from './origin.js';

interface Line {
  readonly cells: readonly Cell[];
  readonly line: number;
  /** How many cells are not empty. */
  readonly filled: number;
  readonly afterGap: boolean;
}

const LINES_SEEN = 60;
const HEADER_OPTION = '`header` (--header)';

/** Finds the column names, below any title lines, and gives the records under them. */
export async function findHeader(
  grid: Grid,
  { header }: ReadOptions,
  origin: Origin,
): Promise<Sheet & { headerLine: number }> {
  const head = await firstLines(grid, typeof header === 'number' ? header : 1);
  if (typeof header === 'object') return { names: header, body: below(grid, 0), headerLine: 0 };
  if (header === false) {
    const width = head.reduce((most, { cells }) => Math.max(most, cells.length), 0);
    return { names: Array.from({ length: width }, () => ''), body: below(grid, 0), headerLine: 0 };
  }
  const at = header === undefined ? headerIndex(head) : 0;
  const found = head[at];
  if (header !== undefined && found?.line !== header)
    throw origin.error('there are no column names here.', { line: header });
  if (!found) throw origin.error('it is empty. A table needs at least a line of column names.');
  if (at > 0) {
    const title = quote(textOfCell(head[0]?.cells.find((cell) => cell !== '')));
    const message = `these are taken for the column names, and what stands above (${title}) for a title. Choose another ${origin.lineWord} with ${HEADER_OPTION}.`;
    origin.warn('SKIPPED_TITLE', message, { line: found.line });
  } else if (header === undefined && looksLikeBody(found, head[1])) {
    const message = `these are taken for the column names, but look like data. If the file has none, set ${HEADER_OPTION} to false (none).`;
    origin.warn('DOUBTFUL_HEADER', message, { line: found.line });
  } else if (header === undefined && mayBeTitle(head)) {
    const message = `these are taken for the column names, but may be a title. If the names are on ${origin.lineWord} ${head[1]?.line}, say so with ${HEADER_OPTION}.`;
    origin.warn('DOUBTFUL_HEADER', message, { line: found.line });
  }
  return {
    names: found.cells.map((cell) => textOfCell(cell).trim()),
    body: below(grid, found.line),
    headerLine: found.line,
  };
}

async function firstLines(grid: Grid, from: number): Promise<Line[]> {
  const head: Line[] = [];
  let afterGap = false;
  let next = from;
  for await (const records of grid()) {
    for (const [at, cells] of records.cells.entries()) {
      const line = records.lines[at] as number;
      const filled = cells.filter((cell) => textOfCell(cell).trim() !== '').length;
      if (filled > 0 && line >= from) head.push({ cells, line, filled, afterGap: afterGap || line > next });
      const breaks = cells.reduce((sum, cell) => sum + textOfCell(cell).split('\n').length - 1, 0);
      [afterGap, next] = [filled === 0, line + 1 + breaks];
      if (head.length === LINES_SEEN) return head;
    }
  }
  return head;
}

function below(grid: Grid, header: number): Grid {
  return async function* () {
    for await (const records of grid()) {
      const keep = (cells: Cell[], at: number) => (records.lines[at] as number) > header && !isEmptyRecord(cells);
      if ((records.spans && (records.lines[0] as number) > header) || records.cells.every(keep)) yield records;
      else
        yield {
          cells: records.cells.filter(keep),
          lines: records.lines.filter((_, at) => keep(records.cells[at] as Cell[], at)),
        };
    }
  };
}

function isFigure(cell: Cell | undefined): boolean {
  if (typeof cell !== 'string') return cell?.kind === 'number';
  return Boolean(parseAmount(cell, '.') ?? parseAmount(cell, ',') ?? parseDate(cell, 'dmy') ?? parseDate(cell, 'mdy'));
}

const allWords = ({ cells }: Line) => !cells.some(isFigure);
const mayBeNames = (line: Line) => allWords(line) && !line.cells.some((cell) => isUsualNull(textOfCell(cell)));
const mostly = (lines: readonly Line[], test: (line: Line) => boolean) => lines.filter(test).length * 2 > lines.length;

/** A line such as "Account:,1234" or "Report,March 2026". */
function isNote({ cells, filled }: Line): boolean {
  const [label = '', ...rest] = cells.map((cell) => textOfCell(cell).trim()).filter(Boolean);
  const isWhen = (text: string) => parseDate(text, 'dmy') ?? parseDate(text, 'mdy') ?? parseDate(`1 ${text}`, 'dmy');
  return filled === 1 || label.endsWith(':') || (!isFigure(label) && rest.some(isWhen));
}

/** Whether the names stand at `at`, with an empty line between them and a block of notes. */
function followsNotes(head: readonly Line[], at: number): boolean {
  const [above, line, body] = [head.slice(0, at), head[at] as Line, head.slice(at + 1)];
  const [top] = above;
  if (!top || !line.afterGap || !allWords(line) || above.some(({ filled }) => filled > 2)) return false;
  if (above.some(({ filled }) => filled >= line.filled))
    return above.every(isNote) && mayBeNames(line) && body[0]?.afterGap === false;
  // Under what may be names, a wider row is only a row with a remark, unless those below it are wider too.
  return isNote(top) || !allWords(top) || mostly(body, ({ filled }) => filled > 2);
}

/** Headings that span columns leave gaps in their row, and the real names stand under them, over figures. */
function spansColumns([upper, lower, ...body]: readonly Line[], width: number): boolean {
  if (!upper || lower?.filled !== width || upper.filled >= width || !allWords(upper) || !mayBeNames(lower))
    return false;
  const columns = lower.cells.flatMap((cell, at) => (cell === '' ? [] : at));
  const figures = columns.filter((at) => mostly(body, ({ cells }) => isFigure(cells[at])));
  const gaps = columns.filter((at) => !upper.cells[at]);
  const lastHeading = upper.cells.findLastIndex(Boolean);
  if (gaps.some((at) => at < lastHeading)) return figures.length > 0;
  // Gaps only at the end are also what a column of remarks with no name leaves.
  return figures.some((at) => upper.cells[at]) && gaps.every((at) => mostly(body, ({ cells }) => Boolean(cells[at])));
}

/** A first line that is set apart from another that could as well be the names. */
function mayBeTitle([top, next, ...body]: readonly Line[]): boolean {
  if (!top || !next?.afterGap || body[0]?.afterGap !== false || !mayBeNames(next) || next.filled < top.filled)
    return false;
  const overFigures = next.cells.some((cell, at) => cell !== '' && mostly(body, ({ cells }) => isFigure(cells[at])));
  return top.filled === 2 || overFigures || (top.filled > 1 && isNote(top));
}

function headerIndex(head: readonly Line[]): number {
  const width = head.reduce((most, { filled }) => Math.max(most, filled), 0);
  const margin = Math.min(...head.map(({ cells }) => cells.findIndex((cell) => cell !== '')));
  const isTitle = ({ cells, filled }: Line) =>
    (filled === 1 && (width > 2 || cells[margin] !== '')) || (/^#\s|^#$/.test(textOfCell(cells[0])) && filled < width);
  if (width < 2) return 0;
  const afterNotes = head.findIndex((_, at) => followsNotes(head, at));
  if (afterNotes > 0 && (head[afterNotes]?.filled ?? 0) * 2 > width) return afterNotes;
  const first = head.findIndex((line) => !isTitle(line));
  const candidate = head[first];
  if (candidate && spansColumns(head.slice(first), width)) return first + 1;
  if (!candidate || first === 0) return 0;
  const namesYears = candidate.cells.every((cell) => !isFigure(cell) || /^(19|20)\d\d$/.test(textOfCell(cell)));
  return allWords(candidate) || namesYears || (candidate.afterGap && !isFigure(candidate.cells[margin])) ? first : 0;
}

/** Figures as names are usual only for years, days and dates across the top. */
function looksLikeBody({ cells }: Line, next: Line | undefined): boolean {
  const alike = cells.every((cell, at) => isFigure(cell) === isFigure(next?.cells[at]));
  const figures = cells.filter(isFigure).map(textOfCell);
  const counting =
    figures.length > 1 && figures.every((text, at) => at === 0 || Number(text) === Number(figures[at - 1]) + 1);
  return alike && figures.length > 0 && !counting && !figures.every((text) => /^(19|20)\d\d(-|$)/.test(text));
}

/** Gives each column a name of its own: `column 3` for an empty one, `amount 2` for the second `amount`. */
export function distinctNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name, at) => {
    if (name !== '' && !counts.has(name)) {
      counts.set(name, 1);
      return name;
    }
    let count = Math.max(name === '' ? at : 1, counts.get(name) ?? 0) + 1;
    while (taken.has(`${name || 'column'} ${count}`)) count++;
    counts.set(name, count);
    taken.add(`${name || 'column'} ${count}`);
    return `${name || 'column'} ${count}`;
  });
}
