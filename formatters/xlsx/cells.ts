import { escapeMarkup } from '../../format.js';
import { type ByteWriter, characterSet, type Packed, packed } from '../byte-writer.js';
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
const openings: Packed[] = [];
/** By the number of a style: what follows a cell's address. */
const stylings: Packed[] = [];
const [ROW, ROW_END] = [packed('<row r="'), packed('</row>')];
const [NUMBER, NUMBER_END] = [packed('><v>'), packed('</v></c>')];
const [TEXT, TEXT_END] = [packed(' t="inlineStr"><is><t>'), packed('</t></is></c>')];
const PLAIN = characterSet(/[ !#-%(-;=?-^`-~\xc0-\u02ff]/);

export function writeRow(xml: ByteWriter, row: SheetRow, number: number, idOf: (look: CellLook) => number): void {
  const { values, looks, height, outline } = row;
  const numberStart = xml.packed(ROW).length;
  const numberEnd = xml.number(number).length;
  if (height !== undefined) xml.text(`" ht="${height}" customHeight="1`);
  if (outline?.hidden) xml.text('" hidden="1');
  if (outline?.level) xml.text('" outlineLevel="').number(outline.level);
  xml.text(outline?.collapsed ? '" collapsed="1">' : '">');
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    const look = looks[at];
    const id = look ? (look.id ?? idOf(look)) : 0;
    openings[at] ??= packed(`<c r="${columnLetters(at)}`);
    stylings[id] ??= packed(`" s="${id}"`);
    xml
      .packed(openings[at] as Packed)
      .again(numberStart, numberEnd)
      .packed(stylings[id]);
    if (typeof value === 'number') xml.packed(NUMBER).number(value).packed(NUMBER_END);
    else if (typeof value === 'boolean') xml.text(` t="b"><v>${Number(value)}</v></c>`);
    else if (!value) xml.text('/>');
    else if (typeof value === 'object') xml.text(`><f>${escapeMarkup(value.formula)}</f><v>${value.result}</v></c>`);
    else writeText(xml, value);
  }
  xml.packed(ROW_END);
}

function writeText(xml: ByteWriter, text: string): void {
  const { length } = xml;
  const padded = text.charCodeAt(0) === 32 || text.charCodeAt(text.length - 1) === 32;
  if (padded || !xml.packed(TEXT).textIn(PLAIN, text)) {
    xml.length = length;
    xml.text(' t="inlineStr"><is><t xml:space="preserve">').text(escapeMarkup(cellText(text)));
  }
  xml.packed(TEXT_END);
}

/** What comes before an address on another sheet. */
export const sheetPrefix = (name: string) => `'${name.replaceAll("'", "''")}'!`;
