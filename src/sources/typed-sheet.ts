import { quote } from '../choices.js';
import { TallypressError } from '../errors.js';
import { tooManyRows } from '../limits.js';
import { pacer } from '../pace.js';
import type { Batch } from '../table/reading.js';
import { type Column, findColumn } from '../values/column.js';
import { declare } from '../values/declared.js';
import { ColumnSurvey } from './cells/column-survey.js';
import { decide } from './cells/decide.js';
import { habitsOf } from './cells/habits.js';
import { type Cell, type Grid, type Sheet, textOfCell } from './grid.js';
import { distinctNames } from './header.js';
import type { ReadOptions } from './options.js';
import type { Origin } from './origin.js';
import { rowMaker } from './row-maker.js';
import type { Spans } from './spans.js';
import { TotalRows } from './total-rows.js';

export interface TypedSheet {
  readonly columns: readonly Column[];
  /** Converts a pass over the sheet's body: all of its columns, or only those that are `needed`. */
  rows(body: Grid, needed?: readonly string[]): AsyncGenerator<Batch>;
}

/**
 * Reads a whole sheet once to settle its columns, so that no later row can contradict them.
 * One that is to be held `whole` and is too long is refused here, before any row is made.
 */
export async function typeSheet(
  sheet: Sheet,
  options: ReadOptions,
  origin: Origin,
  whole: boolean,
): Promise<TypedSheet> {
  const { names, surveys } = await surveySheet(
    sheet,
    options,
    origin,
    whole ? origin.limits.rows : Number.POSITIVE_INFINITY,
  );
  const habits = habitsOf(surveys, sheet);
  const kept = surveys.flatMap((survey, index) =>
    sheet.names[index] || survey.filled > 0 ? [{ survey, index, name: names[index] as string }] : [],
  );
  try {
    for (const name of Object.keys(options.types ?? {})) if (kept.length > 0) findColumn(kept, name);
  } catch (error) {
    throw error instanceof TallypressError
      ? origin.error(`a type is declared for a missing column. ${error.message}`, {}, error.code)
      : error;
  }
  const decisions = kept.map(({ survey, index, name }) => ({ index, name, ...decide(name, survey, habits, origin) }));
  return {
    columns: decisions.map(({ column }) => column),
    async *rows(body, needed) {
      const wanted = new Set(needed);
      const toRows = rowMaker(needed ? decisions.filter(({ name }) => wanted.has(name)) : decisions);
      for await (const records of body()) if (records.lines.length > 0) yield toRows(records);
    },
  };
}

async function surveySheet(sheet: Sheet, options: ReadOptions, origin: Origin, mostRows: number) {
  const types = new Map(Object.entries(options.types ?? {}));
  const pace = pacer(options.signal);
  const surveys: ColumnSurvey[] = [];
  const shape = new ShapeCheck(sheet, origin);
  let names: string[] = [];
  let count = 0;
  let firstLine: number | undefined;
  const widen = (width: number) => {
    if (width <= names.length) return;
    origin.checkColumns(width);
    names = distinctNames(Array.from({ length: width }, (_, at) => sheet.names[at] ?? ''));
    for (const name of names.slice(surveys.length)) {
      const spec = types.get(name) ?? options.defaultType;
      const survey = new ColumnSurvey(spec === undefined ? undefined : declare(spec), options);
      if (firstLine !== undefined) survey.see('', firstLine);
      surveys.push(survey);
    }
  };
  for await (const records of sheet.body()) {
    const { spans, lines } = records;
    count += lines.length;
    if (count > mostRows) throw tooManyRows(mostRows, origin.file ?? 'The input', origin.file);
    if (spans?.width === sheet.names.length) {
      shape.seeSpans(spans, lines);
      widen(spans.width);
      for (const [column, survey] of surveys.entries()) survey.seeSpans(spans, column, lines);
    } else {
      const { cells } = records;
      for (const [at, record] of cells.entries()) shape.see(record, lines[at] as number);
      widen(
        cells.reduce((most, record) => (sheet.rectangular ? most : Math.max(most, record.length)), sheet.names.length),
      );
      surveys.forEach((survey, column) => {
        for (let at = 0; at < cells.length; at++) survey.see((cells[at] as Cell[])[column], lines[at] as number);
      });
    }
    firstLine ??= lines[0];
    await pace();
  }
  widen(sheet.names.length);
  shape.finish();
  return { names, surveys };
}

/** Watches for rows that do not belong to the table as they stand. */
class ShapeCheck {
  #short: { line: number; cells: number } | undefined;
  readonly #totals: TotalRows;

  constructor(
    private readonly sheet: Sheet,
    private readonly origin: Origin,
  ) {
    this.#totals = new TotalRows(sheet);
  }

  see(record: readonly Cell[], line: number): void {
    const { names, rectangular } = this.sheet;
    this.#totals.see(record, line);
    if (!rectangular || record.length === names.length) return;
    if (names[record.length]) this.#short ??= { line, cells: record.length };
    const extra = record.slice(names.length).find((cell) => cell !== '');
    if (extra === undefined) return;
    const fault = `the row has ${record.length} cells but there are ${names.length} columns, so ${quote(textOfCell(extra))} has none.`;
    throw this.origin.error(
      `${fault} Put quotes around a cell that holds the separator, or name the separator with \`separator\` (--separator).`,
      { line },
    );
  }

  /** Records that have a cell for each name. */
  seeSpans(spans: Spans, lines: readonly number[]): void {
    this.#totals.seeSpans(spans, lines);
  }

  finish(): void {
    if (this.#short) {
      const message = `the row has ${this.#short.cells} of ${this.sheet.names.length} cells. Here and in any other short row, the rest are left empty.`;
      this.origin.warn('SHORT_ROW', message, { line: this.#short.line });
    }
    this.#totals.report(this.origin);
  }
}
