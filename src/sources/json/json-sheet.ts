import { choices, quote } from '../../choices.js';
import { Decimal } from '../../values/decimal.js';
import { LONGEST_NUMBER } from '../cells/numbers.js';
import { type Cell, type Grid, type Records, type Sheet, textOfCell } from '../grid.js';
import { findHeader } from '../header.js';
import type { ReadOptions } from '../options.js';
import type { Origin } from '../origin.js';
import { NestedText } from './nested-text.js';
import { type JsonListener, JsonScanner, stringOf } from './scanner.js';

type Text = () => AsyncIterable<string>;

/** Where the rows are: values at this depth, and under this key of the outermost object if there is one. */
interface Location {
  readonly depth: number;
  readonly key?: string;
  /** The rows are arrays under a header, as in a spreadsheet, and not objects. */
  readonly arrays: boolean;
}

/** Reads a list of objects, one object a line, a list of lists, or an object that holds one of those lists. */
export async function jsonSheet(text: Text, lines: boolean, options: ReadOptions, origin: Origin): Promise<Sheet> {
  const location = await locate(text, lines, options, origin);
  const columns = new ColumnNumbers();
  const body: Grid = async function* () {
    const collector = new RowCollector(location, columns, origin);
    const scanner = new JsonScanner(collector, origin);
    for await (const piece of text()) {
      scanner.scan(piece, false);
      yield collector.take();
    }
    scanner.scan('', true);
    yield collector.take();
  };
  if (!location.arrays) return { names: columns.names, body };
  // Lines mean nothing to a list of lists, which may stand on one, so its rows are counted.
  const counted: Grid = async function* () {
    let count = 0;
    for await (const { cells } of body()) yield { cells, lines: cells.map(() => ++count) };
  };
  return { ...(await findHeader(counted, options, origin.withRows())), rectangular: true };
}

async function locate(text: Text, lines: boolean, { sheet }: ReadOptions, origin: Origin): Promise<Location> {
  const [roots, keys, lists] = [[] as string[], [] as string[], new Map<string, string>()];
  let [first, inList] = ['', false];
  const see = (token: string, depth: number) => {
    if (depth === 0) roots.push(token);
    if (depth === 1) [first, inList] = [first || token, token === '['];
    if (depth === 2 && inList && (token === '{' || token === '[') && keys.length > 0)
      lists.set(keys.at(-1) as string, token);
  };
  const seeKey = (token: string, depth: number) => {
    if (depth === 1 && roots.length === 1) origin.checkColumns(keys.push(stringOf(token)));
  };
  const scanner = new JsonScanner({ open: see, value: see, close() {}, key: seeKey }, origin);
  const settled = () => roots.length > 1 || (roots[0] === '[' && first !== '' && (first === '{' || first === '['));
  for await (const piece of text()) {
    scanner.scan(piece, false);
    if (settled()) break;
  }
  if (!settled()) scanner.scan('', true);
  if (roots.length === 0 && !lines) throw origin.error('it is empty. JSON with no rows is written [].');
  if (roots[0] === '[')
    return first === '{' || first === '[' || roots.length === 1
      ? { depth: 1, arrays: first === '[' }
      : { depth: 0, arrays: true };
  if (roots.length > 1 || lines || (lists.size === 0 && sheet === undefined)) return { depth: 0, arrays: false };
  const key =
    sheet === undefined ? [...lists.keys()][0] : typeof sheet === 'number' ? [...lists.keys()][sheet - 1] : sheet;
  if (key === undefined || !keys.includes(key)) {
    throw origin.error(
      `there is no list ${quote(sheet)}. ${choices(String(sheet), lists.keys(), 'lists')}`,
      {},
      'UNKNOWN_SHEET',
    );
  }
  if (sheet === undefined && keys.length > 1) {
    const others = keys
      .filter((other) => other !== key)
      .slice(0, 10)
      .join(', ');
    origin.warn(
      'OTHER_SHEETS',
      `the rows are taken from "${key}", and what stands beside it (${others}) is not read. Choose with \`sheet\` (--sheet).`,
    );
  }
  return { depth: 2, key, arrays: lists.get(key) === '[' };
}

