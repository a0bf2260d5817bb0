import type { Style as CellFormat } from 'exceljs';
import {
  epochOf,
  escapeMarkup,
  holdsType,
  type Style,
  type Value,
  type ValueFormat,
  type ValueType,
  wallClock,
} from '../../format.js';

export type CellValue = string | number | boolean | null;

/** A cell format, with its number once that is known. */
export interface Look {
  readonly format: Partial<CellFormat>;
  id?: number;
}

/** A row to write: a value and a look for each column. */
export interface SheetRow {
  readonly values: readonly CellValue[];
  readonly looks: readonly (Look | undefined)[];
  readonly height?: number | undefined;
}

type Shown = ValueType & { readonly format: ValueFormat | undefined };

const DAY_MS = 86_400_000;
/** Day 0 of Excel's calendar, which is right only from March 1900 (day 61) to the end of 9999. */
const [EPOCH, FIRST_DAY, LAST_DAY] = [Date.UTC(1899, 11, 30), 61, 2_958_466];

/**
 * Returns a function that gives a value as a spreadsheet holds it, or `undefined` where it cannot hold
 * it whole (a 16th digit, a date before 1900, a negative time) and the text has to stand in.
 */
export function nativeValue({ type, format }: Shown, { timeZone }: Style): (value: Value) => CellValue | undefined {
  if (!format) return () => undefined;
  if (type === 'text') return (value) => value as string | null;
  const holds = holdsType(type);
  const clock = wallClock(timeZone);
  const convert = (value: Value): CellValue | undefined => {
    if (type === 'boolean') return value as boolean;
    if (type === 'float') return Number.isFinite(value) ? (value as number) : undefined;
    if (type === 'duration') return (value as number) < 0 ? undefined : (value as number) / 86_400;
    if (type !== 'date' && type !== 'datetime')
      return fitsFifteenDigits(value as number | string) ? Number(value) : undefined;
    const day = (epochOf(type === 'date' ? (value as string) : clock(value as string)) - EPOCH) / DAY_MS;
    return day >= FIRST_DAY && day < LAST_DAY ? day : undefined;
  };
  return (value) => (value === null ? null : holds(value) ? convert(value) : undefined);
}

function fitsFifteenDigits(value: number | string): boolean {
  const digits = String(value);
  return digits.length <= 15 || digits.replace(/(\.\d*?)0+$/, '$1').replace(/^[-0.]+|\./g, '').length <= 15;
}

/** The number format that shows a value as `display` does, as far as a spreadsheet can. */
export function numberFormat({ type, format }: Shown, sample: string, { locale }: Style): string {
  if (!format || type === 'text') return '@';
  if (type === 'boolean') return 'General';
  if (type === 'duration') return '[h]:mm';
  if (type === 'date' || type === 'datetime')
    return dateFormat(format.date, locale) + (type === 'date' ? '' : ' hh:mm:ss');
  const { style, scale, separators } = format;
  if (scale === undefined) return style === 'percent' ? '0.0###%' : 'General';
  const digits = `${separators ? '#,##0' : '0'}${scale > 0 ? `.${'0'.repeat(Math.min(scale, 30))}` : ''}`;
  if (style !== 'currency') return style === 'percent' ? `${digits}%` : digits;
  const [, before = '', after = ''] = /^(\P{Nd}*).*?(\P{Nd}*)$/u.exec(sample.replace(/[-−]/, '')) ?? [];
  return literal(before) + digits + literal(after);
}

/** For a duration that is no whole number of minutes. */
export const WITH_SECONDS = '[h]:mm:ss';

const literal = (text: string) => (text ? `"${text.replaceAll('"', '')}"` : '');

function dateFormat(dateStyle: ValueFormat['date'], locale: string): string {
  if (!dateStyle || dateStyle === 'iso' || dateStyle.includes('%')) return 'yyyy-mm-dd';
  const parts = new Intl.DateTimeFormat(locale, {
    dateStyle: dateStyle as 'short',
    timeZone: 'UTC',
    calendar: 'gregory',
    numberingSystem: 'latn',
  }).formatToParts(Date.UTC(2026, 0, 5));
  const code = ({ type, value }: Intl.DateTimeFormatPart) => {
    if (type === 'month' && !/^\d+$/.test(value)) return dateStyle === 'medium' ? 'mmm' : 'mmmm';
    if (type === 'weekday') return 'dddd';
    return type === 'year' || type === 'month' || type === 'day' ? type.charAt(0).repeat(value.length) : literal(value);
  };
  return parts.map(code).join('');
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

export function rowXml({ values, looks, height }: SheetRow, number: number, idOf: (look: Look) => number): string {
  let xml = height === undefined ? `<row r="${number}">` : `<row r="${number}" ht="${height}" customHeight="1">`;
  for (let at = 0; at < values.length; at++) {
    const [value, look] = [values[at], looks[at]];
    letters[at] ??= columnLetters(at);
    xml += `<c r="${letters[at]}${number}" s="${look ? (look.id ?? idOf(look)) : 0}"`;
    if (typeof value === 'number') xml += `><v>${value}</v></c>`;
    else if (typeof value === 'boolean') xml += ` t="b"><v>${Number(value)}</v></c>`;
    else if (!value) xml += '/>';
    else if (PLAIN.test(value)) xml += ` t="inlineStr"><is><t>${value}</t></is></c>`;
    else xml += ` t="inlineStr"><is><t xml:space="preserve">${escapeMarkup(cellText(value))}</t></is></c>`;
  }
  return `${xml}</row>`;
}
