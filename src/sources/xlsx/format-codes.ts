import { currencyOf } from '../cells/numbers.js';

/** The signs that several currencies share. Each entry is a currency, its country, and the country's Windows locales. */
const SHARED_SIGNS: Record<string, string> = {
  $: 'USD US 409 540A,CAD CA 1009 C0C,AUD AU C09,NZD NZ 1409,MXN MX 80A,ARS AR 2C0A,CLP CL 340A,COP CO 240A,SGD SG 1004 4809,HKD HK C04 3C09,TWD TW 404',
  '¥': 'JPY JP 411,CNY CN 804',
  kr: 'SEK SE 41D,NOK NO 414 814,DKK DK 406,ISK IS 40F',
};

/** The currency that a number format shows. In `[$$-1009]` or `[$$-en-CA]`, the locale says whose dollar it is. */
export function currencyIn(code: string): string | undefined {
  const [, tagged, locale] = /\[\$([^\]-]+)(?:-([^\]]+))?\]/.exec(code) ?? [];
  const sign = (tagged ?? /[A-Z]{0,2}\p{Sc}/u.exec(code.replace(/\[[^\]]*\]/g, ''))?.[0])?.normalize('NFKC');
  if (sign === undefined) return undefined;
  const sharers = Object.entries(SHARED_SIGNS).find(([shared]) => shared === sign.replace(/\.$/, ''))?.[1];
  if (!sharers || !locale) return currencyOf(sign);
  const place = (locale.split('-').at(-1) ?? '').toUpperCase().slice(-4).replace(/^0+/, '');
  const found = sharers.split(',').find((entry) => entry.split(' ').includes(place));
  // With no code, it is shown with no currency, and still does not add up with another.
  return found?.slice(0, 3) ?? `${sign}-${locale}`;
}

/** A format's digit placeholders, and the literal text between them. */
const tokensOf = (section: string) => section.replace(/\[[^\]]*\]/g, '').match(/"[^"]*"|\\.|./g) ?? [];
const isPlaceholder = (token: string) => token === '0' || token === '#';
const literalOf = (token: string) => token.replace(/^\\|^"|"$/g, '');

/** Zeros in front (`00000`, `"No. "0000`, `00 00 00`) or hyphens between the digits (`###-####`) make a code. */
function isMask(tokens: string[]): boolean {
  const outline = tokens
    .map((token) => (/^\\|^"/.test(token) ? literalOf(token).replace(/[^-() ]/g, 'x') : token))
    .join('');
  return /^[x(][-x( ]*00[-0() ]*$|^00([-0() ]*0)?$|^[-x( ]*[0#][0#() ]*(-[0#]+)+$/.test(outline);
}

/** Returns a function that writes a whole number as a code, if that is what the format does. */
export function maskOf(code: string): ((digits: string) => string) | undefined {
  // Postcodes and phone numbers have a section for each length: [<=99999]00000;00000-0000.
  const masks = code
    .split(';')
    .slice(0, code.startsWith('[<') ? undefined : 1)
    .map(tokensOf);
  if (!masks.every(isMask)) return undefined;
  return (digits) => {
    const tokens = masks.find((mask) => mask.filter(isPlaceholder).length >= digits.length) ?? masks.at(-1) ?? [];
    const first = tokens.findIndex(isPlaceholder);
    const rest = [...digits];
    return tokens.reduceRight((text, token, at) => {
      if (!isPlaceholder(token)) return literalOf(token) + text;
      return (rest.splice(at === first ? 0 : -1).join('') || token.replace('#', '')) + text;
    }, '');
  };
}
