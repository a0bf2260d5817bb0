import { choices } from '../../choices.js';
import { TallypressError } from '../../errors.js';
import { ServerUrl } from '../../sources/sql/server-url.js';

/** What a queue's URL says. */
export interface QueueAddress {
  /** Without our own parameters. */
  readonly server: ServerUrl;
  /** Starts every key. */
  readonly prefix: string;
  /** How long, in milliseconds, a process may be silent before its work is taken over. */
  readonly lease: number;
}

export const QUEUE_PARAMETERS = ['prefix', 'lease'];

const invalid = (fault: string) => new TallypressError('INVALID_OPTIONS', `Invalid queue URL: ${fault}`);

/** No message quotes the URL, which may hold a password. */
export function queueAddress(text: string): QueueAddress {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const malformed = invalid(
    'write it as redis://USER:PASSWORD@HOST:PORT/NUMBER, or rediss://… for TLS, and pass the password through encodeURIComponent.',
  );
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^(\/\d*)?$/.test(url.pathname)) throw malformed;
  if (url.hash || url.search.includes('@')) throw malformed;

  const { prefix = 'tallypress', lease = '10', ...others } = Object.fromEntries(url.searchParams);
  const [unknown] = Object.keys(others);
  if (unknown) throw invalid(`"${unknown}" is unknown. ${choices(unknown, QUEUE_PARAMETERS, 'parameters')}`);
  if (!/^[\w.:-]+$/.test(prefix)) throw invalid('"prefix" may hold only letters, digits and _ . : -');
  if (!(Number(lease) >= 0.5 && Number(lease) <= 3600)) throw invalid('"lease" must be from 0.5 to 3600 seconds.');
  url.search = '';
  try {
    return { server: new ServerUrl(url.href), prefix, lease: Math.round(Number(lease) * 1000) };
  } catch {
    throw malformed;
  }
}
