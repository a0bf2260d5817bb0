import { escapeMarkup } from '../../format.js';
import { type ByteWriter, characterSet } from '../byte-writer.js';
import type { CellLook } from './looks.js';

/** The result is stored too, for programs that read a workbook without calculating it. */
interface Formula {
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

/** By column: how its cells open, up to their row's number. */
const openings: string[] = [];
const PLAIN = characterSet(/[ !#-%(-;=?-^`-~\xc0-\u02ff]/);

export function writeRow(xml: ByteWriter, row: SheetRow, number: number, idOf: (look: CellLook) => number): void {
  const { values, looks, height, outline } = row;
  xml.text('<row r="').number(number);
  if (height !== undefined) xml.text(`" ht="${height}" customHeight="1`);
  if (outline?.hidden) xml.text('" hidden="1');
  if (outline?.level) xml.text('" outlineLevel="').number(outline.level);
  xml.text(outline?.collapsed ? '" collapsed="1">' : '">');
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const look = looks[at];
    openings[at] ??= `<c r="${columnLetters(at)}`;
    xml
      .text(openings[at] as string)
      .number(number)
      .text('" s="')
      .number(look ? (look.id ?? idOf(look)) : 0);
    if (typeof value === 'number') xml.text('"><v>').number(value).text('</v></c>');
    else if (typeof value === 'boolean') xml.text(`" t="b"><v>${Number(value)}</v></c>`);
    else if (!value) xml.text('"/>');
    else if (typeof value === 'object') xml.text(`"><f>${escapeMarkup(value.formula)}</f><v>${value.result}</v></c>`);
    else writeText(xml, value);
  }
  xml.text('</row>');
}

function writeText(xml: ByteWriter, text: string): void {
  const { length } = xml.text('" t="inlineStr"><is><t');
  const padded = text.charCodeAt(0) === 32 || text.charCodeAt(text.length - 1) === 32;
  if (padded || !xml.text('>').textIn(PLAIN, text)) {
    xml.length = length;
    xml.text(' xml:space="preserve">').text(escapeMarkup(cellText(text)));
  }
  xml.text('</t></is></c>');
}

/** What comes before an address on another sheet. */
export const sheetPrefix = (name: string) => `'${name.replaceAll("'", "''")}'!`;
