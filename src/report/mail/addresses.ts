import { domainToASCII } from 'node:url';
import { quote } from '../../choices.js';
import { failureOf, TallypressError } from '../../errors.js';
import { isPlainObject } from '../../shape.js';

export interface Address {
  readonly name: string;
  readonly address: string;
}

/** `ada@example.com`, `Ada <ada@example.com>`, or the two parts, which is the form for a name that comes from data. */
export type Mailbox = string | { readonly name?: string | null; readonly address: string };

// Stricter than RFC 5322: comments, groups, routes and quoted local parts are ways to hide a second address.
const ATOM = String.raw`[^\s\p{C}@<>()[\]\\,;:".]+`;
const LABEL = String.raw`[\p{L}\p{N}][\p{L}\p{M}\p{N}_-]*`;
const ADDRESS = new RegExp(`^${ATOM}(\\.${ATOM})*@${LABEL}(\\.${LABEL})*$`, 'u');
const NAMED = /^(?:"((?:[^"\\]|\\.)*)" *|([^<>@"]*))<([^<>]*)>$/;

/** Text for a header. A word cannot be folded, and servers refuse a line of more than 998 characters. */
export function oneLine(text: string, most = 900): string {
  const characters = [...text.replace(/[\s\p{Cc}]+/gu, ' ').trim()];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}

function parse(given: unknown): Address | undefined {
  if (isPlainObject(given)) {
    const [name, address] = [given.name ?? '', typeof given.address === 'string' ? given.address.trim() : ''];
    return typeof name === 'string' && address.length <= 254 && ADDRESS.test(address)
      ? { name: oneLine(name, 200), address }
      : undefined;
  }
  if (typeof given !== 'string' || /\p{Cc}/u.test(given.trim())) return undefined;
  const [, quoted, bare, address = given] = NAMED.exec(given.trim()) ?? [];
  return parse({ name: quoted?.replace(/\\(.)/g, '$1') ?? bare, address });
}

export function oneAddress(field: string, given: unknown): Address {
  const parsed = parse(given);
  if (parsed) return parsed;
  throw new TallypressError(
    'INVALID_VALUE',
    `The mail's "${field}" needs an address such as ada@example.com, and ${quote(given)} is not one address.`,
  );
}

/** The value of a key that may be a function of the context. */
export function computed(field: string, given: unknown, ...args: unknown[]): unknown {
  try {
    return typeof given === 'function' ? given(...args) : given;
  } catch (thrown) {
    throw failureOf(`The function for the mail's "${field}"`, thrown);
  }
}

/** Only a string in the definition itself may list several: what a function returns may come from data. */
export function addressList(field: string, given: unknown, context?: unknown): Address[] {
  const listed = typeof given === 'string' ? (given.match(/(?:"(?:[^"\\]|\\.)*"|[^,])+/g) ?? []) : given;
  return [computed(field, listed, context) ?? []].flat().map((each) => oneAddress(field, each));
}

/** The address as SMTP carries it. With an ASCII local part, any server takes it once the domain is in Punycode. */
export function wireForm(address: string): string {
  const at = address.lastIndexOf('@');
  const [local, domain] = [address.slice(0, at), address.slice(at + 1)];
  const ascii = (text: string) => /^[ -~]*$/.test(text);
  return ascii(local) && !ascii(domain) ? `${local}@${domainToASCII(domain) || domain}` : address;
}
