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
      [afterGap, next] = [filled === 0, line + 1];
      if (head.length === LINES_SEEN) return head;
    }
  }
  return head;
}

function below(grid: Grid, header: number): Grid {
  return async function* () {
    for await (const records of grid()) {
      const keep = (cells: Cell[], at: number) => (records.lines[at] as number) > header && !isEmptyRecord(cells);
      if (records.cells.every(keep)) yield records;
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

function headerIndex(head: readonly Line[]): number {
  const width = head.reduce((most, { filled }) => Math.max(most, filled), 0);
  const margin = Math.min(...head.map(({ cells }) => cells.findIndex((cell) => cell !== '')));
  const isTitle = ({ cells, filled }: Line) =>
    (filled === 1 && (width > 2 || cells[margin] !== '')) || (/^#\s|^#$/.test(textOfCell(cells[0])) && filled < width);
  const allWords = ({ cells }: Line) => !cells.some(isFigure);
  if (width < 2) return 0;
  // A block of notes such as "Account:,1234" counts as a title if an empty line parts it from a wider row of words.
  const afterNotes = head.findIndex(
    (line, at) =>
      at > 0 &&
      line.afterGap &&
      allWords(line) &&
      head.slice(0, at).every(({ filled }) => filled <= 2 && filled < line.filled),
  );
  if (afterNotes > 0 && (head[afterNotes]?.filled ?? 0) * 2 > width) return afterNotes;
  const first = head.findIndex((line) => !isTitle(line));
  const candidate = head[first];
  const [lower, body] = head.slice(first + 1);
  // Headings that span columns leave gaps in their row, and the real names stand under them.
  const spanning =
    candidate &&
    lower &&
    candidate.filled < lower.filled &&
    lower.filled === width &&
    allWords(candidate) &&
    allWords(lower);
  if (spanning && body?.cells.some(isFigure) && !lower.cells.some((cell) => isUsualNull(textOfCell(cell))))
    return first + 1;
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
    let count = name === '' ? at + 1 : (counts.get(name) ?? 1) + 1;
    while (taken.has(`${name || 'column'} ${count}`)) count++;
    counts.set(name, count);
    taken.add(`${name || 'column'} ${count}`);
    return `${name || 'column'} ${count}`;
  });
}
