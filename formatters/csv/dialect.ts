import { type FormatContext, TallypressError } from '../../format.js';
import type { CsvSettings } from './index.js';

/** The settings with nothing left open. */
export type Dialect = { readonly [Key in keyof CsvSettings]: NonNullable<CsvSettings[Key]> } & {
  /** The template's section that they came from. */
  readonly section: string;
  readonly timeZone: string;
};

type Preset = Pick<Dialect, 'separator' | 'decimalMark' | 'lineEnd' | 'byteOrderMark'>;

const PLAIN: Preset = { separator: ',', decimalMark: '.', lineEnd: '\n', byteOrderMark: false };

/**
 * Excel splits a file at its locale's list separator, and reads it as UTF-8 only after a byte-order mark.
 * A `sep=` line would make it ignore that mark.
 */
function excelPreset(locale: string): Preset {
  const comma = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).format(0.5).includes(',');
  // The Swiss write a decimal point, and part lists with a semicolon all the same.
  const semicolon = comma || ['CH', 'LI'].includes(new Intl.Locale(locale).region ?? '');
  return { separator: semicolon ? ';' : ',', decimalMark: comma ? ',' : '.', lineEnd: '\r\n', byteOrderMark: true };
}

export function dialectOf({ settings, style }: FormatContext<CsvSettings>, section: string): Dialect {
  const { excel, quote } = settings;
  const preset = excel ? excelPreset(excel === true ? style.locale : excel) : PLAIN;
  const separator = settings.separator ?? preset.separator;
  if (separator === quote) {
    const message = `"${section}.separator" and "${section}.quote" are both ${quote}. Change one of them.`;
    throw new TallypressError('INVALID_OPTIONS', message);
  }
  return {
    ...settings,
    separator,
    decimalMark: settings.decimalMark ?? preset.decimalMark,
    lineEnd: settings.lineEnd ?? preset.lineEnd,
    byteOrderMark: settings.byteOrderMark ?? preset.byteOrderMark,
    section,
    timeZone: style.timeZone,
  };
}
