// Intl objects are costly to make and never change, so renders share them.
const numberFormats = new Map<string, Intl.NumberFormat>();
const dateFormats = new Map<string, Intl.DateTimeFormat>();
const MOST_CACHED = 500;

export function numberFormat(locale: string, options: Intl.NumberFormatOptions): Intl.NumberFormat {
  return cached(numberFormats, [locale, options], () => new Intl.NumberFormat(locale, options));
}

export function dateFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return cached(dateFormats, [locale, options], () => new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC' }));
}

export function cached<T>(cache: Map<string, T>, parts: unknown[], make: () => T): T {
  const key = JSON.stringify(parts);
  const found = cache.get(key) ?? make();
  if (cache.size >= MOST_CACHED) cache.clear();
  cache.set(key, found);
  return found;
}
