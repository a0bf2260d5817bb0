import { quote } from '../../choices.js';
import type { Column, Value, ValueType } from '../../values/column.js';
import { EXPECTED } from '../../values/convert.js';
import { type Cell, type Sheet, textOfCell } from '../grid.js';
import type { Origin } from '../origin.js';
import type { ColumnSurvey } from './column-survey.js';
import type { DateOrder } from './dates.js';
import type { DecimalMark } from './numbers.js';
import { DateReader, NumberReader, type Reader } from './readers.js';

/** How the file as a whole writes things, where its other columns show it. */
export interface Habits {
  readonly mark: DecimalMark | undefined;
  readonly order: DateOrder | undefined;
  /** A guess, where nothing shows the mark. */
  readonly likelyMark: DecimalMark | undefined;
  readonly padded: boolean;
}

export interface Decision {
  readonly column: Column;
  convert(cell: Cell): Value;
}

/** The readers that suit a column best: those that every cell fits or, for a declared type, the most. */
function bestReaders({ readers, declared }: ColumnSurvey): Reader[] {
  const fewest = declared ? Math.min(...readers.map((reader) => reader.misfits)) : 0;
  return readers.filter((reader) => reader.misfits === fewest && (declared || reader.fits > 0));
}

export function habitsOf(surveys: readonly ColumnSurvey[], { likelyMark, padded = false }: Sheet): Habits {
  const settled = surveys.map(bestReaders).flatMap((readers) => (readers.length === 1 ? readers : []));
  const only = <T>(values: T[]) => (new Set(values).size === 1 ? values[0] : undefined);
  return {
    mark: only(settled.flatMap((reader) => (reader instanceof NumberReader && reader.marked ? [reader.mark] : []))),
    order: only(settled.flatMap((reader) => (reader instanceof DateReader && reader.ordered ? [reader.order] : []))),
    likelyMark,
    padded,
  };
}

/** Settles a column's type. Whatever is doubtful warns; whatever breaks a declared type is an error. */
export function decide(name: string, survey: ColumnSurvey, habits: Habits, origin: Origin): Decision {
  const { declared, firstUsualNull, firstEmptyLine } = survey;
  const reader = chooseReader(name, survey, habits, origin);
  const type = reader?.type();
  const emptyLine = firstEmptyLine ?? (type && firstUsualNull?.line);
  if (declared && !declared.nullable && emptyLine !== undefined) {
    const message = `the cell is empty. Declare the column as "${declared.type}?" to allow that.`;
    throw origin.error(message, { line: emptyLine, column: name }, 'INVALID_VALUE');
  }
  if (!reader || !type) {
    if (!declared) explainText(name, survey, origin);
    const text = habits.padded && !declared ? (cell: Cell) => textOfCell(cell).trim() || null : textOfCell;
    return { column: { name, type: 'text' }, convert: (cell) => (survey.isEmpty(cell) ? null : text(cell)) };
  }
  reportDoubts(name, survey, reader, type, origin);
  const convert = reader.converter(type);
  const anyNulls = firstUsualNull !== undefined;
  return {
    column: { name, ...type },
    convert: (cell) =>
      survey.isEmpty(cell) || (anyNulls && survey.isUsualNull(cell)) ? null : (convert(cell) ?? textOfCell(cell)),
  };
}

function chooseReader(column: string, survey: ColumnSurvey, habits: Habits, origin: Origin): Reader | undefined {
  const [first, second] = bestReaders(survey);
  const undecided = (code: string, message: string, line: number) => {
    if (survey.declared)
      throw origin.error(message.replace(', so the column stays text', ''), { line, column }, 'INVALID_VALUE');
    origin.warn(code, message, { line, column });
    return undefined;
  };
  if (first instanceof NumberReader && second instanceof NumberReader && first.marked) {
    const { text, line } = first.marked;
    const mark = habits.mark ?? (first.units.has('GBP') || first.units.has('USD') ? habits.likelyMark : undefined);
    if (mark) return mark === first.mark ? first : second;
    const doubt = `${quote(text)} may have decimals or a thousands separator`;
    const remedy = 'Settle it with `decimalMark` (--decimal-mark . or ,).';
    if (!habits.likelyMark) return undecided('AMBIGUOUS_NUMBER', `${doubt}, so the column stays text. ${remedy}`, line);
    origin.warn('AMBIGUOUS_NUMBER', `${doubt}. The decimal mark is taken to be "${habits.likelyMark}". ${remedy}`, {
      line,
      column,
    });
    return habits.likelyMark === first.mark ? first : second;
  }
  if (first instanceof DateReader && second instanceof DateReader && first.ordered) {
    const order = habits.order ?? (first.dotted && !first.shortYear ? 'dmy' : undefined);
    if (order) return order === first.order ? first : second;
    const doubt = `${quote(first.ordered.text)} may have the day or the month first, so the column stays text.`;
    return undecided(
      'AMBIGUOUS_DATE',
      `${doubt} Settle it with \`dateOrder\` (--date-order dmy or mdy).`,
      first.ordered.line,
    );
  }
  return first;
}

