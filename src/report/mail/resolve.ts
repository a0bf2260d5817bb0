import { resolve } from 'node:path';
import { choices } from '../../choices.js';
import type { Project } from '../../config.js';
import { TallypressError } from '../../errors.js';
import {
  DEFAULT_LIMITS,
  isTransport,
  type Limits,
  type MailerRef,
  type MailerSettings,
  mailerShape,
  queryKeys,
} from '../../mailer-settings.js';
import { assertShape, shape } from '../../shape.js';

/** Has exactly one of `host`, `outbox` and `transport`. */
export type ResolvedMailer = Omit<MailerSettings, 'url'> & Limits & { outbox?: string };

const FORMS = 'smtp://user:password@host:587, smtps://…, or outbox:FOLDER for .eml files';

// No message here shows a URL, since it may hold a password.
const noMailer = (message: string) => new TallypressError('NO_MAILER', message);

export function resolveMailer(ref: MailerRef | undefined, { config, folder, file }: Project): ResolvedMailer {
  assertShape(mailerShape, ref, 'mailer');
  if (ref !== undefined && !(typeof ref === 'string' && /^[\p{L}\p{N}_. -]+$/u.test(ref))) return settle(ref, '');
  const name = (ref ?? 'default') as string;
  const mailers = new Map(Object.entries(config.mailers ?? {}));
  const named = mailers.get(name);
  if (named) return settle(named, folder);
  if (name === 'default') {
    if (process.env.SMTP_URL) return settle(process.env.SMTP_URL, '');
    throw noMailer(
      `The report sends mail, but there is no mailer. Set SMTP_URL, the mail's \`mailer\`, or "default" under \`mailers\` in tallypress.config.ts, to ${FORMS}.`,
    );
  }
  if (mailers.has(name)) throw noMailer(`The mailer "${name}" is empty in ${file}. Is its environment variable set?`);
  const remedy = file
    ? choices(name, [...mailers.keys()], 'mailers')
    : `No tallypress.config.ts was found. A URL is ${FORMS}.`;
  throw noMailer(`There is no mailer "${name}". ${remedy}`);
}

function settle(ref: MailerRef, folder: string): ResolvedMailer {
  const { url, ...own }: MailerSettings =
    typeof ref === 'string' ? { url: ref } : isTransport(ref) ? { transport: ref } : ref;
  if ([url, own.host, own.transport].filter((each) => each !== undefined).length !== 1)
    throw noMailer('A mailer needs exactly one of "url", "host" and "transport". Is its environment variable set?');
  const given = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined));
  const settings = { ...DEFAULT_LIMITS, ...(url === undefined ? {} : fromUrl(url, folder)), ...given };
  if (settings.auth && !(settings.auth.user && settings.auth.pass))
    throw noMailer("The mailer's login needs both a user and a password. Is their environment variable set?");
  return settings;
}

function fromUrl(text: string, folder: string): Partial<ResolvedMailer> {
  if (/^outbox:./.test(text)) return { outbox: resolve(folder, text.slice('outbox:'.length)) };
  const url = /^smtps?:\/\/[^/]/.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  // An "@" after the host is the rest of a password that held a "/", "?" or "#".
  if (
    !url?.hostname ||
    url.pathname.length > 1 ||
    url.hash ||
    url.search.includes('@') ||
    /%(?![\da-f]{2})/i.test(text)
  )
    throw noMailer(`The mailer is no URL that can be used. Write ${FORMS}, and percent-encode the password.`);
  const query = Object.fromEntries([...url.searchParams].map(([key, value]) => [key, queryValue(value)]));
  assertShape(shape.object(queryKeys), query, "query in the mailer's URL");
  const login = url.username || url.password;
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    ...(url.port && { port: Number(url.port) }),
    ...(url.protocol === 'smtps:' && { secure: true }),
    ...(login && { auth: { user: decode(url.username), pass: decode(url.password) } }),
    ...query,
  };
}

function queryValue(text: string): number | boolean {
  return text === 'true' || text === 'false' ? text === 'true' : Number(text || Number.NaN);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw noMailer('The login in the mailer\'s URL is not percent-encoded UTF-8. Write "%" as "%25".');
  }
}
