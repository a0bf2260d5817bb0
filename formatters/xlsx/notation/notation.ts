import {
  epochOf,
  holdsType,
  type Style,
  type Value,
  type ValueFormat,
  type ValueType,
  wallClock,
} from '../../../format.js';
import type { CellValue } from '../cells.js';
import { dateCode, SAMPLE } from './dates.js';
import { literal } from './literal.js';
import { type Codes, numberCodes, roundsInFormat } from './numbers.js';

/** How a workbook holds and shows the values of one type and format. */
export interface Notation extends Codes {
  /**
   * The value as a cell, or `undefined` where a workbook cannot hold it whole (a 16th digit, a date before 1900,
   * a negative time) or cannot show it so, and the text has to stand in.
   */
  cell(value: Value): CellValue | undefined;
  /** What a 1 in a cell stands for: 86,400 where seconds are held as days. */
  readonly unit: number;
}

export interface Shown extends ValueType {
  readonly format: ValueFormat | undefined;
  readonly display?: (value: Value) => string;
}

const DAY_MS = 86_400_000;
/** Day 0 of Excel's calendar, which is right only from March 1900 (day 61) to the end of 9999. */
const [EPOCH, FIRST_DAY, LAST_DAY] = [Date.UTC(1899, 11, 30), 61, 2_958_466];
const LONGEST_CODE = 255;
const MOST_REMEMBERED = 4000;

const AS_TEXT: Notation = { code: '@', unit: 1, cell: () => undefined };
const TEXT: Notation = { code: '@', unit: 1, cell: (value) => (typeof value === 'string' ? value : undefined) };

/** Empty cells are not its concern: it gives `undefined` for them. */
export function notationOf(shown: Shown, style: Style): Notation {
  const { type, format } = shown;
  if (!format) return AS_TEXT;
  if (type === 'text') return TEXT;
  const locale = format.locale ?? style.locale;
  const own =
    type === 'boolean'
      ? truth(shown, format)
      : type === 'date' || type === 'datetime'
        ? moment(shown, format.date ?? 'iso', locale, style.timeZone)
        : format.style === 'duration'
          ? duration(format, locale)
          : quantity(type, format, locale);
  if (own.code.length > LONGEST_CODE) return AS_TEXT;
  const [holds, { cell }] = [holdsType(type), own];
  const checked = (value: Value) => (holds(value) ? cell(value) : undefined);
  return { ...own, cell: type === 'date' ? remembering(checked) : checked };
}

/** Days recur, and reading one costs more than all else that a cell needs. */
function remembering(cell: Notation['cell']): Notation['cell'] {
  const known = new Map<Value, CellValue | undefined>();
  return (value) => {
    const remembered = known.get(value);
    if (remembered !== undefined) return remembered;
    const found = cell(value);
    if (known.size < MOST_REMEMBERED) known.set(value, found);
    return found;
  };
}

/** The same for all that have the same notation. A change of case is not in the format, and shows only in words. */
export function notationKey(shown: Shown): string {
  const { type, format, display } = shown;
  if (!format || type === 'text') return String(Boolean(format));
  const words = type === 'boolean' ? [display?.(true), display?.(false)] : format.date && sampleOf(shown);
  return JSON.stringify([type, format, words]);
}

const sampleOf = ({ type, display }: Shown) => display?.(type === 'date' ? SAMPLE.slice(0, 10) : SAMPLE);

/** A workbook's booleans have fixed words, so other words are a format on 1 and 0. */
function truth({ display }: Shown, format: ValueFormat): Notation {
  const [yes = '', no = ''] = display ? [display(true), display(false)] : [format.true, format.false];
  if (/^true false$/i.test(`${yes} ${no}`)) return { code: 'General', unit: 1, cell: (value) => value as boolean };
  return { code: [yes, yes, no].map((word) => literal(word) || '""').join(';'), unit: 1, cell: Number };
}

function moment(shown: Shown, format: string, locale: string, timeZone: string): Notation {
  const [timed, clock] = [shown.type === 'datetime', wallClock(timeZone)];
  const cell = (value: Value) => {
    const day = (epochOf(timed ? clock(value as string) : (value as string)) - EPOCH) / DAY_MS;
    return day >= FIRST_DAY && day < LAST_DAY ? day : undefined;
  };
  if (format !== 'iso') {
    const code = dateCode(format, timed, locale, sampleOf(shown));
    return code ? { code, unit: 1, cell } : AS_TEXT;
  }
  if (!timed) return { code: 'yyyy-mm-dd', unit: 1, cell };
  const [code, fine] = ['yyyy-mm-dd hh:mm:ss', 'yyyy-mm-dd hh:mm:ss.000'];
  return { code, unit: 1, cell, codeFor: (day) => (Math.round(day * DAY_MS) % 1000 === 0 ? code : fine) };
}

function duration(format: ValueFormat, locale: string): Notation {
  const { duration: manner, pad = 0 } = format;
  if (manner === 'hours') {
    if (!roundsInFormat(format)) return AS_TEXT;
    const cell = (value: Value) => (Number.isFinite(Number(value)) ? Number(value) / 3600 : undefined);
    return { ...numberCodes(format, locale), unit: 3600, cell };
  }
  if (pad > 2) return AS_TEXT;
  const minutes = pad === 2 ? '[hh]:mm' : '[h]:mm';
  const [seconds, fine] = [`${minutes}:ss`, `${minutes}:ss.000`];
  const code = manner === 'seconds' ? seconds : minutes;
  return {
    code,
    unit: 86_400,
    cell(value) {
      const days = Number(value) / 86_400;
      return days >= 0 && days < LAST_DAY ? days : undefined;
    },
    codeFor(days) {
      const ms = Math.round(days * DAY_MS);
      return ms % 60_000 === 0 ? code : ms % 1000 === 0 ? seconds : fine;
    },
  };
}

function quantity(type: ValueType['type'], format: ValueFormat, locale: string): Notation {
  const codes = numberCodes(format, locale);
  const number = (value: Value) =>
    (type === 'float' ? Number.isFinite(value) : fitsFifteenDigits(value as number | string))
      ? Number(value)
      : undefined;
  if (roundsInFormat(format)) return { ...codes, unit: 1, cell: number };
  // The cell shows the rounded figure, and its formula keeps the exact one.
  const places = (format.scale ?? 0) + (format.style === 'percent' ? 2 : 0);
  const cell = (value: Value) => {
    const exact = number(value);
    if (exact === undefined) return undefined;
    const steps = Math.round(Number((Math.abs(exact) * 10 ** places).toPrecision(15)));
    return { formula: `ROUND(${exact},${places})`, result: Math.sign(exact) * Number(`${steps}e${-places}`) || 0 };
  };
  return { ...codes, unit: 1, cell };
}

function fitsFifteenDigits(value: number | string): boolean {
  if (typeof value === 'number' && Math.abs(value) < 1e11 && Math.round(value * 1e4) / 1e4 === value) return true;
  const digits = String(value);
  if (digits.length <= 15) return Number.isFinite(Number(value));
  return digits.replace(/(\.\d*?)0+$/, '$1').replace(/^[-0.]+|\./g, '').length <= 15;
}
