import { columnsWithUnits } from '../../../src/table/row-units.js';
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
  const table =
    list instanceof Table ? (list as Table) : { rows: list as AnyRow[], columns: columnsWithUnits(Object(list)) };
  if (!table.columns) return { rows: list, faults: [] };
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

/** 0.19 is far more often 19% that has lost its unit than a rate of 0.19%, and either would give a plausible invoice. */
export function fractionFaults(value: unknown, path: string): string[] {
  if (typeof value !== 'number' || value === 0 || value >= 1) return [];
  const [digits, meant] = [Decimal.of(String(value)).toString(), Number((value * 100).toPrecision(15))];
  return [
    `"${path}" is ${digits}, which looks like a fraction. For ${meant}%, write ${meant}, or pass the table that has ` +
      `the % column, and no copy of its rows. For ${digits}%, write it as the text '${digits}'.`,
  ];
}
