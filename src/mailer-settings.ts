import type { ConnectionOptions } from 'node:tls';
import { faultsOf, isPlainObject, type Shape, shape } from './shape.js';

/** What nodemailer's `createTransport` returns, or a transport plugin that it takes. */
export type MailTransport = { sendMail(mail: never): unknown } | { send(mail: never, done: never): unknown };

/** Times are in milliseconds. */
export interface Limits {
  /** The most messages in flight, each on its own connection. By default 8. */
  connections: number;
  /** The most messages a second: 0.5 is one in two seconds. By default there is no limit. */
  rate: number;
  /** The most bytes in an encoded message. By default 25,000,000. */
  maxSize: number;
  /** How often a deferred recipient is tried again. By default 3. */
  retries: number;
  /** The wait before the first retry. Each later one is four times as long, up to five minutes. By default 1,000. */
  retryDelay: number;
  /** For connecting and logging in. By default 30,000. */
  connectTimeout: number;
  /** How long the server may stay silent. By default 300,000: giving up early makes a message uncertain. */
  timeout: number;
}

export interface MailerSettings extends Partial<Limits> {
  /** `smtp://user:password@host:587`, `smtps://…` or `outbox:FOLDER`. */
  url?: string | undefined;
  host?: string | undefined;
  /** By default 587, or 465 if `secure`. */
  port?: number;
  /** TLS from the first byte. Otherwise STARTTLS is used whenever the server offers it. */
  secure?: boolean;
  auth?: { user: string | undefined; pass: string | undefined };
  /** Options of `tls.connect`, such as `ca`. */
  tls?: ConnectionOptions;
  /** Send nothing without TLS, even with no password to protect. */
  requireTLS?: boolean;
  /** Log in even if the server offers no TLS. */
  allowPlainPassword?: boolean;
  transport?: MailTransport;
}

/** A name from the config file, a URL, settings, or a nodemailer transport. */
export type MailerRef = string | MailerSettings | MailTransport;

export const DEFAULT_LIMITS: Limits = {
  connections: 8,
  rate: Number.POSITIVE_INFINITY,
  maxSize: 25_000_000,
  retries: 3,
  retryDelay: 1000,
  connectTimeout: 30_000,
  timeout: 300_000,
};

export function isTransport(value: unknown): value is MailTransport {
  const { send, sendMail } = (value ?? {}) as Record<string, unknown>;
  return typeof send === 'function' || typeof sendMail === 'function';
}

/** The usual message quotes a wrong value, and this one may hold a password. */
function secret(expected: Shape): Shape {
  return {
    expected: expected.expected,
    accepts: () => true,
    inspect: (value, path) =>
      expected.accepts(value)
        ? faultsOf(expected, value, path)
        : [`"${path || 'mailer'}" must be ${expected.expected}.`],
  };
}

const milliseconds = (least: number) => shape.whole(least, 2 ** 31 - 1);

/** The settings that a URL's query may also give. */
export const queryKeys = {
  connections: shape.whole(1),
  rate: shape.positive,
  maxSize: shape.whole(1),
  retries: shape.whole(0),
  retryDelay: milliseconds(0),
  connectTimeout: milliseconds(1),
  timeout: milliseconds(1),
  requireTLS: shape.boolean,
  allowPlainPassword: shape.boolean,
};

const settingsShape = shape.object({
  url: secret(shape.text),
  host: secret(shape.test('a host name', (value) => typeof value === 'string' && /^[^\s/@]+$/.test(value))),
  port: shape.whole(1, 65_535),
  secure: shape.boolean,
  auth: secret(shape.object({ user: shape.text, pass: secret(shape.text) })),
  tls: secret(shape.record(shape.anything)),
  transport: secret(shape.test('a nodemailer transport', isTransport)),
  ...queryKeys,
});

export const mailerShape: Shape = secret({
  expected: 'a name, a URL as a string, settings or a nodemailer transport',
  accepts: (value) => typeof value === 'string' || isTransport(value) || isPlainObject(value),
  inspect: (value, path) =>
    typeof value === 'string' || isTransport(value) ? [] : faultsOf(settingsShape, value, path),
});

export const mailersShape: Shape = secret({ ...shape.record(mailerShape), expected: 'an object of mailers by name' });
