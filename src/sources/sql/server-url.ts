import { messageOf, TallypressError } from '../../errors.js';

/** A server's URL, kept apart from what may be shown of it. */
export class ServerUrl {
  readonly #url: URL;
  readonly #secrets: readonly string[];
  /** With no password and no query string. */
  readonly label: string;

  constructor(text: string) {
    // PostgreSQL allows a user with no host, for a socket. A URL does not.
    const whole = text.replace(/^(\w+:\/\/[^/?#]*@)\//, '$1localhost/');
    const url = URL.canParse(whole) ? new URL(whole) : undefined;
    // An "@" past the host means that a "/", "?" or "#" in the password has cut it short.
    const cut = url && (`${url.pathname}${url.hash}`.includes('@') || (!url.pathname && url.search.includes('@')));
    if (!url || cut || !/^\w+:\/\//.test(text) || !decodes(url.username + url.password + url.pathname)) {
      const message =
        'The database URL is malformed. Write it as SCHEME://USER:PASSWORD@HOST:PORT/NAME, ' +
        'and pass the password through encodeURIComponent.';
      throw new TallypressError('INVALID_OPTIONS', message);
    }
    this.#url = url;
    const given = [...url.searchParams].filter(([key]) => /pass|pwd|secret/i.test(key)).map(([, value]) => value);
    this.#secrets = [url.password, decodeURIComponent(url.password), ...given].filter(Boolean);
    this.label = `${url.protocol}//${url.username ? `${url.username}@` : ''}${url.host}${url.pathname}`;
  }

  reveal(): string {
    return this.#url.href;
  }

  /** A driver's error may hold its settings, so only the message and the code are passed on. */
  failure(thrown: unknown): TallypressError {
    if (thrown instanceof TallypressError) return thrown;
    // Trying a host's several addresses gives an error with no message of its own.
    const first: unknown = thrown instanceof AggregateError ? thrown.errors[0] : thrown;
    const reason = this.#secrets.reduce((text, secret) => text.replaceAll(secret, '***'), messageOf(first));
    const cause = Object.assign(new Error(reason), { code: (first as { code?: unknown }).code });
    const message = `Cannot connect to ${this.label}: ${reason.replace(/\.$/, '')}. Check the URL, and that the server is running.`;
    return new TallypressError('CONNECTION_FAILED', message, { cause });
  }
}

function decodes(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}
