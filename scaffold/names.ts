import { quote } from '../src/choices.js';
import { TallypressError } from '../src/errors.js';
import { safeName } from '../src/report/safe-name.js';

const words = (text: string): string[] =>
  text
    .normalize('NFC')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [];

/** A name that serves as a file's, in an import and in a shell with no quotes. One that already does is kept. */
export function plainName(given: string): string {
  const name = /^[\p{L}\p{N}][\p{L}\p{N}_-]*$/u.test(given) ? given : words(given).join('-').toLowerCase();
  if (name !== '') return safeName(name).replace('~', '-');
  throw new TallypressError(
    'INVALID_OPTIONS',
    `The name ${quote(given)} has no letter or digit. Give one such as "open-orders".`,
  );
}

/** `open-orders` and `openOrders` become "Open orders". A name with a space is a title already. */
export function titleOf(given: string): string {
  const title = /\s/.test(given) ? given.trim().replace(/\s+/g, ' ') : words(given).join(' ').toLowerCase();
  return title.replace(/^./u, (first) => first.toUpperCase());
}

/** The ASCII letters and digits of a name, for a package or a format. It may be empty. */
export function asciiName(given: string): string {
  const bare = given.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (bare.match(/[a-z\d]+/g) ?? []).join('-');
}
