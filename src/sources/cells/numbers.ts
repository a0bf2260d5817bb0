import { Decimal } from '../../values/decimal.js';

/** A number as a file wrote it. */
export interface Amount {
  /** Plain digits with a point, as in `-1234.50`. A percentage is already divided by 100. */
  readonly digits: string;
  /** Digits after the point. */
  readonly scale: number;
  /** `%`, a currency code, or a currency sign that has no single code. */
  readonly unit?: string | undefined;
  /** Written with an exponent. */
  readonly scientific?: boolean;
  /** Digits that are likelier to be a code than a quantity: `00420`, `12e3`, `+4930123456`. */
  readonly code?: boolean;
}

export type DecimalMark = '.' | ',';

/** A longer one is text. Every cell of a column is padded to its longest fraction, so one cell must not set that freely. */
export const LONGEST_NUMBER = 400;

const SIGNS: Record<string, string> = {
  $: 'USD',
  US$: 'USD',
  '€': 'EUR',
  '£': 'GBP',
  '¥': 'JPY',
  '₹': 'INR',
  R$: 'BRL',
  zł: 'PLN',
  Kč: 'CZK',
};
const CODES = 'USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD|KRW';
const UNIT = `%|[A-Z]{0,2}\\p{Sc}|${CODES}|zł|Kč|kr\\.?|Fr\\.`;
const AFFIXES = new RegExp(
  `^([-+]?) ?(?:(${UNIT}) ?)?(\\(?) ?([-+]?)([\\d.,](?:[\\d.,' ]*\\d)?)(?:e([-+]?\\d{1,3}))? ?(\\)?) ?(${UNIT})?(-?)$`,
  'iu',
);

/** An accounting format writes zero as a dash beside the currency. */
const DASH_FOR_ZERO = new RegExp(`^(?!%)(?:(${UNIT})\\s*[-–]|[-–]\\s*(?!%)(${UNIT}))$`, 'u');

/** Whole digits: bare, in threes, or in India's twos and a three. Then the fraction. */
const body = (separators: string, mark: string) =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${separators}])\\d{3}(?:\\2\\d{3})*|[1-9]\\d?(?:,\\d\\d)+,\\d{3})(?:[${mark}](\\d+))?$`,
  );
const BODIES = { '.': body(",' ", '.'), ',': body(".' ", ',') };

/** Reads a number with any usual separators, sign, currency or percent sign. */
export function parseAmount(text: string, mark: DecimalMark): Amount | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const scale = plainScale(text, mark);
  if (scale >= 0) return { digits: mark === ',' ? text.replace(',', '.') : text, scale };
  // The other mark could only stand before a group of three.
  const other = plainScale(text, mark === '.' ? ',' : '.');
  if (other > 0 && other !== 3) return undefined;
  // No unit has four letters, and no number a dash between digits. Most texts and dates end here.
  if (/[a-zA-Z]{4}|\d-\d/.test(text)) return undefined;
  if (!/[\d０-９]/.test(text)) {
    const zero = /[-–]/.test(text) && DASH_FOR_ZERO.exec(text);
    return zero ? { digits: '0', scale: 0, unit: currencyOf(zero[1] ?? zero[2] ?? '') } : undefined;
  }
  const normal = text
    .replace(/[\uff01-\uff5e\uffe0-\uffe6]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[\u00a0\u202f\u2009]/g, ' ')
    .replaceAll('’', "'");
  const bracketed = /^\((.*)\)$/.exec(normal)?.[1]?.trim();
  const match = AFFIXES.exec(bracketed ?? normal);
  if (!match) return undefined;
  const [, before, prefix, open, inner, figures = '', exponent, close, suffix, after] = match;
  const [found, whole = '', , fraction = ''] = BODIES[mark].exec(figures) ?? [];
  const signs = `${bracketed === undefined ? '' : '-'}${before}${open && '-'}${inner}${after}`;
  if (!found || signs.length > 1 || Boolean(open) !== Boolean(close) || (prefix && suffix)) return undefined;
  if (mark === ',' && whole.includes(',')) return undefined;
  const written = prefix ?? suffix;
  const unit = written && currencyOf(written);
  const power = Number(exponent ?? 0) - (unit === '%' ? 2 : 0);
  const exact = Decimal.parse(`${signs}${whole.replace(/\D/g, '')}.${fraction}e${power}`);
  if (!exact) return undefined;
  const phone = signs === '+' && !fraction && !unit && !/[.,]/.test(whole) && whole.length > 6;
  const code = /^0\d/.test(whole) || phone || (exponent !== undefined && !fraction && /^\d/.test(exponent));
  return { digits: String(exact), scale: exact.scale, unit, scientific: exponent !== undefined, code };
}

/** The code for a currency's sign, or the sign itself where several currencies share it. */
export function currencyOf(sign: string): string {
  return SIGNS[sign] ?? (/^[a-z]{3}$/i.test(sign) ? sign.toUpperCase() : sign);
}

/** The places of `-123.45` and the like, or -1 for anything less plain. Most cells end here. */
function plainScale(text: string, mark: DecimalMark): number {
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  const point = mark === '.' ? 46 : 44;
  let pointAt = -1;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === point && pointAt < 0) pointAt = at;
    else if (code < 48 || code > 57) return -1;
  }
  const whole = (pointAt < 0 ? text.length : pointAt) - start;
  if (whole === 0 || pointAt === text.length - 1 || (whole > 1 && text.charCodeAt(start) === 48)) return -1;
  return pointAt < 0 ? 0 : text.length - pointAt - 1;
}
