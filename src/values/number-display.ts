import { asText } from './convert.js';
import { Decimal, fixedDigits, isDigits } from './decimal.js';
import { cached, numberFormat } from './intl.js';
import type { Display, ValueFormat } from './value-format.js';

export function numberDisplay(format: ValueFormat, locale: string): Display {
  const fixed = format.scale === undefined ? undefined : digitsAt(format.scale);
  const dress = numberDress(format, locale);
  return (value) => {
    if (value === null) return '';
    if (typeof value === 'number' ? !Number.isFinite(value) : !isDigits(String(value))) return asText(value);
    let number = value as number | string;
    if (format.style === 'percent') number = hundredfold(number);
    return dress(fixed ? fixed(number) : String(number));
  };
}

/** A negative scale rounds to tens, hundreds and so on. */
function digitsAt(scale: number): (value: number | string) => string {
  if (scale >= 0) return fixedDigits(scale);
  return (value) => String(Decimal.of(value).round(scale).round(0));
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

const patterns = new Map<string, NumberPattern>();

function numberDress(format: ValueFormat, locale: string): (plain: string) => string {
  const { style, currency, separators, pad = 0 } = format;
  const {
    positive,
    negative: signed,
    point,
    separator,
    group,
    least,
    digits,
  } = locale === 'en-US' && style === 'number'
    ? PLAIN
    : cached(patterns, [locale, style, currency], () => learnPattern(locale, style, currency));
  const negative: [string, string] =
    format.negative === 'parentheses' ? [`(${positive[0]}`, `${positive[1]})`] : signed;
  const bare = positive.join('') === '' && point === '.' && pad === 0 && !digits;
  return (plain) => {
    const minus = plain.charCodeAt(0) === 45;
    if (bare && !minus && !separators) return plain;
    const dot = plain.indexOf('.');
    if (bare && !minus && (dot < 0 ? plain.length : dot) < least) return plain;
    let text = plain.slice(minus ? 1 : 0, dot < 0 ? undefined : dot);
    if (text.length < pad && !plain.includes('e')) text = text.padStart(pad, '0');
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
