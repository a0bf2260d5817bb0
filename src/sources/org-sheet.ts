import { choices, quote } from '../choices.js';
import type { Cell, Grid, Records, Sheet } from './grid.js';
import { findHeader } from './header.js';
import type { ReadOptions } from './options.js';
import type { Origin } from './origin.js';

type Text = () => AsyncIterable<string>;

const RULE = /^\|[+|]*-[-+|]*$|^\|--/;
/** A row of `<r>`, `<10>` and the like sets alignment and width, and holds no data. */
const COOKIE = /^(<[lcr]?\d*>)?$/;
const TIMESTAMP = /^[[<](\d{4}-\d\d-\d\d)(?: [^\d\s\]>]+)?( \d\d?:\d\d)?[\]>]$/;
/** Org's escape is a zero-width space beside a sign. Between letters, as in Thai, one belongs to the text. */
const ESCAPE = /(?<=[!-/:-@[-`{-~])\u200b|\u200b(?=[!-/:-@[-`{-~])/g;

/** A line of a table: which table of the file, counted from 1, and how many rules stand above it. */
interface TableLine {
  readonly table: number;
  readonly name: string | undefined;
  readonly rules: number;
  readonly line: number;
  readonly cells: string[];
}

async function* tableLines(text: Text, origin: Origin): AsyncGenerator<TableLine[]> {
  let [rest, line, table, rules, inTable] = ['', 0, 0, 0, false];
  let name: string | undefined;
  const read = (raw: string): TableLine[] => {
    const content = raw.trim();
    line++;
    if (!content.startsWith('|')) {
      name =
        /^#\+(?:tbl)?name:\s*(.*)/i.exec(content)?.[1] ?? (content.startsWith('#+') && !inTable ? name : undefined);
      inTable = false;
      return [];
    }
    if (!inTable) [table, rules, inTable] = [table + 1, 0, true];
    if (RULE.test(content)) rules++;
    const cells = RULE.test(content)
      ? []
      : content
          .replace(/^\||\|$/g, '')
          .split('|', Math.min(origin.limits.columns + 1, 2 ** 31))
          .map((cell) => cell.trim());
    origin.checkColumns(cells.length, line);
    for (const cell of cells) origin.checkCellSize(cell.length, line);
    return cells.every((cell) => COOKIE.test(cell)) ? [] : [{ table, name, rules, line, cells: cells.map(plainCell) }];
  };
  for await (const piece of text()) {
    origin.checkRowSize(rest.length, line + 1);
    // A long line is split once, when it has ended.
    if (!/[\r\n]/.test(piece)) {
      rest += piece;
      continue;
    }
    const lines = (rest + piece).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop() ?? '';
    yield lines.flatMap(read);
  }
  yield rest.split('\r').flatMap(read);
}

function plainCell(cell: string): string {
  return cell
    .replace(TIMESTAMP, '$1$2')
    .replace(/\\vert(\{\}|\b)/g, '|')
    .replaceAll('\\dollar{}', () => '$')
    .replace(ESCAPE, '');
}

/** Reads one table of an Org file. Rules inside its body part it into groups, which a column then numbers. */
export async function orgSheet(text: Text, options: ReadOptions, origin: Origin): Promise<Sheet> {
  // A table's parts lie between its rules. Each is kept with its last line.
  const tables = new Map<number, { name: string | undefined; parts: Map<number, number> }>();
  for await (const lines of tableLines(text, origin)) {
    for (const { table, name, rules, line } of lines) {
      tables.set(table, { name, parts: (tables.get(table)?.parts ?? new Map<number, number>()).set(rules, line) });
    }
  }
  const { sheet = 1, groupColumn = 'group' } = options;
  const [chosen, found] =
    [...tables].find(([, { name }], at) => String(sheet) === String(at + 1) || sheet === name) ?? [];
  const known = [...tables.values()].map(({ name }, at) => name ?? String(at + 1));
  if (tables.size === 0) throw origin.error('there is no Org table in it. Each line of one starts with |.');
  if (!found)
    throw origin.error(
      `there is no table ${quote(sheet)}. ${choices(String(sheet), known, 'tables')}`,
      {},
      'UNKNOWN_SHEET',
    );
  if (options.sheet === undefined && tables.size > 1) {
    origin.warn(
      'OTHER_SHEETS',
      `only the first of its tables (${known.join(', ')}) is read. Choose with \`sheet\` (--sheet).`,
    );
  }
  const grid = (lead: (line: TableLine) => Cell[]): Grid =>
    async function* (): AsyncGenerator<Records> {
      for await (const all of tableLines(text, origin)) {
        const lines = all.filter(({ table }) => table === chosen);
        yield { cells: lines.map((line) => [...lead(line), ...line.cells]), lines: lines.map(({ line }) => line) };
      }
    };
  const plain = await findHeader(
    grid(() => []),
    options,
    origin,
  );
  const parts = [...found.parts].filter(([, last]) => last > plain.headerLine).map(([rules]) => rules);
  if (groupColumn === false || parts.length < 2) return { ...plain, rectangular: true };
  const numbers = new Map(parts.map((rules, at) => [rules, at + 1]));
  const numbered = grid(({ rules }) => [String(numbers.get(rules) ?? 1)]);
  const body: Grid = async function* () {
    for await (const { cells, lines } of numbered()) {
      const from = lines.filter((line) => line <= plain.headerLine).length;
      yield { cells: cells.slice(from), lines: lines.slice(from) };
    }
  };
  const name = plain.names.includes(groupColumn) ? `${groupColumn} by rules` : groupColumn;
  return { names: [name, ...plain.names], body, rectangular: true };
}
