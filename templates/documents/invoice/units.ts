import { Table } from '../../../src/table/table.js';
import type { AnyRow } from '../../../src/values/column.js';
import { Decimal } from '../../../src/values/decimal.js';

const PERCENTAGES = ['discount', 'taxRate', 'percent'];
const MONEY = ['price', 'amount'];

/**
 * A table's rows in an invoice's terms. A column that was written as `19%` holds 0.19, where an invoice takes 19.
 * One whose unit cannot be right is a fault.
 */
export function inInvoiceUnits(list: unknown, path: string, currency: unknown): { rows: unknown; faults: string[] } {
  if (!(list instanceof Table)) return { rows: list, faults: [] };
  const table: Table = list;
  const faults = table.columns.flatMap(({ name, unit }) => {
    const fault = `The column "${name}" of "${path}" is in ${unit}`;
    if (unit !== undefined && unit !== '%' && PERCENTAGES.includes(name)) return `${fault}, and must be a percentage.`;
    if (unit === undefined || unit === currency || !MONEY.includes(name)) return [];
    return `${fault}, and the invoice in ${currency}. If the figures are right as they are, drop the unit with retype({ ${name}: 'decimal' }).`;
  });
  const fractions = table.columns.filter(({ name, unit }) => unit === '%' && PERCENTAGES.includes(name));
  const inPercent = (row: AnyRow) =>
    fractions.map(({ name }) => [name, Decimal.parse(`${row[name]}e2`)?.toString() ?? row[name]]);
  return { rows: table.rows.map((row) => ({ ...row, ...Object.fromEntries(inPercent(row)) })), faults };
}
