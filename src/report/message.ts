import addressparser from 'nodemailer/lib/addressparser';
import { quote } from '../choices.js';
import { failureOf, TallypressError } from '../errors.js';
import { input } from '../input.js';
import type { CallSettings } from '../render/call.js';
import { Controller } from '../render/controller.js';
import { fillHandlebars } from '../render/handlebars.js';
import { markdownToHtml } from '../render/markup.js';
import type { MailDefinition, Recipients, RunContext } from './definition.js';

export interface Address {
  name: string;
  address: string;
}

/** A mail without its attachments. */
export interface Message {
  readonly from: Address;
  readonly to: Address[];
  readonly cc: Address[];
  readonly bcc: Address[];
  readonly replyTo: Address | undefined;
  readonly subject: string;
  readonly text: string;
  readonly html: string;
}

/** Turns Markdown into the plain part of a mail. With no source, it gives the notice of an empty report. */
const PlainBody = new Controller({ stages: ['body'], data: input<string | undefined>() }).formatter('*', {
  body: (f) => (f.data === undefined ? f.text(f.template.labels.emptyNotice) : f.markdown(f.data)),
});

function escapeMarkdown(text: string): string {
  return text
    .trim()
    .replace(/[!-/:-@[-`{-~]/g, '\\$&')
    .replace(/\s*[\r\n]\s*/g, '\\\n');
}

export async function composeMessage(
  mail: MailDefinition<never>,
  context: RunContext<never>,
  values: object,
  { notice, call }: { notice: boolean; call: Pick<CallSettings, 'template' | 'labels'> },
): Promise<Message> {
  const { subject = '{{name}}, {{date}}', body = '' } = mail;
  const oneLine = (text: string) => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  const markdown = fillHandlebars(body, values, { name: "the mail's body", escape: escapeMarkdown });
  const text = String(await PlainBody.render('text', { ...call, data: notice ? undefined : markdown }));
  const to = recipients('to', mail.to, context);
  if (to.length === 0)
    throw new TallypressError('INVALID_DEFINITION', 'The mail has nobody in "to". Give it an address.');
  return {
    from: oneAddress('from', mail.from),
    to,
    cc: recipients('cc', mail.cc, context),
    bcc: recipients('bcc', mail.bcc, context),
    replyTo: mail.replyTo === undefined ? undefined : oneAddress('replyTo', mail.replyTo),
    subject: oneLine(fillHandlebars(subject, values, { name: "the mail's subject", escape: String })),
    text,
    html: markdownToHtml(notice ? escapeMarkdown(text) : markdown),
  };
}

function recipients(field: string, given: Recipients<never> | undefined, context: RunContext<never>): Address[] {
  if (typeof given !== 'function') return [given ?? []].flat().flatMap((text) => addresses(field, text));
  let computed: string | readonly string[];
  try {
    computed = given(context);
  } catch (thrown) {
    throw failureOf(`The function for the mail's "${field}"`, thrown);
  }
  // What a function returns may come from data, which must not be able to add a recipient.
  return [computed].flat().map((text) => oneAddress(field, text));
}

function addresses(field: string, text: unknown, most = Number.POSITIVE_INFINITY): Address[] {
  const parsed =
    typeof text === 'string' && !/\p{Cc}/u.test(text) ? (addressparser(text, { flatten: true }) as Address[]) : [];
  const whole = ({ name, address }: Address) =>
    /^[^\s@]+@[^\s@]+$/.test(address) && (!name || String(text).includes('<'));
  if (parsed.length > 0 && parsed.length <= most && parsed.every(whole)) return parsed;
  throw new TallypressError(
    'INVALID_VALUE',
    `The mail's "${field}" must be ${most === 1 ? 'one' : 'an'} address such as ada@example.com, not ${quote(text)}.`,
  );
}

function oneAddress(field: string, text: unknown): Address {
  return addresses(field, text, 1)[0] as Address;
}