const DATE_NAME = /date|datum|fecha|(^|[^a-z])(day|when|issued|created|born|tag|jour)([^a-z]|$)|^due$|_(at|on)$/i;

function reportDoubts(column: string, survey: ColumnSurvey, reader: Reader, { type }: ValueType, origin: Origin): void {
  const { firstMisfit, misfits } = reader;
  if (firstMisfit) {
    const spot = { line: firstMisfit.line, column };
    const fault = `${quote(firstMisfit.text)} is not ${EXPECTED[type]}.`;
    if (!survey.declared?.tolerant)
      throw origin.error(`${fault} Correct it, or declare another type or a tolerant one.`, spot, 'INVALID_VALUE');
    origin.warn('ODD_CELL', `${fault} Such cells (${misfits} in all) stay text and are left out of totals.`, spot);
  }
  const usualNull = survey.firstUsualNull;
  if (usualNull?.text.trim()) {
    const message = `${quote(usualNull.text)} is read as an empty cell. List the texts that are with \`nulls\` (--null).`;
    origin.warn('GUESSED_NULL', message, { line: usualNull.line, column });
  }
  if (reader instanceof DateReader && reader.shortYear) {
    const message = `${quote(reader.shortYear.text)} has a two-digit year. Those up to 68 are read as 20xx, and the rest as 19xx.`;
    origin.warn('GUESSED_CENTURY', message, { line: reader.shortYear.line, column });
  }
  if (survey.daySerials && survey.first && !survey.declared && DATE_NAME.test(column)) {
    const message = `${quote(survey.first.text)} is read as a number, but may be a spreadsheet's count of days. If so, declare the column as a date (--type).`;
    origin.warn('DOUBTFUL_TYPE', message, { line: survey.first.line, column });
  }
  if (reader instanceof NumberReader) warnOfClash(column, reader, 'and are read as bare numbers', origin);
}

function warnOfClash(column: string, { clash }: NumberReader, outcome: string, origin: Origin): void {
  if (!clash) return;
  const message = `${quote(clash[1].text)} and ${quote(clash[0].text)} are in different units, ${outcome}.`;
  origin.warn('MIXED_UNITS', message, { line: clash[1].line, column });
}

/** Warns when a column is text only because of a few cells. */
function explainText(column: string, survey: ColumnSurvey, origin: Origin): void {
  if (survey.quotedNumbers && survey.first?.text) {
    const message = `numbers such as ${quote(survey.first.text)} are stored as text, so the column stays text. Declare its type (--type) to settle it.`;
    origin.warn('DOUBTFUL_TYPE', message, { line: survey.first.line, column });
  }
  const [nearest] = [...survey.readers].sort((a, b) => b.fits - a.fits);
  if (nearest instanceof NumberReader && nearest.misfits === 0)
    warnOfClash(column, nearest, 'so the column stays text', origin);
  if (!nearest?.firstMisfit || (nearest instanceof NumberReader && nearest.codes && !survey.firstTyped)) return;
  if (nearest.fits * 2 < survey.filled && !survey.firstTyped) return;
  const { text, line } = nearest.firstMisfit;
  const remedy = 'Correct it, list it in `nulls` (--null), or declare the type (--type).';
  origin.warn(
    'MIXED_TYPES',
    `other cells are ${nearest.kind} but ${quote(text)} is not, so the column stays text. ${remedy}`,
    { line, column },
  );
}
