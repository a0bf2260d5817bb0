import { type Shape, shape } from '../shape.js';
import { isNumeric, type Value, type ValueType } from './column.js';
import { datePatternShape } from './date-pattern.js';
import { currencyShape, localeShape, type Regional } from './regional.js';

const DATE_STYLES = ['iso', 'short', 'medium', 'long', 'full'] as const;

type DateStyle = (typeof DATE_STYLES)[number];

/** `iso`, a length in the locale's manner, or a strftime pattern such as `%d.%m.%Y`. */
export type DateFormat = DateStyle | `${string}%${string}`;

export const isDateStyle = (format: string): format is DateStyle => DATE_STYLES.includes(format as DateStyle);

/**
 * How a value is shown. It never changes the value. A key that does not concern a column's type is passed over.
 *
 * @example
 * const euros: ValueFormat = { style: 'currency', currency: 'EUR', negative: 'parentheses' };
 */
export interface ValueFormat {
  /** `percent` shows 0.19 as 19%, and `duration` shows a number of seconds as `8:30`. */
  style?: 'number' | 'currency' | 'percent' | 'duration';
  /** An ISO 4217 code. By default, the template's. */
  currency?: string;
  /** Digits after the point. By default, all that the column has. -3 rounds to thousands. */
  scale?: number;
  /** The fewest digits before the point. Zeros fill the rest. */
  pad?: number;
  /** Thousands separators. By default, on for all but integers. */
  separators?: boolean;
  negative?: 'minus' | 'parentheses';
  /** By default `iso`. */
  date?: DateFormat;
  /** For datetimes, in place of `date`. */
  datetime?: DateFormat;
  /** `minutes` is `8:30`, with seconds only where there are any; `seconds` is `8:30:00`; `hours` is `8.50`. */
  duration?: 'minutes' | 'seconds' | 'hours';
  /** The words for booleans. By default, the template's labels. */
  true?: string;
  false?: string;
  /** By default, the template's. */
  locale?: string;
}

/** A format, a style's name alone, or a function that is given each value that is not empty. */
export type FormatSpec<V = never> = ValueFormat | NonNullable<ValueFormat['style']> | ((value: V) => string);

/** Turns one column's values into text. Compiled once, called for each cell. */
export type Display = (value: Value) => string;

const styleShape = shape.oneOf('number', 'currency', 'percent', 'duration');
const dateShape = shape.either(shape.oneOf(...DATE_STYLES), datePatternShape);

export const formatShape: Shape = shape.either(
  styleShape,
  shape.function,
  shape.object({
    style: styleShape,
    currency: currencyShape,
    scale: shape.whole(-15, 100),
    pad: shape.whole(0, 100),
    separators: shape.boolean,
    negative: shape.oneOf('minus', 'parentheses'),
    date: dateShape,
    datetime: dateShape,
    duration: shape.oneOf('minutes', 'seconds', 'hours'),
    true: shape.text,
    false: shape.text,
    locale: localeShape,
  } satisfies Record<keyof ValueFormat, Shape>),
);

/**
 * Spells out a format's defaults for a type, and drops what does not concern it, so that a spreadsheet can build
 * the matching cell format. A datetime's format ends up in `date`.
 */
export function resolveFormat(column: ValueType, spec: FormatSpec | undefined, regional: Regional): ValueFormat {
  const format = typeof spec === 'string' ? { style: spec } : typeof spec === 'object' ? spec : {};
  const { type } = column;
  const { locale, pad, negative } = format;
  const { labels } = regional;
  if (type === 'boolean') return { true: format.true ?? labels.true, false: format.false ?? labels.false };
  if (type !== 'duration' && !isNumeric(type))
    return {
      date: (type === 'datetime' ? format.datetime : undefined) ?? format.date ?? 'iso',
      ...(locale && { locale }),
    };
  const shared = { ...(locale && { locale }), ...(pad && { pad }), ...(negative === 'parentheses' && { negative }) };
  if (type !== 'duration' && format.style !== 'duration')
    return { ...shared, ...numberParts(column, format, regional) };
  const { duration = 'minutes', scale = 2, separators = true } = format;
  return { ...shared, style: 'duration', duration, ...(duration === 'hours' && { scale, separators }) };
}

function numberParts(column: ValueType, format: ValueFormat, regional: Regional): ValueFormat {
  const unit = format.currency ?? column.unit;
  const style = format.style ?? (unit === undefined ? 'number' : unit === '%' ? 'percent' : 'currency');
  const places = column.type === 'float' ? undefined : (column.scale ?? 0);
  const whole = column.type === 'integer' || (column.type === 'bigdecimal' && places === 0);
  const separators = format.separators ?? (!format.pad && (!whole || format.style !== undefined || style !== 'number'));
  if (style === 'currency') {
    const currency = unit === undefined || unit === '%' ? regional.currency : unit;
    return { style, currency, separators, scale: format.scale ?? Math.max(places ?? 0, currencyScale(currency)) };
  }
  const scale = format.scale ?? (style === 'percent' && places !== undefined ? Math.max(0, places - 2) : places);
  return scale === undefined ? { style, separators } : { style, separators, scale };
}

/** The currencies of ISO 4217 that do not have two. Intl knows only how many are usually shown, which may be fewer. */
const MINOR_UNITS: [places: number, codes: string][] = [
  [0, 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF'],
  [3, 'BHD IQD JOD KWD LYD OMR TND'],
  [4, 'CLF UYW'],
];

/** How many decimal places a currency is counted in. */
export function currencyScale(currency: string): number {
  return MINOR_UNITS.find(([, codes]) => codes.includes(currency))?.[0] ?? 2;
}
