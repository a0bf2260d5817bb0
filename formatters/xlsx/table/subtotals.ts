import type { TotalCell, ValueType } from '../../../format.js';
import { type CellValue, columnLetters, sheetPrefix } from '../cells.js';
import type { Sheet } from '../sheet.js';

/** SUBTOTAL's numbers. Those above 100 would leave out the rows of a group that is folded away. */
const FUNCTIONS: Record<string, number> = {
  sum: 9,
  avg: 1,
  min: 5,
  max: 4,
  deviation: 7,
  deviationPopulation: 8,
  variance: 10,
  variancePopulation: 11,
};
const [COUNT_NUMBERS, COUNT_FILLED] = [2, 3];
const [MOST_RANGES, LONGEST_FORMULA] = [254, 8192];

/** What some body cells of a column hold. */
export class Census {
  numbers = 0;
  /** The cells that are not empty, and those of them that only say that there is no value. */
  filled = 0;
  nullTexts = 0;
  /** The values that a formula would miss or misread, such as a number that had to be written as text. */
  strays = 0;
  /** The sum of the numbers' sizes, which bounds the error of adding them in binary. */
  size = 0;

  add(other: Census): void {
    this.numbers += other.numbers;
    this.filled += other.filled;
    this.nullTexts += other.nullTexts;
    this.strays += other.strays;
    this.size += other.size;
  }
}

/** The ranges that hold a column's body cells, and nothing else that a formula would take in. */
class Ranges {
  readonly #list: { sheet: Sheet; first: number; last: number }[] = [];
  #intruders = -1;

  /** `intruders` counts the cells so far that a range must not span. */
  extend(sheet: Sheet, first: number, last: number, intruders: number): void {
    const open = this.#list.at(-1);
    if (open?.sheet === sheet && intruders === this.#intruders) open.last = last;
    else if (this.#list.length <= MOST_RANGES) this.#list.push({ sheet, first, last });
    this.#intruders = intruders;
  }

  /** As a formula on the sheet `from` names them, unless they are too many. */
  text(at: number, from: Sheet): string | undefined {
    if (this.#list.length === 0 || this.#list.length > MOST_RANGES) return undefined;
    const column = columnLetters(at);
    const prefix = (sheet: Sheet) => (sheet === from ? '' : sheetPrefix(sheet.worksheet.name));
    return this.#list.map(({ sheet, first, last }) => `${prefix(sheet)}${column}${first}:${column}${last}`).join(',');
  }
}

/** One column of a group, or of the table. Text disturbs only a count of cells, so that has ranges of its own. */
interface Scope {
  readonly census: Census;
  readonly numbers: Ranges;
  readonly cells: Ranges;
}

/** A body column's type, and what a 1 in its cells stands for. */
interface Held extends ValueType {
  readonly per: number;
}

/**
 * Follows where a table's rows go, and writes the formulas over them. SUBTOTAL passes over other plain SUBTOTALs,
 * so a range may span those. It is split around everything else that lies between the rows.
 */
export class Subtotals {
  /** For the table, and then for each open group. */
  readonly #scopes: Scope[][] = [];
  readonly #intruders: { numbers: number; cells: number }[];

  constructor(private readonly columns: readonly Held[]) {
    this.#intruders = columns.map(() => ({ numbers: 0, cells: 0 }));
    this.open();
  }

  open(): void {
    this.#scopes.push(this.columns.map(() => ({ census: new Census(), numbers: new Ranges(), cells: new Ranges() })));
  }

  close(): void {
    this.#scopes.pop();
  }

  count(censuses: readonly Census[]): void {
    for (const scope of this.#scopes) for (const [at, census] of censuses.entries()) scope[at]?.census.add(census);
  }

  /** Notes where some body rows went. */
  place(sheet: Sheet, first: number, last: number): void {
    for (const scope of this.#scopes) {
      for (const [at, { numbers, cells }] of this.#intruders.entries()) {
        scope[at]?.numbers.extend(sheet, first, last, numbers);
        scope[at]?.cells.extend(sheet, first, last, cells);
      }
    }
  }

  /** Notes a row that is no body row. */
  intrude(values: readonly CellValue[]): void {
    for (const [at, value] of values.entries()) {
      const intruders = this.#intruders[at];
      if (!intruders || value === null || (typeof value === 'object' && /^SUBTOTAL\(.*\d\)$/.test(value.formula)))
        continue;
      intruders.cells++;
      if (typeof value !== 'string') intruders.numbers++;
    }
  }

  /** The formula for a total of the innermost open group, or of the table. `undefined` where none gives its figure. */
  formula({ aggregate, value, column }: TotalCell, at: number, per: number, from: Sheet): string | undefined {
    const [scope, held] = [this.#scopes.at(-1)?.[at], this.columns[at]];
    if (!scope || !held || !aggregate) return undefined;
    const { numbers, filled, nullTexts, strays, size } = scope.census;
    const over = (ranges: Ranges, write: (call: (id: number) => string) => string) => {
      const text = ranges.text(at, from);
      const formula = text && write((id) => `SUBTOTAL(${id},${text})`);
      return formula && formula.length <= LONGEST_FORMULA ? formula : undefined;
    };
    if (aggregate === 'count') {
      if (per !== 1) return undefined;
      if (numbers > 0 && numbers === value) return over(scope.numbers, (call) => call(COUNT_NUMBERS));
      return filled === value && nullTexts === 0 ? over(scope.cells, (call) => call(COUNT_FILLED)) : undefined;
    }
    const id = Object.hasOwn(FUNCTIONS, aggregate) ? FUNCTIONS[aggregate] : undefined;
    if (!id || strays > 0 || per !== held.per || (numbers === 0 && aggregate !== 'sum')) return undefined;
    // A spread is a plain number, though the cells be days or hours.
    if (/^(dev|var)/.test(aggregate) && per !== 1) return undefined;
    const { type, scale = 0 } = held;
    const adds = type !== 'float' && aggregate !== 'min' && aggregate !== 'max';
    // Beyond this, adding in binary gets the last place wrong.
    if (adds && size * per * 10 ** scale >= (scale > 0 || per > 1 ? 1e14 : 1e15)) return undefined;
    if (aggregate !== 'avg' || type === 'float') return over(scope.numbers, (call) => call(id));
    // The other formats round the exact mean. The noise of the sum has to go first, or half a cent may round down.
    const places = type === 'duration' ? 0 : (column.scale ?? 0);
    const [times, back] = per === 1 ? ['', ''] : [`*${per}`, `/${per}`];
    const sum = (call: string) => (scale === 0 && per === 1 ? call : `ROUND(${call}${times},${scale})`);
    return over(scope.numbers, (call) => `ROUND(${sum(call(9))}/${call(COUNT_NUMBERS)},${places})${back}`);
  }
}
