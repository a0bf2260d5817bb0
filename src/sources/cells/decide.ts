import { quote } from '../../choices.js';
import type { Column, Value, ValueType } from '../../values/column.js';
import { EXPECTED } from '../../values/convert.js';
import { type Cell, textOfCell } from '../grid.js';
import type { Origin } from '../origin.js';
import { BooleanReader } from './booleans.js';
import type { ColumnSurvey } from './column-survey.js';
import { type Habits, isThreePairs } from './habits.js';
import { DateReader, type InPlace, NumberReader, type Reader } from './readers.js';

export interface Decision {
  readonly column: Column;
  convert(cell: Cell): Value;
  /** A short way to the same value, for a cell that is not empty. */
  readonly inPlace: InPlace;
}

const NEVER: InPlace = () => undefined;
const AS_IT_STANDS: InPlace = ({ text }, start, end) => text.slice(start, end);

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
    return {
      column: { name, type: 'text' },
      convert: (cell) => (survey.isEmpty(cell) ? null : text(cell)),
      inPlace: survey.hasNulls || habits.padded ? NEVER : AS_IT_STANDS,
    };
  }
  reportDoubts(name, survey, reader, type, origin);
  const convert = reader.converter(type);
  const anyNulls = firstUsualNull !== undefined;
  return {
    column: { name, ...type },
    inPlace: survey.hasNulls ? NEVER : reader.inPlace(type),
    convert: (cell) =>
      survey.isEmpty(cell) || (anyNulls && survey.isUsualNull(cell)) ? null : (convert(cell) ?? textOfCell(cell)),
  };
}

function chooseReader(column: string, survey: ColumnSurvey, habits: Habits, origin: Origin): Reader | undefined {
  const [first, second] = survey.bestReaders();
  const undecided = (code: string, message: string, line: number) => {
    if (survey.declared)
      throw origin.error(message.replace(', so the column stays text', ''), { line, column }, 'INVALID_VALUE');
    origin.warn(code, message, { line, column });
    return undefined;
  };
  const codes = first instanceof NumberReader && !survey.declared ? first.signs.verdict(column) : undefined;
  if (codes?.doubt) {
    const { text, reason, line } = codes.doubt;
    origin.warn('DOUBTFUL_TYPE', `${quote(text)} ${reason}. Declare its type (--type) to settle it.`, { line, column });
  }
  if (codes?.text) return undefined;
  if (first instanceof NumberReader && second instanceof NumberReader && first.marked) {
    const { text, line } = first.marked;
    const habit = habits.markFor(first);
    const doubt = `${quote(text)} may have decimals or a thousands separator`;
    const remedy = 'Settle it with `decimalMark` (--decimal-mark . or ,).';
    if (!habit) return undecided('AMBIGUOUS_NUMBER', `${doubt}, so the column stays text. ${remedy}`, line);
    if (!habit.sure)
      origin.warn('AMBIGUOUS_NUMBER', `${doubt}. The decimal mark is taken to be "${habit.mark}". ${remedy}`, {
        line,
        column,
      });
    return habit.mark === first.mark ? first : second;
  }
  if (first instanceof DateReader && first.shortYear && survey.guessesOrder && isThreePairs(first)) {
    const doubt = `${quote(first.shortYear.text)} may have the year first or last, or be a code, so the column stays text.`;
    const remedy = 'Settle it with `dateOrder` (--date-order ymd, dmy or mdy), or declare it as text.';
    if (first.yearFirst || !survey.declared)
      return undecided('AMBIGUOUS_DATE', `${doubt} ${remedy}`, first.shortYear.line);
  }
  if (first instanceof DateReader && second instanceof DateReader && first.ordered) {
    // 1.3.2026 is day-first wherever it is in use.
    const order = habits.orderFor(first) ?? (first.separator === '.' && !first.shortYear ? 'dmy' : undefined);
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
    const order =
      survey.guessesOrder && reader.separator && reader.yearFirst
        ? ' The year is taken to be last. If it is first, set `dateOrder` (--date-order ymd).'
        : '';
    origin.warn('GUESSED_CENTURY', message + order, { line: reader.shortYear.line, column });
  }
  if (survey.daySerials && survey.first && !survey.declared && DATE_NAME.test(column)) {
    const message = `${quote(survey.first.text)} is read as a number, but may be a spreadsheet's count of days. If so, declare the column as a date (--type).`;
    origin.warn('DOUBTFUL_TYPE', message, { line: survey.first.line, column });
  }
  if (reader instanceof NumberReader) warnOfClash(column, reader, 'and are read as bare numbers', origin);
}

function warnOfClash(column: string, { clash }: NumberReader, outcome: string, origin: Origin): void {
  if (!clash) return;
  const [first, second] = clash.map(([unit, { text }]) => `${quote(text)} (${unit ?? 'none'})`);
  const message = `${second} and ${first} are in different units, ${outcome}.`;
  origin.warn('MIXED_UNITS', message, { line: clash[1][1].line, column });
}

/** Warns when a column is text only because of a few cells. */
function explainText(column: string, survey: ColumnSurvey, origin: Origin): void {
  if (survey.quotedNumbers && survey.first?.text) {
    const message = `numbers such as ${quote(survey.first.text)} are stored as text, so the column stays text. Declare its type (--type) to settle it.`;
    origin.warn('DOUBTFUL_TYPE', message, { line: survey.first.line, column });
  }
  // N among S, E and W is no sign of booleans.
  const plausible = survey.readers.filter((reader) => !(reader instanceof BooleanReader) || reader.type());
  const [nearest] = plausible.sort((a, b) => b.fits - a.fits);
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
