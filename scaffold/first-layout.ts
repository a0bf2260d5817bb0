import type { Table } from '../src/table/table.js';
import { type Column, isQuantity } from '../src/values/column.js';

/** Numbers that name a thing or give a rate, and so have no meaningful sum. */
const NOT_SUMMED =
  /(^|[^a-z])(id|no|nr|number|code|zip|year|month|week|day|age|rank|price|rate|ratio|percent|pct|per|avg|average|balance|lat|lon|latitude|longitude)($|[^a-z])|[%#]/;

const MOST_GROUPS = 12;
const PORTRAIT_COLUMNS = 7;

function isSummed({ name, type, unit }: Column): boolean {
  return isQuantity(type) && unit !== '%' && !NOT_SUMMED.test(name.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase());
}

/** A guess to start from: total the quantities, and group by the first text column that has a few repeated values. */
export function firstLayout({ columns, rows }: Table) {
  const groups = ({ name, type }: Column) => {
    const values = new Set(type === 'text' ? rows.map((row) => row[name]) : []);
    return !values.has(null) && values.size > 1 && values.size <= Math.min(MOST_GROUPS, rows.length / 2);
  };
  return {
    groupBy: columns.length > 1 ? columns.find(groups)?.name : undefined,
    summed: columns.filter(isSummed).map(({ name }) => name),
    landscape: columns.length > PORTRAIT_COLUMNS,
  };
}
