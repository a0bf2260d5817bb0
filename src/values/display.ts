import { isNumeric, type ValueType } from './column.js';
import { asText } from './convert.js';
import { datePattern } from './date-pattern.js';
import { fixedDigits, withoutNoise } from './decimal.js';
import { holdsType } from './fits.js';
import { dateFormat } from './intl.js';
import { numberDisplay } from './number-display.js';
import type { Regional } from './regional.js';
import { durationText, epochOf, wallClock } from './time.js';
import { type Display, type FormatSpec, isDateStyle, resolveFormat, type ValueFormat } from './value-format.js';

export {
  currencyScale,
  type Display,
  type FormatSpec,
  formatShape,
  resolveFormat,
  type ValueFormat,
} from './value-format.js';

export function displayFor(column: ValueType, spec: FormatSpec | undefined, regional: Regional): Display {
  if (typeof spec === 'function') return (value) => (value === null ? '' : asText(spec(value as never) ?? ''));
  if (column.type === 'text')
    return (value) => (typeof value === 'string' ? value : value === null ? '' : asText(value));
  const format = resolveFormat(column, spec, regional);
  const locale = format.locale ?? regional.locale;
  if (isNumeric(column.type) && format.style !== 'duration') return numberDisplay(format, locale);
  if (column.type === 'date' && format.date === 'iso') return (value) => (value === null ? '' : String(value));
  const holds = holdsType(column.type);
  const show = otherDisplay(column, format, { ...regional, locale });
  return (value) => (holds(value) ? show(value as never) : value === null ? '' : asText(value));
}

function otherDisplay({ type }: ValueType, format: ValueFormat, regional: Regional): (value: never) => string {
  if (type === 'boolean') return (value: boolean) => (value ? format.true : format.false) ?? String(value);
  if (format.style === 'duration') return durationDisplay(format, regional.locale);
  const { date = 'iso' } = format;
  const clock = wallClock(regional.timeZone);
  if (date === 'iso') return (value: string) => clock(value).replace('T', ' ');
  if (!isDateStyle(date)) {
    const write = datePattern(date, regional.locale);
    return (value: string) => write(new Date(epochOf(clock(value))));
  }
  const intl = dateFormat(regional.locale, { dateStyle: date, ...(type === 'datetime' && { timeStyle: 'medium' }) });
  return (value: string) => intl.format(epochOf(clock(value)));
}

function durationDisplay(format: ValueFormat, locale: string): (seconds: number | string) => string {
  const hours = numberDisplay({ ...format, style: 'number' }, locale);
  return (value) => {
    const seconds = Number(value);
    if (!Number.isFinite(seconds)) return String(value);
    if (format.duration === 'hours') return hours(withoutNoise(seconds / 3600));
    const [, sign = '', whole = '', rest = ''] = /^(-?)(\d+)(.*)$/.exec(durationText(seconds)) ?? [];
    const text =
      whole.padStart(format.pad ?? 0, '0') + rest + (format.duration === 'seconds' && rest.length === 3 ? ':00' : '');
    return sign && format.negative === 'parentheses' ? `(${text})` : sign + text;
  };
}

/**
 * Returns a function that writes a column's values for programs: every digit, no separators, ISO dates,
 * and `''` for an empty cell.
 *
 * @example
 * const writers = table.columns.map((column) => plainText(column));
 */
export function plainText({ type, scale = 0 }: ValueType): Display {
  const fixed = type === 'decimal' ? fixedDigits(scale) : type === 'duration' ? durationText : String;
  return (value) => (typeof value === 'number' ? fixed(value) : value === null ? '' : asText(value));
}
