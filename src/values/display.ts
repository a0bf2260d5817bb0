import { type Shape, shape } from '../shape.js';
import { isNumeric, type Value, type ValueType } from './column.js';
import { asText } from './convert.js';
import { Decimal, fixedDigits, isDigits } from './decimal.js';
import { scaleShape } from './declared.js';
import { holdsType } from './fits.js';
import { currencyShape, type Regional } from './regional.js';
import { durationText, epochOf, wallClock } from './time.js';

/** How a value is shown. It never changes the value, nor what CSV and JSON hold. */
export interface ValueFormat {
  /** `percent` shows 0.19 as 19%. */
  style?: 'number' | 'currency' | 'percent';
  /** An ISO 4217 code. By default, the template's. */
  currency?: string;
  /** Digits after the point. By default, all that the column has. */
  scale?: number;
  /** Thousands separators. By default, on for all but integers. */
  separators?: boolean;
  /** By default `iso`; the others follow the locale. */
  date?: 'iso' | 'short' | 'medium' | 'long' | 'full';
}

/** A format, a style's name alone, or a function that is given each value that is not empty. */
export type FormatSpec<V = never> = ValueFormat | 'number' | 'currency' | 'percent' | ((value: V) => string);

/** Turns one column's values into text. Compiled once, called for each cell. */
export type Display = (value: Value) => string;

const styleShape = shape.oneOf('number', 'currency', 'percent');

export const formatShape: Shape = shape.either(
  styleShape,
  shape.function,
  shape.object({
    style: styleShape,
    currency: currencyShape,
    scale: scaleShape,
    separators: shape.boolean,
    date: shape.oneOf('iso', 'short', 'medium', 'long', 'full'),
  }),
);

/** Spells out a format's defaults for a type, so that a spreadsheet can build the matching cell format. */
export function resolveFormat(column: ValueType, spec: FormatSpec | undefined, regional: Regional): ValueFormat {
  const format = typeof spec === 'string' ? { style: spec } : typeof spec === 'object' ? spec : {};
  if (!isNumeric(column.type)) return { date: format.date ?? 'iso' };
  const unit = format.currency ?? column.unit;
  const style = format.style ?? (unit === undefined ? 'number' : unit === '%' ? 'percent' : 'currency');
  const places = column.type === 'float' ? undefined : (column.scale ?? 0);
  const whole = column.type === 'integer' || (column.type === 'bigdecimal' && places === 0);
  const separators = format.separators ?? (!whole || format.style !== undefined || style !== 'number');
  if (style === 'currency') {
    const currency = unit === undefined || unit === '%' ? regional.currency : unit;
    return { style, currency, separators, scale: format.scale ?? Math.max(places ?? 0, currencyScale(currency)) };
  }
  const scale = format.scale ?? (style === 'percent' && places !== undefined ? Math.max(0, places - 2) : places);
  return scale === undefined ? { style, separators } : { style, separators, scale };
}