/** Numbers the keys as they first appear. A key that one object has twice gets a second column. */
class ColumnNumbers {
  readonly names: string[] = [];
  readonly #numbers = new Map<string, { numbers: number[]; record: readonly Cell[]; used: number }>();

  free(name: string, record: readonly Cell[]): number {
    let key = this.#numbers.get(name);
    if (!key) {
      key = { numbers: [], record, used: 0 };
      this.#numbers.set(name, key);
    }
    if (key.record !== record) [key.record, key.used] = [record, 0];
    if (key.used === key.numbers.length) key.numbers.push(this.names.push(name) - 1);
    return key.numbers[key.used++] as number;
  }
}

/** Gathers the rows' cells. An array or an object inside a row is kept as its JSON text. */
class RowCollector implements JsonListener {
  #records: Records = { cells: [], lines: [] };
  #record: Cell[] | undefined;
  #outerKey: string | undefined;
  #column = 0;
  #line = 0;
  readonly #nested = new NestedText();

  constructor(
    private readonly location: Location,
    private readonly columns: ColumnNumbers,
    private readonly origin: Origin,
  ) {}

  take(): Records {
    const { cells, lines } = this.#records;
    this.#records = { cells: [], lines: lines.splice(cells.length) };
    return { cells, lines };
  }

  open(bracket: string, depth: number, line: number): void {
    if (this.#record) this.#nest(bracket);
    else if (this.#isRow(bracket, depth, line)) {
      [this.#record, this.#column, this.#line] = [[], 0, line];
      this.#records.lines.push(line);
    }
  }

  close(bracket: string, depth: number): void {
    if (!this.#record) return;
    if (depth === this.location.depth) {
      this.#records.cells.push(Array.from(this.#record, (cell) => cell ?? ''));
      this.#record = undefined;
      return;
    }
    this.#nest(bracket);
    if (depth > this.location.depth + 1) return;
    this.#put(this.#record, { kind: 'text', text: this.#nested.take() });
  }

  key(token: string, depth: number): void {
    if (!this.#record) this.#outerKey = depth === 1 ? stringOf(token) : this.#outerKey;
    else if (depth > this.location.depth + 1) this.#nest(`${token}:`);
    else this.#column = this.columns.free(stringOf(token), this.#record);
  }

  value(token: string, depth: number, line: number): void {
    if (!this.#record) this.#isRow(token, depth, line);
    else if (depth > this.location.depth + 1) this.#nest(token);
    else this.#put(this.#record, cellOf(token));
  }

  #put(record: Cell[], cell: Cell): void {
    this.origin.checkColumns(this.#column + 1, this.#line);
    this.origin.checkCellSize(textOfCell(cell).length, this.#line);
    record[this.#column++] = cell;
  }

  #nest(token: string): void {
    this.origin.checkCellSize(this.#nested.length, this.#line);
    this.#nested.add(token);
  }

  #isRow(token: string, depth: number, line: number): boolean {
    const { depth: sought, key, arrays } = this.location;
    if (depth > sought || (key !== undefined && depth > 0 && this.#outerKey !== key)) return false;
    const expected = depth === sought ? (arrays ? '[' : '{') : depth === sought - 1 ? '[' : '{';
    if (token === expected) return depth === sought;
    const found = token === '[' ? 'a list' : token === '{' ? 'an object' : token.slice(0, 40);
    throw this.origin.error(
      `${depth === sought ? 'a row' : 'the rows'} should be ${expected === '[' ? 'a list' : 'an object'} here, not ${found}.`,
      { line },
    );
  }
}

function cellOf(token: string): Cell {
  if (token.startsWith('"')) return { kind: 'text', text: stringOf(token) };
  if (token === 'true' || token === 'false') return { kind: 'boolean', text: token };
  if (token === 'null') return '';
  if (token.length > LONGEST_NUMBER) return token;
  const point = token.indexOf('.');
  if (!/[eIN]/i.test(token))
    return { kind: 'number', text: token, amount: { digits: token, scale: point < 0 ? 0 : token.length - point - 1 } };
  const exact = Decimal.parse(token);
  return exact
    ? { kind: 'number', text: token, amount: { digits: String(exact), scale: exact.scale, scientific: true } }
    : token;
}
