import type { Sheet } from '../grid.js';
import type { ColumnSurvey } from './column-survey.js';
import type { DateOrder } from './dates.js';
import type { DecimalMark } from './numbers.js';
import { DateReader, NumberReader } from './readers.js';

/** How the file as a whole writes things, where its other columns show it. */
export interface Habits {
  /** The decimal mark for a column that leaves it open. Unless it is `sure`, it is a guess that needs a warning. */
  markFor(column: NumberReader): { mark: DecimalMark; sure: boolean } | undefined;
  /** Only dates with the same separator count: 25.02.2026 says nothing about 03/04/2026. */
  orderFor(column: DateReader): DateOrder | undefined;
  readonly padded: boolean;
}

const only = <T>(values: T[]) => (new Set(values).size === 1 ? values[0] : undefined);

/** Three pairs of digits with hyphens are as often year-first, or a bank's sort code. */
export const isThreePairs = ({ separator, allShort }: DateReader): boolean => separator === '-' && allShort;

export function habitsOf(surveys: readonly ColumnSurvey[], { likelyMark, padded = false }: Sheet): Habits {
  const settled = surveys
    .map((survey) => survey.bestReaders())
    .flatMap((readers) => (readers.length === 1 ? readers : []));
  const numbers = settled.flatMap((reader) =>
    reader instanceof NumberReader && reader.marked && !reader.signs.verdict('') ? reader : [],
  );
  const dates = settled.flatMap((reader) =>
    reader instanceof DateReader && reader.ordered && !isThreePairs(reader) ? reader : [],
  );
  const shown = only(numbers.map(({ mark }) => mark));
  const anyGrouped = numbers.some(({ grouped }) => grouped);
  const orders = new Map(
    [...new Set(dates.map(({ separator }) => separator))].map((separator) => [
      separator,
      only(dates.filter((other) => other.separator === separator).map(({ order }) => order)),
    ]),
  );
  return {
    markFor({ marked, units }) {
      if (!shown) return likelyMark && { mark: likelyMark, sure: units.has('GBP') || units.has('USD') };
      // 1.5 may be a version and 52.520 a latitude in any country, so a point alone proves little. A comma does.
      const usesMark = marked?.text.includes(shown) === true;
      const money = [...units.keys()].some((unit) => unit !== undefined && unit !== '%');
      const sure = shown === likelyMark || anyGrouped || (usesMark ? shown === ',' : money);
      return { mark: shown, sure };
    },
    orderFor: ({ separator }) => orders.get(separator),
    padded,
  };
}