/** How many decimal places a currency is counted in. */
export function currencyScale(currency: string): number {
  return numberFormat('en-US', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ?? 2;
}

export function displayFor(column: ValueType, spec: FormatSpec | undefined, regional: Regional): Display {
  if (typeof spec === 'function') return (value) => (value === null ? '' : asText(spec(value as never) ?? ''));
  if (column.type === 'text')
    return (value) => (typeof value === 'string' ? value : value === null ? '' : asText(value));
  const format = resolveFormat(column, spec, regional);
  if (isNumeric(column.type)) return numberDisplay(format, regional.locale);
  if (column.type === 'date' && format.date === 'iso') return (value) => (value === null ? '' : String(value));
  const holds = holdsType(column.type);
  const show = otherDisplay(column, format, regional);
  return (value) => (holds(value) ? show(value as never) : value === null ? '' : asText(value));
}

function otherDisplay(
  { type }: ValueType,
  { date = 'iso' }: ValueFormat,
  regional: Regional,
): (value: never) => string {
  if (type === 'boolean') return (value: boolean) => (value ? regional.labels.true : regional.labels.false);
  if (type === 'duration') return durationText;
  const clock = wallClock(regional.timeZone);
  if (date === 'iso') return (value: string) => clock(value).replace('T', ' ');
  const options = { dateStyle: date, timeZone: 'UTC', ...(type === 'datetime' && { timeStyle: 'medium' as const }) };
  const format = cached(
    dateFormats,
    [regional.locale, options],
    () => new Intl.DateTimeFormat(regional.locale, options),
  );
  return (value: string) => format.format(epochOf(clock(value)));
}

function numberDisplay(format: ValueFormat, locale: string): Display {
  const fixed = format.scale === undefined ? undefined : fixedDigits(format.scale);
  const dress = numberDress(format, locale);
  return (value) => {
    if (value === null) return '';
    if (typeof value === 'number' ? !Number.isFinite(value) : !isDigits(String(value))) return asText(value);
    let number = value as number | string;
    if (format.style === 'percent') number = hundredfold(number);
    return dress(fixed ? fixed(number) : String(number));
  };
}

function hundredfold(value: number | string): string {
  const { units, scale } = Decimal.of(value);
  return String(scale >= 2 ? new Decimal(units, scale - 2) : new Decimal(units * 10n ** BigInt(2 - scale), 0));
}

/** How a locale writes numbers, learnt once from Intl so that no cell has to call it. */
interface NumberPattern {
  positive: [before: string, after: string];
  negative: [before: string, after: string];
  point: string;
  separator: string;
  /** The size of the groups after the first: 2 in India, 3 elsewhere. */
  group: number;
  /** The fewest whole digits that get a separator: 5 in Spain. */
  least: number;
  digits: string[] | undefined;
}

const PLAIN: NumberPattern = {
  positive: ['', ''],
  negative: ['-', ''],
  point: '.',
  separator: ',',
  group: 3,
  least: 4,
  digits: undefined,
};

function numberDress({ style, currency, separators }: ValueFormat, locale: string): (plain: string) => string {
  const { positive, negative, point, separator, group, least, digits } =
    locale === 'en-US' && style === 'number'
      ? PLAIN
      : cached(patterns, [locale, style, currency], () => learnPattern(locale, style, currency));
  return (plain) => {
    const minus = plain.charCodeAt(0) === 45;
    const dot = plain.indexOf('.');
    let text = plain.slice(minus ? 1 : 0, dot < 0 ? undefined : dot);
    if (separators && text.length >= least && !text.includes('e')) {
      let at = text.length - 3;
      let grouped = text.slice(at);
      for (; at > 0; at -= group) grouped = text.slice(Math.max(0, at - group), at) + separator + grouped;
      text = grouped;
    }
    if (dot >= 0) text += point + plain.slice(dot + 1);
    if (digits) text = text.replace(/\d/g, (digit) => digits[Number(digit)] ?? digit);
    const affixes = minus ? negative : positive;
    return affixes[0] + text + affixes[1];
  };
}

function learnPattern(locale: string, style: ValueFormat['style'], currency: string | undefined): NumberPattern {
  const kind: Intl.NumberFormatOptions =
    style === 'currency' ? { style, currency } : style === 'percent' ? { style } : {};
  const format = numberFormat(locale, { ...kind, minimumFractionDigits: 1, maximumFractionDigits: 1 });
  const partsOf = (value: number) => format.formatToParts(style === 'percent' ? value / 100 : value);
  const affixes = (value: number): [string, string] => {
    const parts = partsOf(value);
    const types = parts.map((part) => part.type);
    const join = (some: Intl.NumberFormatPart[]) => some.map((part) => part.value).join('');
    return [join(parts.slice(0, types.indexOf('integer'))), join(parts.slice(types.indexOf('fraction') + 1))];
  };
  const long = partsOf(1234567890.5);
  const digits = [...numberFormat(locale, { useGrouping: false }).format(9876543210)].reverse();
  return {
    positive: affixes(1.5),
    negative: affixes(-1.5),
    point: long.find((part) => part.type === 'decimal')?.value ?? '.',
    separator: long.find((part) => part.type === 'group')?.value ?? '',
    group: [...(long.filter((part) => part.type === 'integer').at(-2)?.value ?? '000')].length,
    least: partsOf(1234.5).some((part) => part.type === 'group') ? 4 : 5,
    digits: digits[0] === '0' ? undefined : digits,
  };
}

// Intl objects are costly to make and never change, so renders share them.
const numberFormats = new Map<string, Intl.NumberFormat>();
const dateFormats = new Map<string, Intl.DateTimeFormat>();
const patterns = new Map<string, NumberPattern>();
const MOST_CACHED = 500;

function numberFormat(locale: string, options: Intl.NumberFormatOptions): Intl.NumberFormat {
  return cached(numberFormats, [locale, options], () => new Intl.NumberFormat(locale, options));
}

function cached<T>(cache: Map<string, T>, parts: unknown[], make: () => T): T {
  const key = JSON.stringify(parts);
  const found = cache.get(key) ?? make();
  if (cache.size >= MOST_CACHED) cache.clear();
  cache.set(key, found);
  return found;
}

/**
 * Returns a function that writes a column's values for programs: every digit, no separators, ISO dates,
 * and `''` for an empty cell.
 */
export function plainText({ type, scale = 0 }: ValueType): Display {
  const fixed = type === 'decimal' ? fixedDigits(scale) : type === 'duration' ? durationText : String;
  return (value) => (typeof value === 'number' ? fixed(value) : value === null ? '' : asText(value));
}
