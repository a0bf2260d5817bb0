import { type Shape, shape } from '../shape.js';

/** The settings that decide how values are shown. The machine's own never do. */
export interface Regional {
  readonly locale: string;
  readonly timeZone: string;
  readonly currency: string;
  readonly labels: { readonly true: string; readonly false: string };
}

function knownToIntl(usual: string, ask: (value: string) => unknown): (value: unknown) => boolean {
  const known = new Set<unknown>([usual]);
  return (value) => {
    try {
      if (typeof value === 'string' && !known.has(value) && ask(value)) known.add(value);
    } catch {
      return false;
    }
    return known.has(value);
  };
}

// Intl answers an unsupported locale with the machine's own, so such a locale has to be refused.
export const localeShape: Shape = shape.test(
  'a locale such as "de-DE"',
  knownToIntl('en-US', (locale) => Intl.NumberFormat.supportedLocalesOf(locale).length > 0),
);

export const timeZoneShape: Shape = shape.test(
  'a time zone such as "Europe/Berlin"',
  knownToIntl('UTC', (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone })),
);

/** Codes that are newer than the Intl data of some versions of Node. */
const RECENT_CURRENCIES = ['SLE', 'VED', 'XCG', 'ZWG'];

export const currencyShape: Shape = shape.test(
  'a currency code such as "EUR"',
  knownToIntl(
    'USD',
    (code) =>
      /^[A-Z]{3}$/.test(code) &&
      (RECENT_CURRENCIES.includes(code) ||
        new Intl.DisplayNames('en', { type: 'currency', fallback: 'none' }).of(code)),
  ),
);
