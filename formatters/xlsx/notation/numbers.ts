import type { ValueFormat } from '../../../format.js';
import { literal } from './literal.js';

/** A number format, and the one for a particular number where that differs. */
export interface Codes {
  readonly code: string;
  readonly codeFor?: (stored: number) => string;
}

/** Excel shows no more places than this. */
const MOST_PLACES = 30;

/** A number format can drop digits only by the thousand. */
export const roundsInFormat = ({ scale = 0, style, pad }: ValueFormat) =>
  scale >= 0 || (scale % 3 === 0 && style !== 'percent' && !pad);

/** The marks for the point and for thousands are always the reader's own: a workbook cannot choose them. */
export function numberCodes(format: ValueFormat, locale: string): Codes {
  const { scale, separators = false, pad = 0, style } = format;
  const [plus, minus] = signs(format, locale);
  const signed = (digits: string) => {
    const [positive, negative] = [plus(digits), minus(digits)];
    if (format.negative === 'parentheses') return `${positive}_);(${positive})`;
    return negative === `-${positive}` ? positive : `${positive};${negative}`;
  };
  const zeros = '0'.repeat(Math.max(1, pad));
  const whole = separators ? zeros.padStart(4, '#').replace(/...$/, ',$&') : zeros;
  if (scale === undefined) {
    const [integer, fraction] = [signed(whole), signed(`${whole}.0${'#'.repeat(20)}`)];
    // `General` suits a whole number best, since it still shows a fraction when the number changes.
    const small = integer === whole && !pad ? 'General' : integer;
    const codeFor = (stored: number) => {
      const size = Math.abs(style === 'percent' ? Number((stored * 100).toPrecision(15)) : stored);
      if (size >= 1e21 || (size > 0 && size < 1e-6)) return style === 'percent' ? fraction : '0.0##############E+00';
      return Number.isInteger(size) ? (size < 1000 ? small : integer) : fraction;
    };
    return { code: small, codeFor };
  }
  if (scale >= 0 || !roundsInFormat(format))
    return { code: signed(scale > 0 ? `${whole}.${'0'.repeat(Math.min(scale, MOST_PLACES))}` : whole) };

  // Each comma after the digits divides by a thousand, and the zeros that it took are put back as words. Since
  // their separator is fixed, the others must be too, or a German reader would take 1.235,000 for a fraction.
  const mark = separators ? (partsOf(1e9, {}, locale).find(({ type }) => type === 'group')?.value ?? '') : '';
  const [thousands, half] = [-scale / 3, 10 ** -scale / 2];
  const end = ','.repeat(thousands) + literal(`${mark}000`.repeat(thousands));
  const codeFor = (stored: number) => {
    const groups = Math.floor((String(Math.round(Math.abs(stored) / half / 2)).length - 1) / 3);
    const digits = `0${mark ? `${literal(mark)}000`.repeat(groups) : ''}${end}`;
    const negative = format.negative === 'parentheses' ? `(${plus(digits)})` : minus(digits);
    return `[>=${half}]${plus(digits)};[<=-${half}]${negative};${plus('\\0')}`;
  };
  return { code: codeFor(0), codeFor };
}

const formatters = new Map<string, Intl.NumberFormat>();

function partsOf(value: number, options: Intl.NumberFormatOptions, locale: string): Intl.NumberFormatPart[] {
  const key = `${locale} ${options.style} ${options.currency}`;
  const formatter = formatters.get(key) ?? new Intl.NumberFormat(locale, options);
  formatters.set(key, formatter);
  return formatter.formatToParts(value);
}

/** For positive and for negative numbers: a function that puts the locale's signs around a code's digits. */
function signs({ style, currency }: ValueFormat, locale: string) {
  // Intl is slow to start, and most columns do not need it.
  if (locale === 'en-US' && style !== 'currency' && style !== 'percent')
    return [(digits: string) => digits, (digits: string) => `-${digits}`] as const;
  const options = style === 'currency' ? { style, currency } : style === 'percent' ? { style } : {};
  const around = (sample: number) => {
    const parts = partsOf(sample, options, locale);
    const isDigits = ({ type }: Intl.NumberFormatPart) => type === 'integer' || type === 'fraction';
    const code = (some: Intl.NumberFormatPart[]) =>
      some
        .map(({ type, value }) => (type === 'percentSign' ? '%' : type === 'minusSign' ? '-' : value))
        .join('')
        .split(/([-%])/)
        .map((piece, at) => (at % 2 === 1 ? piece : literal(piece)))
        .join('');
    const before = code(parts.slice(0, parts.findIndex(isDigits)));
    const after = code(parts.slice(parts.findLastIndex(isDigits) + 1));
    return (digits: string) => before + digits + after;
  };
  return [around(1), around(-1)] as const;
}
