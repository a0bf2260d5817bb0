import { quote } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { asText } from '../../values/convert.js';
import type { Dimension } from '../definition/model.js';
import { isRange } from '../query/check.js';
import type { ListedBin, Match, Scalar } from '../query/types.js';

// An empty field means "not given". So these two stand for an empty value and for an empty list, in any language.
const BLANK = '(blank)';
export const NONE = '(none)';

/** Text that a field would lose or that means something else is written as a JSON string. */
export function textToken(value: Scalar): string {
  const text = asText(value);
  return text === '' || text === BLANK || text === NONE || /^"|\p{Cc}/u.test(text) ? JSON.stringify(text) : text;
}

export function readText(token: string): string {
  try {
    return token.startsWith('"') ? String(JSON.parse(token)) : token;
  } catch {
    // Someone typed a quotation mark and meant it.
    return token;
  }
}

/** A number where its digits survive that, and otherwise the digits. */
export const readFigure = (token: string): number | string =>
  String(Number(token)) === token && Number.isFinite(Number(token)) ? Number(token) : token;

/** `.5` and `5.` would run into the dots of a range. */
export const boundToken = (bound: Scalar | undefined): string =>
  bound === undefined ? '' : asText(bound).trim().replace(/^\./, '0.').replace(/\.$/, '');

export const readBound = (token: string, { type }: Dimension) =>
  type === 'number' ? readFigure(token.trim()) : token.trim();

/** A value, `(blank)`, or a range such as `10..20`, `..10` or `2026-01..`. */
export function matchToken(match: Match, ranged: boolean): string {
  if (match === null) return BLANK;
  if (isRange(match)) return `${boundToken(match.min)}..${boundToken(match.max)}`;
  return ranged ? boundToken(match) : textToken(match);
}

export function readMatch(token: string, dimension: Dimension | undefined): Match {
  if (token === BLANK) return null;
  if (!dimension || dimension.type === 'category') return readText(token);
  const at = token.indexOf('..');
  if (at < 0) return readBound(token, dimension);
  const [min, max] = [token.slice(0, at).trim(), token.slice(at + 2).trim()];
  return { ...(min && { min: readBound(min, dimension) }), ...(max && { max: readBound(max, dimension) }) };
}

/** A range, with `=` and its label if it has one. */
export const binToken = (bin: ListedBin): string =>
  matchToken(bin, true) + (bin?.label === undefined ? '' : `=${textToken(bin.label)}`);

export function readBin(token: string, dimension: Dimension): ListedBin {
  const at = token.indexOf('=');
  const bin = readMatch(at < 0 ? token : token.slice(0, at), dimension);
  if (bin === null) return null;
  if (isRange(bin)) return at < 0 ? bin : { ...bin, label: readText(token.slice(at + 1)) };
  const message = `${quote(token)} is no bin of "${dimension.name}". Write one as 10..20, ..10, 20.. or ${BLANK}.`;
  throw new TallypressError('INVALID_VALUE', message);
}
