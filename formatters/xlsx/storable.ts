import { TallypressError } from '../../format.js';

export const MOST_CHARACTERS = 32_767;

/** A cell as exceljs is about to write it. */
export interface CellModel {
  readonly address: string;
  readonly value?: unknown;
  /** Of a formula. */
  readonly result?: unknown;
}

export function tooLong(text: string, address: string, sheet: string): TallypressError {
  const message = `The cell ${address} of the sheet "${sheet}" has ${text.length} characters, and a workbook holds ${MOST_CHARACTERS} at most. Shorten it, or use another format.`;
  return new TallypressError('LIMIT_EXCEEDED', message, { line: Number(address.replace(/\D/g, '')) });
}

/** exceljs writes whatever a hook puts in a cell, even if no spreadsheet can read it back. */
export function checkCell({ address, value, result }: CellModel, sheet: string): void {
  const held = value ?? result;
  if (typeof held === 'string' && held.length > MOST_CHARACTERS) throw tooLong(held, address, sheet);
  if ((typeof held === 'number' || held instanceof Date) && !Number.isFinite(Number(held))) {
    const message = `A hook put ${held} in the cell ${address} of the sheet "${sheet}", and a workbook cannot hold that. Give it a text or null.`;
    throw new TallypressError('INVALID_VALUE', message);
  }
}
