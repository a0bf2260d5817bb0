import { escapeMarkup } from '../../format.js';
import type { CellLook } from './looks.js';

/** The result is stored too, for programs that read a workbook without calculating it. */
export interface Formula {
  readonly formula: string;
  readonly result: number;
}

export type CellValue = string | number | boolean | null | Formula;

/** A row's place among the groups that can be folded away. */
export interface Outline {
  readonly level: number;
  readonly hidden: boolean;
  /** Whether the group that this row sums up or names is folded. */
  readonly collapsed: boolean;
}

/** A row to write: a value and a look for each column. */
export interface SheetRow {
  readonly values: readonly CellValue[];
  readonly looks: readonly (CellLook | undefined)[];
  readonly height?: number | undefined;
  readonly outline?: Outline | undefined;
}

const UNWRITABLE = /[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]|\x7f|_(?=x[\da-f]{4}_)/giu;

/** XML cannot hold control characters. A workbook writes them as `_x0007_`, and so must escape that spelling too. */
export function cellText(text: string): string {
  return text.replace(
    UNWRITABLE,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

export function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

const letters: string[] = [];
const PLAIN = /^[!#-%(-;=?-^`-~]([ !#-%(-;=?-^`-~]*[!-%(-;=?-^`-~])?$/;

export function rowXml(row: SheetRow, number: number, idOf: (look: CellLook) => number): string {
  const { values, looks, height, outline } = row;
  let xml = `<row r="${number}"`;
  if (height !== undefined) xml += ` ht="${height}" customHeight="1"`;
  if (outline?.hidden) xml += ' hidden="1"';
  if (outline?.level) xml += ` outlineLevel="${outline.level}"`;
  xml += outline?.collapsed ? ' collapsed="1">' : '>';
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const look = looks[at];
    letters[at] ??= columnLetters(at);
    xml += `<c r="${letters[at]}${number}" s="${look ? (look.id ?? idOf(look)) : 0}"`;
    if (typeof value === 'number') xml += `><v>${value}</v></c>`;
    else if (typeof value === 'boolean') xml += ` t="b"><v>${Number(value)}</v></c>`;
    else if (!value) xml += '/>';
    else if (typeof value === 'object') xml += `><f>${escapeMarkup(value.formula)}</f><v>${value.result}</v></c>`;
    else if (PLAIN.test(value)) xml += ` t="inlineStr"><is><t>${value}</t></is></c>`;
    else xml += ` t="inlineStr"><is><t xml:space="preserve">${escapeMarkup(cellText(value))}</t></is></c>`;
  }
  return `${xml}</row>`;
}

/** What comes before an address on another sheet. */
export const sheetPrefix = (name: string) => `'${name.replaceAll("'", "''")}'!`;
